"""One module for each thing that is done with whole tables."""
