"""Guard against dividing by a coefficient that is zero in disguise."""

import random
from collections.abc import Iterable
from dataclasses import replace

import sympy
from sympy.core.function import AppliedUndef
from sympy.matrices.expressions.matexpr import MatrixElement

from ..core.sums import Factor, highest_powers
from ..rational.generators import may_be_related
from ..rational.result import Context, Result
from .replacing import replace_free
from .writer import Writer


def divides_by_hidden_zero(result: Result) -> bool:
    """Say whether a new denominator in the parameters, like sin(a)**2 + cos(a)**2 - 1, may vanish.

    Generators are taken as independent. For the input's own denominators that is harmless, but
    parameters give rise to new ones. We try those at numbers of several kinds.
    """
    old = highest_powers(result.source)
    new = [q for q in highest_powers(result.terms) if not q.degree and q not in old]
    return has_hidden_zero(result.context, new)


def has_hidden_zero(context: Context, factors: Iterable[Factor]) -> bool:
    space = context.space
    related = [i for i, g in enumerate(space.generators) if may_be_related(g)]
    writer = Writer(replace(context, digits=0)) if related else None
    return writer is not None and any(
        _may_vanish(
            [writer.polynomial(space.ring.from_terms([t])) for t in space.ring.terms(q.poly)]
        )
        for q in factors
        if any(q.poly.degrees()[i] for i in related)
    )


def _may_vanish(terms: list[sympy.Expr]) -> bool:
    rng = random.Random(0)
    try:
        terms = [_concrete(term) for term in terms]
        symbols = sorted(sympy.Tuple(*terms).free_symbols, key=sympy.default_sort_key)
        for attempt in range(8):
            point = {symbol: _sample(symbol, attempt, rng) for symbol in symbols}
            values = [replace_free(term, point).evalf(40) for term in terms]
            if not abs(sympy.Add(*values)).evalf(40) > sum(map(abs, values)) * 1e-30:
                return True
    except (TypeError, ValueError, ArithmeticError, NotImplementedError):
        return True  # it has no numerical value, so we cannot tell
    return False


def _concrete(term: sympy.Expr) -> sympy.Expr:
    """Put an arbitrary smooth function in for each unknown one, and take the derivatives.

    So f(a*(a+1)) and f(a**2+a) get one value, and f(a) and f(b) two.
    """

    def arbitrary(unknown: sympy.Expr) -> sympy.Expr:
        is_call = isinstance(unknown, AppliedUndef)
        name, arguments = (
            (unknown.func, unknown.args) if is_call else (unknown.args[0], unknown.args[1:])
        )
        rng = random.Random(str(name))
        weights = [sympy.Rational(rng.randrange(100, 999), 1013) for _ in range(len(arguments) + 2)]
        phase = weights.pop() + sympy.Add(*(w * a for w, a in zip(weights, arguments)))
        return 2 + weights[-1] + sympy.sin(phase) + sympy.cos(phase * 7 / 5)

    unknowns = AppliedUndef | sympy.Indexed | MatrixElement
    term = term.replace(lambda node: isinstance(node, unknowns), arbitrary)
    return term.replace(
        lambda node: isinstance(node, sympy.Derivative | sympy.Subs), lambda d: d.doit()
    )


def _sample(symbol: sympy.Expr, attempt: int, rng: random.Random) -> sympy.Expr:
    sign = (1, -1)[attempt % 2] if attempt < 4 else rng.choice((1, -1))
    sign = (
        0
        if symbol.is_zero
        else 1
        if symbol.is_nonnegative
        else -1
        if symbol.is_nonpositive
        else sign
    )
    if symbol.is_integer:
        parity = 0 if symbol.is_even else 1 if symbol.is_odd else attempt // 2 % 2
        return sympy.Integer(sign * (2 * rng.randrange(1, 20) + parity))
    size = sympy.Rational(rng.randrange(200, 900), 1009) * (1 if attempt % 4 < 2 else 11)
    return sign * size * (sympy.I if symbol.is_imaginary else 1)
