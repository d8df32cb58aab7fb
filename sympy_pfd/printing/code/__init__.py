"""Numerical code: straight-line programs, and their text in C, C++ and Fortran."""

from .results import export_result

__all__ = ["export_result"]
