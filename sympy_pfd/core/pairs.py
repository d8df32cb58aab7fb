"""The bookkeeping of Buchberger's algorithm, with the criteria of Gebauer and Moeller."""

import heapq
from collections.abc import Callable

from .protocols import Monomial
from .tagged import divides


class CriticalPairs:
    """It knows the elements by their places and leading monomials. It is true while pairs remain.

    In a module, the first `positions` exponents of a lead are a unit vector, and only leads with
    the same one form a pair.
    """

    def __init__(self, key: Callable[[Monomial], tuple[int, ...]], positions: int = 0) -> None:
        self._key = key
        self._positions = positions
        self._heap: list[tuple[int, tuple[int, ...], Monomial, int, int]] = []
        self.leads: dict[int, Monomial] = {}
        self.active: list[int] = []  # the elements of a minimal basis

    def __bool__(self) -> bool:
        return bool(self._heap)

    def pop(self) -> tuple[Monomial, int, int]:
        """Return the pair with the smallest common multiple, after that multiple."""
        return heapq.heappop(self._heap)[2:]

    def add(self, place: int, lead: Monomial) -> None:
        """Take in an element whose lead no active lead divides."""
        cut, leads = self._positions, self.leads

        def lcm_with(i: int) -> Monomial:
            return tuple(map(max, lead, leads[i]))

        heap = [
            pair
            for pair in self._heap
            if not divides(lead, pair[2]) or pair[2] in (lcm_with(pair[3]), lcm_with(pair[4]))
        ]
        partners: dict[Monomial, list[int]] = {}
        for i in self.active:
            if not cut or leads[i][:cut] == lead[:cut]:
                partners.setdefault(lcm_with(i), []).append(i)
        for lcm, group in partners.items():
            if len(partners) > 1 and any(m != lcm and divides(m, lcm) for m in partners):
                continue
            if cut or sum(lcm) - sum(lead) < min([sum(leads[i]) for i in group]):
                heap.append((sum(lcm), self._key(lcm), lcm, group[0], place))
        heapq.heapify(heap)
        self._heap = heap
        self.active = [i for i in self.active if not divides(lead, leads[i])] + [place]
        leads[place] = lead
