"""Division by the ideal of a few polynomials, with cofactors."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import cached_property

from .protocols import IdealEngine, Monomial, Poly, Ring, Tagged, monomial_key
from .tagged import Reducer, divides, module_order, unit


class Ideal(ABC):
    """The ideal of polynomials q_i."""

    _ring: Ring

    @abstractmethod
    def divide(self, f: Poly) -> tuple[Poly, list[Poly]]:
        """Return (r, b) with f = r + sum b_i q_i and r reduced."""

    @abstractmethod
    def _leading_monomials(self) -> set[Monomial]: ...

    @cached_property
    def basis(self) -> list[Poly]:
        """The reduced Groebner basis: monic, smallest first."""
        ring, leads = self._ring, self._leading_monomials()
        minimal = [m for m in leads if not any(n != m and divides(n, m) for n in leads)]
        monomials = map(ring.monomial, sorted(minimal, key=monomial_key(ring.order)))
        return [m - self.divide(m)[0] for m in monomials]

    def has_codimension(self, least: int) -> bool:
        """Whether it takes so many variables to meet every leading monomial."""

        def are_met(leads: list[Monomial], count: int) -> bool:
            if not leads or not count:
                return not leads
            for i, e in enumerate(leads[0]):
                if e and are_met([m for m in leads if not m[i]], count - 1):
                    return True
            return False

        return not are_met(sorted(self._leading_monomials(), key=sum), least - 1)


class GroebnerIdeal(Ideal):
    """Any ideal. Cofactors are reduced by the syzygies, so are unique."""

    def __init__(self, ring: Ring, engine: IdealEngine, polys: Sequence[Poly]) -> None:
        self._ring = ring
        self._tags = [unit(i, len(polys) + 1) for i in range(len(polys) + 1)]
        self._rows = engine.cofactor_basis(polys)
        self._reducer = Reducer(ring, module_order(ring), self._rows)

    def divide(self, f: Poly) -> tuple[Poly, list[Poly]]:
        row = self._reducer.reduce({self._tags[0]: f})
        parts: list[Poly] = [row.get(tag, self._ring.zero) for tag in self._tags]
        return parts[0], [-b for b in parts[1:]]

    def _leading_monomials(self) -> set[Monomial]:
        first = self._tags[0]
        return {self._ring.leading_monomial(row[first]) for row in self._rows if first in row}


class LinearIdeal(Ideal):
    """The ideal of linear polynomials, by row reduction.

    `dependence` holds the constants of the first relation sum c_i q_i = 0, if there is one.
    """

    def __init__(self, ring: Ring, polys: Sequence[Poly]) -> None:
        self._ring = ring
        self._size = len(polys)
        self._rows: list[tuple[Poly, dict[int, Poly]]] = []
        self.dependence: list[Poly] | None = None
        for i, q in enumerate(polys):
            rest, cofactors = self.divide(q)
            row = [-c for c in cofactors]
            row[i] = ring.one
            if rest:
                self._rows.append((rest, {j: c for j, c in enumerate(row) if c}))
                if ring.total_degree(rest) == 0:
                    self._rows = self._rows[-1:]
                    break
            elif self.dependence is None:
                self.dependence = row

    def divide(self, f: Poly) -> tuple[Poly, list[Poly]]:
        cofactors = [self._ring.zero] * self._size
        for g, row in self._rows:  # no row holds the leading variable of an earlier one
            if not f:
                break
            quotient, f = self._ring.divmod(f, g)
            if quotient:
                for j, c in row.items():
                    cofactors[j] = cofactors[j] + quotient * c
        return f, cofactors

    def in_terms_of_generators(self, f: Poly) -> Tagged | None:
        """Write f as a polynomial in the q_i, if it is one. They must be independent."""
        found: Tagged = {}
        level = {(0,) * self._size: f}
        while level:
            higher: Tagged = {}
            for tag, g in level.items():
                constant, cofactors = self.divide(g)
                if constant and self._ring.total_degree(constant):
                    return None
                if constant:
                    found[tag] = constant
                for i, b in enumerate(cofactors):
                    if b:
                        raised = (*tag[:i], tag[i] + 1, *tag[i + 1 :])
                        higher[raised] = higher[raised] + b if raised in higher else b
            level = higher
        return found

    def _leading_monomials(self) -> set[Monomial]:
        return {self._ring.leading_monomial(g) for g, _ in self._rows}


class LayeredIdeal(Ideal):
    """Any ideal, with its linear polynomials taken out first. The cofactors are not unique.

    What is left of the others has none of the eliminated variables. So the two Groebner bases
    together are one, and the second is small, or just one polynomial.
    """

    def __init__(
        self,
        ring: Ring,
        polys: Sequence[Poly],
        linear: LinearIdeal,
        ideal_of: Callable[[list[Poly]], Ideal],
    ) -> None:
        self._ring = ring
        self._size = len(polys)
        self._low = [i for i, q in enumerate(polys) if ring.total_degree(q) == 1]
        self._linear = linear
        divided = {i: self._linear.divide(q) for i, q in enumerate(polys) if i not in self._low}
        self._high = [(i, rest, cofactors) for i, (rest, cofactors) in divided.items() if rest]
        residues = [rest for _, rest, _ in self._high]
        self._inner = None
        if constant := next((high for high in self._high if not ring.total_degree(high[1])), None):
            self._high = [constant]
        elif len(residues) > 1:
            self._inner = ideal_of(residues)

    def divide(self, f: Poly) -> tuple[Poly, list[Poly]]:
        f, low = self._linear.divide(f)
        cofactors = [self._ring.zero] * self._size
        high: list[Poly] = []
        if self._inner and f:
            f, high = self._inner.divide(f)
        elif self._high and f:
            quotient, f = self._ring.divmod(f, self._high[0][1])
            high = [quotient]
        for b, (i, _, inside) in zip(high, self._high):
            if b:
                cofactors[i] = b
                low = [c - b * a if a else c for c, a in zip(low, inside)]
        for i, c in zip(self._low, low):
            cofactors[i] = c
        return f, cofactors

    def _leading_monomials(self) -> set[Monomial]:
        high = {self._ring.leading_monomial(rest) for _, rest, _ in self._high}
        return self._linear._leading_monomials() | (
            self._inner._leading_monomials() if self._inner else high
        )
