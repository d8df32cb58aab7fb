"""Monomials as integers, with a field of bits for each exponent."""

from collections.abc import Sequence
from functools import reduce
from operator import and_, lshift
from typing import Any

from ..rational.space import Space

_BITS = 32
FIELD = (1 << _BITS) - 1
_MAX_REMEMBERED = 100_000


class Packing(dict[tuple[Any, ...], int]):
    """Maps FLINT's exponent vectors to integers."""

    def __init__(self, context: Any) -> None:
        self.names = tuple(context.names())
        self.ordering = context.ordering()
        self.shifts = [_BITS * i for i in reversed(range(len(self.names)))]
        self._ones = sum(1 << shift for shift in self.shifts)
        # Adding this carries into the top bit of each field that is not zero.
        self._carry = self._ones * (FIELD >> 1)
        self._tops = self._ones << (_BITS - 1)
        self._texts: dict[int, str] = {}
        self._exponents: dict[int, tuple[int, ...]] = {}

    def __missing__(self, exponents: tuple[Any, ...]) -> int:
        if len(self) > _MAX_REMEMBERED:
            self.clear()
        packed = self[exponents] = sum(map(lshift, map(int, exponents), self.shifts))
        return packed

    def exponents(self, monomial: int) -> tuple[int, ...]:
        found = self._exponents.get(monomial)
        if found is None:
            if len(self._exponents) > _MAX_REMEMBERED:
                self._exponents, self._texts = {}, {}
            found = self._exponents[monomial] = tuple([monomial >> s & FIELD for s in self.shifts])
        return found

    def degree(self, monomial: int) -> int:
        return monomial % FIELD

    def powers(self, monomial: int) -> list[tuple[str, int]]:
        return [(name, e) for name, e in zip(self.names, self.exponents(monomial)) if e]

    def text(self, monomial: int) -> str:
        found = self._texts.get(monomial)
        if found is None:
            pieces = [x if e == 1 else f"{x}^{e}" for x, e in self.powers(monomial)]
            found = self._texts[monomial] = "*".join(pieces)
        return found

    def counts(self, monomials: Sequence[int]) -> list[int]:
        """Return the number of monomials that have each variable."""
        carry, tops = self._carry, self._tops
        total = sum([(m + carry) & tops for m in monomials]) >> (_BITS - 1)
        return [total >> shift & FIELD for shift in self.shifts]

    def common(self, monomials: Sequence[int]) -> int:
        """Return the greatest common divisor."""
        carry = self._carry
        everywhere = reduce(and_, [m + carry for m in monomials], self._tops) >> (_BITS - 1)
        masks = [FIELD << shift for shift in self.shifts if everywhere >> shift & 1]
        return sum([min([m & mask for m in monomials]) for mask in masks])


def packing_of(space: Space) -> Packing:
    found = space.cache.get(Packing)
    if found is None:
        found = space.cache[Packing] = Packing(space.ring.rational_context)
    return found
