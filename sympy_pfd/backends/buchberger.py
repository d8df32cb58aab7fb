"""An ideal engine on the ring's own arithmetic.

Denominator factors are few and small. For them, Buchberger's algorithm on FLINT polynomials is far
faster than SymPy's `groebner`, and is done long before Sage has been imported.
"""

import heapq
from collections.abc import Callable, Sequence
from operator import add, sub
from typing import Any

from ..core.protocols import IdealEngine, Monomial, Poly, Ring, Tagged
from ..core.tagged import (
    Reducer,
    TermOrder,
    divides,
    elimination_order,
    leading_term,
    localization_order,
    module_order,
    unit,
)
from .flint import FlintRing
from .interpolation import relation_by_interpolation
from .resultants import relation_by_resultants


class BuchbergerEngine:
    """An `IdealEngine`. `stronger(work)` may return an engine to take over a hard problem."""

    def __init__(
        self, ring: Ring, stronger: Callable[[int], IdealEngine | None] = lambda work: None
    ) -> None:
        self._ring = ring
        self._stronger = stronger

    def cofactor_basis(self, polys: Sequence[Poly]) -> list[Tagged]:
        ring, size = self._ring, len(polys) + 1
        rows = [{unit(0, size): q, unit(i, size): ring.one} for i, q in enumerate(polys, 1)]
        found = self._groebner(rows, module_order(ring), module=True)
        return found if isinstance(found, list) else found.cofactor_basis(polys)

    def relation(self, polys: Sequence[Any]) -> Tagged | None:
        ring, size = self._ring, len(polys)
        if isinstance(ring, FlintRing):
            # Resultants are quick on two nonlinear polynomials, and swell on more.
            is_hard = sum(q.total_degree() > 1 for q in polys) > 2 and not ring.characteristic
            relation = relation_by_interpolation(ring, polys) if is_hard else None
            if relation := relation or relation_by_resultants(ring, polys):
                return relation
        graph = [{(0,) * size: q, unit(i, size): -ring.one} for i, q in enumerate(polys)]
        found = self._groebner(graph, elimination_order(ring))
        if not isinstance(found, list):
            return found.relation(polys)
        return next((g for g in found if not any(map(ring.total_degree, g.values()))), None)

    def localization(self, polys: Sequence[Poly]) -> list[Tagged]:
        ring, size = self._ring, len(polys)
        inverses = [{unit(i, size): q, (0,) * size: -ring.one} for i, q in enumerate(polys)]
        found = self._groebner(inverses, localization_order(ring))
        return found if isinstance(found, list) else found.localization(polys)

    def _groebner(
        self, generators: list[Tagged], order: TermOrder, module: bool = False
    ) -> list[Tagged] | IdealEngine:
        """Return a minimal Groebner basis, or the engine that should compute it."""
        basis = _Basis(self._ring, order, module)
        for g in generators:
            basis.insert(g)
        while basis.pairs:
            if engine := self._stronger(basis.reducer.work):
                return engine
            basis.insert(basis.next_s_polynomial())
        return [basis.elements[i] for i in basis.active]


class _Basis:
    """The state of Buchberger's algorithm, with the criteria of Gebauer and Moeller.

    A lead is a tag and a monomial joined in one exponent vector. In a module, only leads with the
    same tag form a pair.
    """

    def __init__(self, ring: Ring, order: TermOrder, module: bool) -> None:
        self._ring = ring
        self._order = order
        self._module = module
        self._leads: list[Monomial] = []
        self._cut = -len(ring.gens)
        self.elements: list[Tagged] = []
        self.active: list[int] = []
        self.pairs: list[tuple[int, tuple[int, ...], Monomial, int, int]] = []
        self.reducer = Reducer(ring, order)

    def insert(self, f: Tagged) -> None:
        ring = self._ring
        f = self.reducer.reduce(f)
        if not f:
            return
        tag, monomial = leading_term(ring, self._order, f)
        scale = ring.exact_quotient(ring.one, ring.leading_coefficient(f[tag]))
        f = {t: c * scale for t, c in f.items()}
        lead = tag + monomial
        self._update_pairs(lead)
        survivors = [i for i in self.active if not divides(lead, self._leads[i])]
        if len(survivors) < len(self.active):
            self.reducer.keep(map(self.active.index, survivors))
        self.reducer.add(f, tag)
        self.active = [*survivors, len(self.elements)]
        self.elements.append(f)
        self._leads.append(lead)

    def next_s_polynomial(self) -> Tagged:
        *_, lcm, i, j = heapq.heappop(self.pairs)
        s = self._raised(i, lcm)
        for tag, c in self._raised(j, lcm).items():
            s[tag] = s.get(tag, self._ring.zero) - c
        return s

    def _raised(self, i: int, lcm: Monomial) -> Tagged:
        gap = tuple(map(sub, lcm, self._leads[i]))
        shift, monomial = gap[: self._cut], self._ring.monomial(gap[self._cut :])
        return {tuple(map(add, t, shift)): c * monomial for t, c in self.elements[i].items()}

    def _update_pairs(self, lead: Monomial) -> None:
        cut, leads = self._cut, self._leads

        def lcm_with(i: int) -> Monomial:
            return tuple(map(max, lead, leads[i]))

        self.pairs = [
            pair
            for pair in self.pairs
            if not divides(lead, pair[2]) or pair[2] in (lcm_with(pair[3]), lcm_with(pair[4]))
        ]
        partners: dict[Monomial, list[int]] = {}
        for i in self.active:
            if not self._module or leads[i][:cut] == lead[:cut]:
                partners.setdefault(lcm_with(i), []).append(i)
        for lcm, group in partners.items():
            if any(other != lcm and divides(other, lcm) for other in partners):
                continue
            if not self._module and any(sum(lcm) == sum(lead) + sum(leads[i]) for i in group):
                continue
            key = self._order(lcm[:cut], lcm[cut:])
            self.pairs.append((sum(lcm), key, lcm, group[0], len(leads)))
        heapq.heapify(self.pairs)
