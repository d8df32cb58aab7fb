"""SymPy's sums, products and powers, done again in Sage's arithmetic."""

from collections.abc import Callable
from math import prod
from typing import Any

from ._numbers import sage


def rebuild(expr: Any, leaf: Callable[[Any], Any]) -> Any:
    """Return the value of a SymPy expression, given that of each leaf."""
    if expr.is_Rational:
        return sage.ZZ(expr.p) if expr.q == 1 else sage.QQ((expr.p, expr.q))
    if expr.is_Add or expr.is_Mul:
        parts = [rebuild(part, leaf) for part in expr.args]
        return sum(parts) if expr.is_Add else prod(parts)
    if expr.is_Pow and expr.exp.is_Integer:
        return rebuild(expr.base, leaf) ** sage.ZZ(expr.exp.p)
    return leaf(expr)
