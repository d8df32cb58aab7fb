"""Keep out of the paper's steps the poles in a variable that no other factor has, such as epsilon.

The steps are linear, and treat f/(eps*D) and g/(eps^2*D) alike. So they run once, on (f+g*eps)/D,
where a power of the variable only marks which pole a part belongs to. The result is the same.
"""

from collections.abc import Callable

from .protocols import Ring
from .sums import ONE, Sum, add_term, highest_powers

_FEW_TERMS = 8
_MAX_MARKS = 24


def without_bystanders(ring: Ring, terms: Sum, steps: Callable[[Sum], Sum]) -> Sum:
    """The terms must be peeled: one with a linear pole in a variable has it nowhere else."""
    if len(terms) <= _FEW_TERMS:
        return steps(terms)
    degrees = {q: ring.degrees(q.poly) for q in highest_powers(terms)}
    for i in range(len(ring.gens)):
        own = {q for q, d in degrees.items() if d[i]}
        if own and all(sum(degrees[q]) == 1 for q in own):
            powers = {p for denominator in terms for p in denominator if p[0] in own}
            if len(powers) <= _MAX_MARKS:
                break
    else:
        return steps(terms)
    variable = ring.gens[i]
    poles = [frozenset([p]) for p in sorted(powers, key=lambda p: (p[0].rank, p[1]))]
    marks = {pole: variable**k for k, pole in enumerate([*poles, ONE])}
    marked: Sum = {}
    for denominator, f in terms.items():
        add_term(marked, denominator - powers, f * marks[denominator & powers])
    result: Sum = {}
    for denominator, f in without_bystanders(ring, marked, steps).items():
        for pole in poles:
            f, part = ring.divmod(f, variable)
            if part:
                result[denominator | pole] = part
            if not f:
                break
        else:
            result[denominator] = f
    return result
