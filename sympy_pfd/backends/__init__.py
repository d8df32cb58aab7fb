"""Polynomial rings and ideal engines. `choose` picks them; only FLINT is imported up front."""
