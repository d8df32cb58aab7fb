"""Rational functions between the front ends and the core.

Inputs and results are "flat": sums of fractions of FLINT polynomials, in which variables,
parameters and algebraic numbers are all generators. So one parser, one set of printers and one
stored form serve every field and backend. `bridge` takes flat sums to a backend's ring and back.
"""
