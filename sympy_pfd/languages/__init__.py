"""What text means: one parser, and a module for each language."""
