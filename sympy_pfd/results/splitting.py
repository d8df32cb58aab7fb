"""`full=True`: split each factor in one variable into linear ones."""

from dataclasses import replace
from typing import Any

import sympy

from ..core.sums import Denominator, Factor, Sum
from ..errors import OptionError
from ..expressions.roots import sum_over_roots
from ..expressions.writer import Writer
from ..rational.result import Result
from .univariate import Univariate


def split_fully(result: Result) -> Any:
    """Return a SymPy expression. The terms with powers of one such factor are split together."""
    if result.space.ring.characteristic:
        raise OptionError("argument 'full' splits over the complex numbers, so it takes no modulus")
    stay: Sum = {}
    groups: dict[tuple[Factor, Denominator], list[tuple[Any, Denominator]]] = {}
    for denominator, f in result.terms.items():
        poles = sorted((p for p in denominator if p[0].degree), key=lambda p: p[0].rank)
        if first := next((p for p in poles if _variable(result, p[0]) is not None), None):
            rest = frozenset(poles) - {first}
            groups.setdefault((first[0], rest), []).append((f, denominator - rest))
        else:
            stay[denominator] = f
    writer = Writer(result.context)
    parts = [writer.expression(replace(result, terms=stay))]
    for (q, rest), terms in groups.items():
        summands = sympy.Add.make_args(_split(result, q, terms))
        for p, e in sorted(rest, key=lambda power: power[0].rank):
            if _variable(result, p) is None:
                factors = [writer.term(result.space.ring.one, [(p, e)])]
            else:
                alone = [(result.space.ring.one, frozenset({(p, e)}))]
                factors = sympy.Add.make_args(_split(result, p, alone))
            summands = [a * b for a in summands for b in factors]
        parts += summands
    return sympy.Add(*parts)


def _variable(result: Result, q: Factor) -> Any:
    """Return the variable of a nonlinear factor that has only one."""
    present = [g for g, d in zip(result.space.variables, q.poly.degrees()) if d]
    return present[0] if len(present) == 1 and q.degree > 1 else None


def _split(result: Result, q: Factor, terms: list[tuple[Any, Denominator]]) -> Any:
    field, digits = Univariate(result.space, _variable(result, q)), result.context.digits
    ring, modulus = field.ring, field.lift(q.poly)
    highest = max(dict(denominator)[q] for _, denominator in terms)
    top = ring.zero
    for f, denominator in terms:
        part = field.lift(f) * modulus ** (highest - dict(denominator)[q])
        for p, e in denominator:
            part = part if p is q else ring.exact_quotient(part, field.lift(p.poly) ** e)
        top = top + part
    whole, top = ring.divmod(top, modulus**highest)

    def written(f: Any) -> list[Any]:
        return [field.expression(c) for c in field.coefficients(f)]

    def summand(root: Any, values: list[Any]) -> Any:
        return sympy.Add(*(c / (field.x - root) ** j for j, c in enumerate(values, 1)))

    polys = [written(c) for c in field.at_roots(top, modulus, highest)]
    total = field.expression(whole) + sum_over_roots(written(modulus), polys, summand, digits)
    return sympy.nfloat(total, digits) if digits and not total.has(sympy.RootSum) else total
