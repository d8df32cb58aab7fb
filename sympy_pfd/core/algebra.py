"""A ring and its ideal engine, with everything that is cached per set of factors."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from .dependence import Relation, annihilator
from .ideals import GroebnerIdeal, Ideal, LayeredIdeal, LinearIdeal
from .protocols import IdealEngine, Poly, Ring, Tagged
from .small_ideals import NotSmall, SmallIdeal
from .sums import Factor
from .tagged import Reducer, localization_order, unit

_T = TypeVar("_T")
# The caches start afresh at these sizes, so a long table cannot fill the memory.
_MAX_IDEALS = 5_000
_MAX_RESIDUES = 40_000
_MAX_CODIMENSION = 8  # the test is exponential in it


class Residue:
    """A factor modulo a chain of other factors: a node of the tree that peeling walks."""

    __slots__ = ("children", "degree", "poly")

    def __init__(self, poly: Poly, degree: int) -> None:
        self.poly = poly
        self.degree = degree
        self.children: dict[Residue, Residue] = {}


class Algebra:
    """Shared by all entries of a table. What is cached never changes a result."""

    def __init__(self, ring: Ring, engine: IdealEngine) -> None:
        self.ring = ring
        self._engine = engine
        self._ideals: dict[tuple[Any, ...], Any] = {}
        self._roots: dict[Factor, Residue] = {}
        self._residues = 0

    def root(self, q: Factor) -> Residue:
        node = self._roots.get(q)
        if node is None:
            node = self._roots[q] = self._new_residue(q.poly)
        return node

    def residue(self, p: Residue, modulus: Residue) -> Residue:
        node = modulus.children.get(p)
        if node is None:
            remainder = self.ring.divmod(p.poly, modulus.poly)[1]
            node = modulus.children[p] = self._new_residue(remainder)
        return node

    def ideal(self, powers: Sequence[tuple[Factor, int]]) -> GroebnerIdeal:
        return self._cached(
            ("ideal", *powers),
            lambda: GroebnerIdeal(self.ring, self._engine, [q.poly**e for q, e in powers]),
        )

    def linear_ideal(self, factors: Sequence[Factor]) -> LinearIdeal:
        return self._cached(
            ("linear", *factors), lambda: LinearIdeal(self.ring, [q.poly for q in factors])
        )

    def layered_ideal(self, factors: Sequence[Factor]) -> LayeredIdeal:
        def compute() -> LayeredIdeal:
            linear = self.linear_ideal([q for q in factors if self.ring.total_degree(q.poly) == 1])
            return LayeredIdeal(self.ring, [q.poly for q in factors], linear, self._ideal_of)

        return self._cached(("layered", *factors), compute)

    def _ideal_of(self, polys: list[Poly]) -> Ideal:
        """What is left of nonlinear factors may be linear, and then eliminates more."""
        low = [q for q in polys if self.ring.total_degree(q) == 1]
        if low:
            return LayeredIdeal(self.ring, polys, LinearIdeal(self.ring, low), self._ideal_of)
        try:
            return SmallIdeal(self.ring, polys)
        except NotSmall:
            return GroebnerIdeal(self.ring, self._engine, polys)

    def relation(self, factors: Sequence[Factor]) -> Relation | None:
        """Return a relation of the factors, or None. They must have a common zero."""

        def compute() -> Relation | None:
            found = self._find_relation(factors)
            return None if found is None else Relation(self.ring, factors, found)

        return self._cached(("relation", *factors), compute)

    def localization(self, factors: Sequence[Factor]) -> Reducer:
        def compute() -> Reducer:
            basis = self._engine.localization([q.poly for q in factors])
            return Reducer(self.ring, localization_order(self.ring), basis)

        return self._cached(("localization", *factors), compute)

    def _find_relation(self, factors: Sequence[Factor]) -> Tagged | None:
        size, low = len(factors), [q for q in factors if q.degree == 1]
        if self.linear_ideal(low).dependence is not None:
            if len(low) < size:
                low.sort(key=lambda q: q.rank)
            row = self.linear_ideal(low).dependence or []
            return {unit(factors.index(q), size): c for q, c in zip(low, row) if c}
        if len(low) == size:
            return None
        # Dependent polynomials have a larger common zero set than their number would leave.
        known = self._ideals.get(("layered", *factors))
        if known and size <= _MAX_CODIMENSION and known.has_codimension(size):
            return None
        if len(low) == size - 1:
            (k,) = (i for i, q in enumerate(factors) if q.degree != 1)
            found = self.linear_ideal(low).in_terms_of_generators(factors[k].poly)
            if found is None:
                return None
            spread = {(*tag[:k], 0, *tag[k:]): c for tag, c in found.items()}
            return {**spread, unit(k, size): -self.ring.one}
        simple_first = sorted(factors, key=lambda q: q.rank)
        relation = annihilator(self.ring, self._engine, [q.poly for q in simple_first])
        if relation is None:
            return None
        places = [simple_first.index(q) for q in factors]
        return {tuple([tag[i] for i in places]): c for tag, c in relation.items()}

    def _cached(self, key: tuple[Any, ...], compute: Callable[[], _T]) -> _T:
        try:
            return self._ideals[key]
        except KeyError:
            if len(self._ideals) >= _MAX_IDEALS:
                self._ideals = {}
        value = self._ideals[key] = compute()
        return value

    def _new_residue(self, poly: Poly) -> Residue:
        self._residues += 1
        if self._residues > _MAX_RESIDUES:
            self._roots, self._residues = {}, 0
        return Residue(poly, self.ring.total_degree(poly))
