"""Polynomials over the rational functions in some parameters, on FLINT's arithmetic.

A polynomial is one FLINT polynomial in variables and parameters, over one in the parameters.
Division needs an order that ranks the variables above the parameters, which FLINT has only as lex.
So each monomial also carries its weights in the wanted order, as extra variables that come first.
"""

from typing import Any

from ..core.protocols import Monomial
from .fields import ConvertingRing, Field
from .flint import FlintRing
from .polynomial import FlintPoly


class Fraction:
    """In lowest terms, with a monic denominator."""

    __slots__ = ("bottom", "top")

    def __init__(self, top: FlintPoly, bottom: FlintPoly) -> None:
        if not bottom.is_one():
            shared = bottom.gcd(top) * bottom.leading_coefficient()
            top, bottom = top / shared, bottom / shared
        self.top = top
        self.bottom = bottom

    def __add__(self, other: "Fraction") -> "Fraction":
        if self.bottom == other.bottom:
            return type(self)(self.top + other.top, self.bottom)
        shared = self.bottom.gcd(other.bottom)
        mine, theirs = self.bottom / shared, other.bottom / shared
        return type(self)(self.top * theirs + other.top * mine, self.bottom * theirs)

    def __neg__(self) -> "Fraction":
        negative = Fraction.__new__(type(self))
        negative.top, negative.bottom = -self.top, self.bottom
        return negative

    def __sub__(self, other: "Fraction") -> "Fraction":
        return self + -other

    def __mul__(self, other: "Fraction") -> "Fraction":
        return type(self)(self.top * other.top, self.bottom * other.bottom)

    def __pow__(self, e: int) -> "Fraction":
        return self if e == 1 else type(self)(self.top**e, self.bottom**e)

    def __bool__(self) -> bool:
        return bool(self.top)

    def __eq__(self, other: Any) -> bool:
        return bool(self.top == other.top and self.bottom == other.bottom)


class ParametricRing(ConvertingRing[Fraction]):
    """Its FLINT ring has the generators: weights, variables, degree, parameters."""

    def __init__(self, tower: FlintRing, field: Field) -> None:
        super().__init__(tower, field)
        size = self.size
        # The k-th weight is the degree in the first `size - k` variables.
        self._start = start = {"grevlex": size - 1, "grlex": 1, "lex": 0}[self.order]
        self._degree = start + size
        count = self._degree + 1 + field.parameters
        self._wide = wide = FlintRing([f"v{i}" for i in range(count)], "lex", field.characteristic)
        self._weights = [
            wide.monomial(
                (
                    *(int(i < size - k) for k in range(start)),
                    *[0] * size,
                    1,
                    *[0] * field.parameters,
                )
            )
            for i in range(size)
        ]
        variables = [w * x for w, x in zip(self._weights, wide.gens[start:])]
        self._images = [*variables, *wide.gens[self._degree + 1 :]]
        self._back = [*[tower.one] * start, *tower.gens[:size], tower.one, *tower.gens[size:]]
        self._use(Fraction)

    def _use(self, kind: type[Fraction]) -> None:
        self._fraction, wide = kind, self._wide
        self.gens = [kind(x, wide.one) for x in self._images[: self.size]]
        self.zero, self.one = kind(wide.zero, wide.one), kind(wide.one, wide.one)

    def lift(self, f: FlintPoly) -> Fraction:
        return self._fraction(f.compose(*self._images, ctx=self._wide.context), self._wide.one)

    def lower(self, f: Fraction) -> tuple[FlintPoly, FlintPoly]:
        top, bottom = (g.compose(*self._back, ctx=self.tower.context) for g in (f.top, f.bottom))
        normal = self.tower.normalized(bottom)
        return top * (normal / bottom), normal

    def divmod(self, f: Fraction, g: Fraction) -> tuple[Fraction, Fraction]:
        """Pseudo-divide: multiply by g's leading coefficient until the division gets through."""
        lead = self._lead(g)
        coefficient = g.top // lead
        quotient, remainder = divmod(f.top, g.top)
        bottom = f.bottom
        while left := remainder // lead:
            scale = coefficient ** (int(left.degrees()[self._degree]) + 1)
            more, remainder = divmod(remainder * scale, g.top)
            quotient, bottom = quotient * scale + more, bottom * scale
        return self._fraction(quotient * g.bottom, bottom), self._fraction(remainder, bottom)

    def quotient(self, f: Fraction, g: Fraction) -> Fraction | None:
        coefficient = g.top // self._lead(g)  # a multiple of g's content
        top = self._wide.quotient(f.top * coefficient, g.top)
        return None if top is None else self._fraction(top * g.bottom, f.bottom * coefficient)

    def total_degree(self, f: Fraction) -> int:
        return int(f.top.degrees()[self._degree])

    def degrees(self, f: Fraction) -> Monomial:
        return self._wide.degrees(f.top)[self._start : self._degree]

    def length(self, f: Fraction) -> int:
        return len(f.top)

    def leading_monomial(self, f: Fraction) -> Monomial:
        return self._wide.leading_monomial(f.top)[self._start : self._degree]

    def leading_coefficient(self, f: Fraction) -> Fraction:
        return self._fraction(f.top // self._lead(f), f.bottom)

    def monomial(self, exponents: Monomial) -> Fraction:
        return self.lift(self.tower.monomial(exponents + (0,) * self.field.parameters))

    def derivative(self, f: Fraction, variable: int) -> Fraction:
        top = f.top.derivative(self._start + variable) / self._weights[variable]
        return self._fraction(top, f.bottom)

    def substitute(self, f: Fraction, values: dict[int, int]) -> Fraction:
        top, bottom = self.lower(f)
        return self._fraction(
            self.lift(self.tower.substitute(top, values)).top, self.lift(bottom).top
        )

    def factor(self, f: Fraction) -> list[tuple[Fraction, int]]:
        lifted = [(self.lift(q), e) for q, e in self.tower.factor(self.lower(f)[0])]
        return [(q, e) for q, e in lifted if self.total_degree(q)]

    def _lead(self, f: Fraction) -> FlintPoly:
        exponents = f.top.monomial(0)[: self._degree + 1]
        return self._wide.monomial(exponents + (0,) * self.field.parameters)
