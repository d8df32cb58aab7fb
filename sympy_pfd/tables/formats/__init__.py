"""One scanner per format. Each cuts a file into entries and the text between, losing nothing."""
