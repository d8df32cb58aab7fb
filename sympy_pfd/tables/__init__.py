"""Whole files of coefficients: their formats, and the runner that works through them."""
