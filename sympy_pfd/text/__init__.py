"""The parser and the printers."""
