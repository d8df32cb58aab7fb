"""The `Decomposition`, and all that is done with one."""
