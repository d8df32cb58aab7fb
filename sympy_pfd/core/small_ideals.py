"""Buchberger's algorithm for a few small polynomials, without their syzygies.

Each new element only notes how it came from earlier ones, and a division follows these notes back
to its cofactors. Only the ring's arithmetic is used, so every backend finds the same cofactors.
"""

from collections.abc import Sequence
from operator import sub

from .ideals import Ideal
from .pairs import CriticalPairs
from .protocols import Monomial, Poly, Ring, monomial_key

# Beyond these, cofactors swell unless the syzygies reduce them.
_MAX_NEW_ELEMENTS = 16
_MAX_DEGREE = 8
_Combination = dict[int, Poly]  # {place of an element: its multiplier}


class NotSmall(Exception):
    pass


class SmallIdeal(Ideal):
    """Raises `NotSmall` if the Groebner basis is more than a few steps away."""

    def __init__(self, ring: Ring, polys: Sequence[Poly]) -> None:
        self._ring = ring
        self._size = len(polys)
        self._elements = list(polys)
        self._origins: list[_Combination] = [{} for _ in polys]
        key = monomial_key(ring.order)
        self._pairs = pairs = CriticalPairs(key)
        leads = list(map(ring.leading_monomial, polys))
        for i in sorted(range(len(polys)), key=lambda i: key(leads[i])):
            f, quotients = self._reduce(polys[i])
            if not quotients:
                pairs.add(i, leads[i])
            elif f:
                self._insert(f, {i: ring.one}, quotients)
        while pairs:
            lcm, i, j = pairs.pop()
            m = ring.monomial(tuple(map(sub, lcm, pairs.leads[i])))
            quotient, s = ring.divmod(m * self._elements[i], self._elements[j])
            f, quotients = self._reduce(s)
            if f:
                self._insert(f, {i: m, j: -quotient}, quotients)

    def divide(self, f: Poly) -> tuple[Poly, list[Poly]]:
        f, found = self._reduce(f)
        for k in reversed(range(self._size, len(self._elements))):
            if b := found.get(k):
                for i, c in self._origins[k].items():
                    found[i] = found[i] + b * c if i in found else b * c
        return f, [found.get(i, self._ring.zero) for i in range(self._size)]

    def _leading_monomials(self) -> set[Monomial]:
        return {self._pairs.leads[i] for i in self._pairs.active}

    def _reduce(self, f: Poly) -> tuple[Poly, _Combination]:
        """Divide by each element in turn, until a whole round changes nothing."""
        divide, active = self._ring.divmod, self._pairs.active
        quotients: _Combination = {}
        turn = idle = 0
        while f and idle < len(active):
            i = active[turn % len(active)]
            quotient, remainder = divide(f, self._elements[i])
            turn, idle = turn + 1, idle + 1
            if quotient:
                f, idle = remainder, 1
                quotients[i] = quotients[i] + quotient if i in quotients else quotient
        return f, quotients

    def _insert(self, f: Poly, origin: _Combination, quotients: _Combination) -> None:
        ring, place = self._ring, len(self._elements)
        if place - self._size >= _MAX_NEW_ELEMENTS or ring.total_degree(f) > _MAX_DEGREE:
            raise NotSmall
        for i, quotient in quotients.items():
            origin[i] = origin[i] - quotient if i in origin else -quotient
        self._elements.append(f)
        self._origins.append(origin)
        self._pairs.add(place, ring.leading_monomial(f))
