"""What text means: one parser, and a module for each language that states only how it differs."""
