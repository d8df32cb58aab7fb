"""The field that the algebraic numbers of an input generate."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from flint import fmpq

from ..backends.flint import FlintRing
from ..backends.polynomial import FlintPoly
from .generators import Generator
from .limits import MAX_FIELD_DEGREE

# A polynomial in the primitive element, constant first.
_Coefficients = tuple[Any, ...]


@lru_cache(maxsize=256)
def primitive_element(
    numbers: tuple[Generator, ...],
) -> tuple[_Coefficients, list[_Coefficients]] | None:
    """Return a minimal polynomial and each number in its root, or None if the field is too big."""
    if numbers[0].minimal_polynomial:
        return tuple(fmpq(*c) for c in numbers[0].minimal_polynomial), [(0, 1)]
    import sympy

    def constant_first(coefficients: Sequence[Any]) -> _Coefficients:
        return tuple(fmpq(int(c.numerator), int(c.denominator)) for c in reversed(coefficients))

    atoms, degree, x = [g.atom for g in numbers], 1, sympy.Dummy()
    for count, atom in enumerate(atoms, 1):
        radical = atom.is_Pow and atom.base.is_Rational
        own = atom.exp.q if radical else sympy.minimal_polynomial(atom, x, polys=True).degree()
        if degree * own > 2 * MAX_FIELD_DEGREE:
            return None
        minimal, _, images = sympy.primitive_element(atoms[:count], x, ex=True, polys=True)
        if (degree := minimal.degree()) > MAX_FIELD_DEGREE:
            return None
    return constant_first(minimal.monic().all_coeffs()), [constant_first(c) for c in images]


class NumberField:
    """Translates between a flat ring, which ends in the numbers, and a tower, which ends in a root.

    On the way back, numbers are written in a basis of their lowest products, such as 1, I, sqrt(2)
    and I*sqrt(2). So a polynomial that has been there and back is in a unique form.
    """

    def __init__(self, flat: FlintRing, numbers: tuple[Generator, ...]) -> None:
        found = primitive_element(numbers)
        assert found is not None
        self.minimal_polynomial, images = found
        self._flat = flat
        self._others = len(flat.gens) - len(numbers)
        names = [*flat.names[: self._others], "_root"]
        self.tower = FlintRing(names, flat.order, flat.characteristic)
        self._root = self.tower.gens[-1]
        self.minimal = self._in_root(self.minimal_polynomial)
        self._images = [self._in_root(image) % self.minimal for image in images]
        self._powers = self._powers_of_root()

    def up(self, f: FlintPoly) -> FlintPoly:
        tower = self.tower
        return f.compose(*tower.gens[:-1], *self._images, ctx=tower.context) % self.minimal

    def down(self, f: FlintPoly) -> FlintPoly:
        f = f % self.minimal
        total = self._flat.zero
        for power in self._powers:
            f, coefficient = divmod(f, self._root)
            total += power * self._flat.rename(coefficient, self.tower, range(self._others + 1))
        return total

    def reduce(self, f: FlintPoly) -> FlintPoly:
        return self.down(self.up(f)) if self.occurs_in(f) else f

    def occurs_in(self, f: FlintPoly) -> bool:
        return any(d > 0 for d in f.degrees()[self._others :])

    def _in_root(self, coefficients: _Coefficients) -> FlintPoly:
        padding = (0,) * self._others
        return self.tower.from_terms(((*padding, k), c) for k, c in enumerate(coefficients))

    def _powers_of_root(self) -> list[FlintPoly]:
        """Find the basis by Gaussian elimination, and write each power of the root in it."""
        rows: dict[
            int, tuple[FlintPoly, FlintPoly]
        ] = {}  # degree: (polynomial in the root, its flat form)

        def eliminate(vector: FlintPoly, flat: FlintPoly) -> tuple[FlintPoly, FlintPoly]:
            while vector and (row := rows.get(int(vector.total_degree()))):
                c = vector.leading_coefficient()
                vector, flat = vector - c * row[0], flat - c * row[1]
            return vector, flat

        queue = [(self.tower.one, self._flat.one)]
        for product, monomial in queue:
            vector, flat = eliminate(product, monomial)
            if vector:
                c = vector.leading_coefficient()
                rows[int(vector.total_degree())] = vector / c, flat / c
                queue += [
                    (product * image % self.minimal, monomial * number)
                    for image, number in zip(self._images, self._flat.gens[self._others :])
                ]
        return [-eliminate(self._root**k, self._flat.zero)[1] for k in range(len(rows))]
