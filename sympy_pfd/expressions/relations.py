"""Guard against dividing by a coefficient that is zero in disguise."""

import random

import sympy

from ..core.sums import highest_powers
from ..rational.generators import OPAQUE
from ..rational.result import Result
from .writer import Writer


def divides_by_hidden_zero(result: Result) -> bool:
    """Say whether a new denominator in the parameters, like sin(a)**2 + cos(a)**2 - 1, may vanish.

    Generators are taken as independent. For the input's own denominators that is harmless, but
    parameters give rise to new ones. We try those at numbers of several kinds.
    """
    space, old = result.space, highest_powers(result.source)
    opaque = [space.index[g] for g in space.parameters if g.kind == OPAQUE]
    writer = Writer(result.context)
    return any(
        _may_vanish(
            [writer.polynomial(space.ring.from_terms([t])) for t in space.ring.terms(q.poly)]
        )
        for q in highest_powers(result.terms)
        if not q.degree and q not in old and any(q.poly.degrees()[i] for i in opaque)
    )


def _may_vanish(terms: list[sympy.Expr]) -> bool:
    rng = random.Random(0)
    whole = sympy.Tuple(*terms)
    unknown = whole.atoms(sympy.core.function.AppliedUndef, sympy.Indexed, sympy.Derivative)
    unknown |= whole.atoms(sympy.matrices.expressions.matexpr.MatrixElement)
    symbols = sorted(whole.atoms(sympy.Symbol) | unknown, key=sympy.default_sort_key)
    for attempt in range(8):
        point = {}
        for symbol in symbols:
            sign = (1, -1)[attempt % 2] if attempt < 4 else rng.choice((1, -1))
            sign = 1 if symbol.is_nonnegative else -1 if symbol.is_nonpositive else sign
            size = sympy.Rational(rng.randrange(200, 900), 1009) * (1 if attempt % 4 < 2 else 11)
            point[symbol] = sign * (rng.randrange(2, 40) if symbol.is_integer else size)
        try:
            values = [term.xreplace(point).evalf(40) for term in terms]
            if not abs(sympy.Add(*values)).evalf(40) > sum(map(abs, values)) * 1e-30:
                return True
        except (TypeError, ValueError):  # it has no numerical value, so we cannot tell
            return True
    return False
