"""The algorithms, over the two protocols of `protocols`. No SymPy, Sage, file or terminal code."""
