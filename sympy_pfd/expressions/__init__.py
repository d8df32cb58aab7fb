"""SymPy expressions to and from flat sums. Importing this package imports SymPy."""
