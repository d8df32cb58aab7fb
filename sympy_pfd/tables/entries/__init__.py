"""The work on one entry of a table. This is what runs in the worker processes."""
