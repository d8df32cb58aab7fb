"""The coefficient field, and how polynomials over it pass between backends."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, TypeAlias

from ..core.protocols import Monomial, P, Ring
from .flint import FlintRing
from .polynomial import FlintPoly

# A polynomial in the parameters and the primitive element: {exponents: fmpq}.
Coefficient: TypeAlias = dict[Monomial, Any]


@dataclass(frozen=True)
class Field:
    """Q or GF(p), extended by a root of `minimal_polynomial` and then by `parameters` unknowns.

    The minimal polynomial is monic and lists fmpq coefficients, constant first.
    """

    characteristic: int = 0
    parameters: int = 0
    minimal_polynomial: tuple[Any, ...] = ()


class ConvertingRing(Ring[P], ABC):
    """A `Ring` that exchanges polynomials with the FLINT ring `tower`.

    The variables of the tower are the ring's, then the parameters, then the primitive element.
    """

    def __init__(self, tower: FlintRing, field: Field) -> None:
        self.tower = tower
        self.field = field
        self.order = tower.order
        self.characteristic = field.characteristic
        self.size = len(tower.gens) - field.parameters - bool(field.minimal_polynomial)

    @abstractmethod
    def lift(self, f: FlintPoly) -> P: ...

    @abstractmethod
    def lower(self, f: P) -> tuple[FlintPoly, FlintPoly]:
        """Return a numerator, and a normalized denominator that is free of the variables."""


class ForeignRing(ConvertingRing[P]):
    """The ring of another library, which we reach coefficient by coefficient."""

    def lift(self, f: FlintPoly) -> P:
        grouped: dict[Monomial, Coefficient] = {}
        for monomial, c in self.tower.terms(f):
            grouped.setdefault(monomial[: self.size], {})[monomial[self.size :]] = c
        return self._from_coefficients(grouped)

    def lower(self, f: P) -> tuple[FlintPoly, FlintPoly]:
        tower, padding = self.tower, (0,) * self.size
        fractions = self._to_coefficients(f)
        if not self.field.parameters:
            terms = [(m + k, c) for m, (top, _) in fractions.items() for k, c in top.items()]
            return tower.from_terms(terms), tower.one
        numerator, common = tower.zero, tower.one
        for monomial, (top, bottom) in fractions.items():
            g = tower.from_terms((monomial + k, c) for k, c in top.items())
            h = tower.from_terms((padding + k, c) for k, c in bottom.items())
            shared = common.gcd(h)
            numerator = numerator * (h / shared) + g * (common / shared)
            common = common * (h / shared)
        normal = tower.normalized(common)
        return numerator * (normal / common), normal

    @abstractmethod
    def _from_coefficients(self, coefficients: dict[Monomial, Coefficient]) -> P: ...

    @abstractmethod
    def _to_coefficients(self, f: P) -> dict[Monomial, tuple[Coefficient, Coefficient]]:
        """Give each coefficient as a fraction. Without parameters its denominator is ignored."""
