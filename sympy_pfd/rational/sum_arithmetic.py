"""Arithmetic on flat sums that takes a common denominator only where that is cheap."""

import random
from math import comb, prod

from flint import fmpq

from ..backends.polynomial import FlintPoly
from ..core.poles import is_zero
from ..core.sums import (
    Denominator,
    Sum,
    add,
    add_term,
    denominator_of,
    highest_powers,
    negate,
    over_common_denominator,
    times,
    together,
)
from ..errors import LimitError
from .limits import checked_product, dense_terms, power_terms
from .space import Space

_MAX_COMMON_FACTORS = 64
_MAX_COMMON_TERMS = 50_000
_MAX_TERMS = 5_000_000
_HOPELESS_TERMS = 20_000_000


def common_denominator_is_small(terms: Sum) -> bool:
    """Say whether the common denominator, expanded, is small, or small next to the numerators."""
    limit = max(_MAX_COMMON_TERMS, 20 * sum(map(len, terms.values())))
    return len(highest_powers(terms)) <= _MAX_COMMON_FACTORS and _expands_within(terms, limit)


def _expands_within(terms: Sum, limit: int) -> bool:
    powers = [(q.poly, e) for q, e in highest_powers(terms).items()]
    if prod(comb(len(q) + e - 1, e) for q, e in powers) <= limit or dense_terms(powers) <= limit:
        return True
    product = 1
    for q, e in reversed(powers):
        if power_terms(q, e) > limit or len(product := product * q**e) > limit:
            return False
    return True


def as_one_fraction(space: Space, terms: Sum) -> Sum:
    """Take the common denominator, where there is no other way."""
    if len(terms) > 1 and not _expands_within(terms, _HOPELESS_TERMS):
        raise LimitError(f"a common denominator passes the limit of {_HOPELESS_TERMS:,} terms")
    return together(space.ring, terms)


def poles_of(denominator: Denominator) -> Denominator:
    """Leave out the factors that are made of parameters."""
    return frozenset(power for power in denominator if power[0].degree)


def merge_coefficients(space: Space, terms: Sum) -> Sum:
    """Merge the terms whose denominators differ only in the parameters."""
    if not space.parameters:
        return terms
    groups: dict[Denominator, Sum] = {}
    for denominator, f in terms.items():
        poles = poles_of(denominator)
        groups.setdefault(poles, {})[denominator - poles] = f
    return {
        poles | constant: f
        for poles, group in groups.items()
        for constant, f in together(space.ring, group).items()
        if space.reduce(f)
    }


def multiply(a: Sum, b: Sum) -> Sum:
    if len(a) * len(b) > _MAX_TERMS:
        raise LimitError(f"a product of sums passes the limit of {_MAX_TERMS:,} fractions")
    product: Sum = {}
    for d, f in a.items():
        for e, g in b.items():
            add_term(product, times(d, e), checked_product(f, g))
    return product


def derivative(terms: Sum, variable: int) -> Sum:
    total: Sum = {}
    for denominator, f in terms.items():
        add_term(total, denominator, f.derivative(variable))
        for q, e in denominator:
            raised = denominator_of({**dict(denominator), q: e + 1})
            add_term(total, raised, -e * f * q.poly.derivative(variable))
    return total


def normalized(space: Space, terms: Sum) -> Sum:
    """Undo the user's scaling of factors, so that sums from different sources can be merged."""
    splits = {q: space.factors.split(q.poly) for q in highest_powers(terms)}
    if all(powers == ((q, 1),) for q, (_, powers) in splits.items()):
        return terms
    total: Sum = {}
    for denominator, f in terms.items():
        bottom = denominator_of({})
        for q, e in denominator:
            unit, powers = splits[q]
            f = f / unit**e
            bottom = times(bottom, frozenset((p, k * e) for p, k in powers))
        add_term(total, bottom, f)
    return total


def equal(space: Space, a: Sum, b: Sum) -> bool:
    """Decide exactly whether two sums have the same value."""
    difference = add(normalized(space, a), negate(normalized(space, b)))
    if not difference:
        return True
    if space.field is None and not common_denominator_is_small(difference):
        return is_zero(space.ring, difference)
    return not space.reduce(over_common_denominator(difference)[1])


def probably_equal(space: Space, a: Sum, b: Sum, points: int = 2) -> bool:
    """Compare at fresh random 62-bit points. Fields where that proves little get `equal`."""
    if space.field is not None or space.ring.characteristic:
        return equal(space, a, b)
    rng = random.SystemRandom()
    while points:
        point = [fmpq(rng.getrandbits(62)) for _ in space.generators]
        try:
            if value_at(a, point) != value_at(b, point):
                return False
        except ZeroDivisionError:
            continue
        points -= 1
    return True


def value_at(terms: Sum, point: list[FlintPoly]) -> FlintPoly:
    """Evaluate over Q. Raises ZeroDivisionError where a denominator vanishes."""
    inverses = {q: 1 / q.poly(*point) for q in highest_powers(terms)}
    values = (prod((inverses[q] ** e for q, e in d), start=f(*point)) for d, f in terms.items())
    return sum(values, fmpq(0))
