"""Find the poles that cancel in a sum, without putting the whole sum over one denominator."""

import random
from collections.abc import Collection

from .protocols import Poly, Ring
from .sums import Denominator, Factor, Sum, add_term, highest_powers, together


def drop_false_poles(ring: Ring, terms: Sum, factors: Collection[Factor]) -> Sum:
    """Return an equal sum in which each of `factors` has its true pole order.

    A nonzero leading coefficient at one point of q = 0 proves that the pole is there. Only where
    that fails are terms combined, and then only those with the highest power of q.
    """
    terms = dict(terms)
    rng = random.Random(0)
    for q, e in highest_powers(terms).items():
        while e and q in factors:
            top = {d: f for d, f in terms.items() if (q, e) in d}
            if top and _pole_is_certain(ring, top, q, rng):
                break
            combined = together(ring, top)
            if any((q, e) in denominator for denominator in combined):
                break
            for denominator in top:
                del terms[denominator]
            for denominator, f in combined.items():
                add_term(terms, denominator, f)
            e = max((k for d in terms for p, k in d if p is q), default=0)
    return terms


def is_zero(ring: Ring, terms: Sum) -> bool:
    """Decide exactly whether a sum is zero, pole by pole."""
    terms = drop_false_poles(ring, terms, highest_powers(terms))
    return not terms


def _pole_is_certain(ring: Ring, top: Sum, q: Factor, rng: random.Random) -> bool:
    if len(top) == 1:
        return ring.quotient(next(iter(top.values())), q.poly) is None
    # Put numbers in for all variables but one, and work modulo what is left of q.
    degrees = ring.degrees(q.poly)
    free = min((d, i) for i, d in enumerate(degrees) if d)[1]
    point = {i: rng.randrange(2, 1 << 20) for i in range(len(degrees)) if i != free}
    modulus = ring.substitute(q.poly, point)
    if ring.total_degree(modulus) < 1:
        return False

    def reduced(f: Poly) -> Poly:
        return ring.divmod(f, modulus)[1]

    is_linear = ring.total_degree(modulus) == 1  # then all remainders are numbers
    others = {p: reduced(ring.substitute(p.poly, point)) for p in highest_powers(top)}

    def value(denominator: Denominator) -> Poly:
        product = ring.one
        for p, e in denominator:
            if p is not q:
                product = product * (others[p] if e == 1 else others[p] ** e)
                product = product if is_linear else reduced(product)
        return product

    # If q divides the numerator of the sum, the numerator found here is zero.
    numerator, common = ring.zero, ring.one
    for denominator, f in top.items():
        bottom = value(denominator)
        if ring.total_degree(bottom) == 0:
            numerator += ring.exact_quotient(reduced(ring.substitute(f, point)) * common, bottom)
        else:
            numerator = numerator * bottom + ring.substitute(f, point) * common
            common = reduced(common * bottom)
        numerator = reduced(numerator)
    return bool(numerator)
