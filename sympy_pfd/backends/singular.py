"""Sage's polynomial rings, and Singular's `std`, `lift`, `syz` and elimination, in process."""

import importlib
import sys
from collections.abc import Sequence
from typing import Any, TypeAlias

from flint import fmpq

from ..core.protocols import Monomial, Tagged, order_matrix
from ..core.tagged import unit
from .fields import Coefficient, Field, ForeignRing
from .flint import FlintRing

SagePoly: TypeAlias = Any  # Sage has no type annotations
_ORDERS = {"grevlex": "degrevlex", "grlex": "deglex", "lex": "lex"}


def load_sage() -> Any:
    """Return Sage's top-level namespace, from passagemath or from full SageMath."""
    if "sage.all" not in sys.modules:
        try:
            return importlib.import_module("sage.all__sagemath_singular")
        except ModuleNotFoundError:
            pass
    return importlib.import_module("sage.all")


def _call(name: str, *arguments: Any, **keywords: Any) -> Any:
    from sage.libs.singular.function import singular_function

    return singular_function(name)(*arguments, **keywords)


class SingularRing(ForeignRing[SagePoly]):
    def __init__(self, tower: FlintRing, field: Field) -> None:
        super().__init__(tower, field)
        self.sage = sage = load_sage()
        p = field.characteristic
        self._prime = sage.GF(p) if p else sage.QQ
        self.base = self._prime
        if field.minimal_polynomial:
            minimal = self._prime["a"]([self._scalar(c) for c in field.minimal_polynomial])
            if p:
                self.base = sage.GF((p, minimal.degree()), "a", modulus=minimal)
            else:
                self.base = sage.NumberField(minimal, "a")
        elif field.parameters:
            names = [f"p{i}" for i in range(field.parameters)]
            self.base = sage.PolynomialRing(self._prime, len(names), names).fraction_field()
        names = [f"x{i}" for i in range(self.size)]
        order = _ORDERS.get(self.order) or sage.TermOrder(sage.matrix(order_matrix(self.order)))
        self.ring = sage.PolynomialRing(self.base, self.size, names, order=order)
        self.gens = self.ring.gens()
        self.zero = self.ring.zero()
        self.one = self.ring.one()

    def divmod(self, f: SagePoly, g: SagePoly) -> tuple[SagePoly, SagePoly]:
        if g.is_constant():
            return f * self.ring(1 / g.lc()), self.zero
        remainder = f.reduce([g])  # `quo_rem` ignores the monomial order
        return self._exact(f - remainder, g), remainder

    def quotient(self, f: SagePoly, g: SagePoly) -> SagePoly | None:
        if g.is_constant():
            return self.divmod(f, g)[0]
        return None if f.reduce([g]) else self._exact(f, g)

    def _exact(self, f: SagePoly, g: SagePoly) -> SagePoly:
        if not f:
            return f
        # Sage's `//` crashes if a coefficient has parameters in its denominator.
        return f.lift([g])[0] if self.field.parameters else f // g

    def total_degree(self, f: SagePoly) -> int:
        return int(f.total_degree())

    def degrees(self, f: SagePoly) -> Monomial:
        return tuple(f.degrees())

    def length(self, f: SagePoly) -> int:
        return int(f.number_of_terms())

    def leading_monomial(self, f: SagePoly) -> Monomial:
        return tuple(f.lm().degrees())

    def leading_coefficient(self, f: SagePoly) -> SagePoly:
        return self.ring(f.lc())

    def monomial(self, exponents: Monomial) -> SagePoly:
        return self.ring.monomial(*exponents)

    def derivative(self, f: SagePoly, variable: int) -> SagePoly:
        return f.derivative(self.gens[variable])

    def substitute(self, f: SagePoly, values: dict[int, int]) -> SagePoly:
        return self.ring(f.subs({self.gens[i]: self.ring(v) for i, v in values.items()}))

    def factor(self, f: SagePoly) -> list[tuple[SagePoly, int]]:
        return [(q, int(e)) for q, e in f.factor()]

    def _scalar(self, c: Any) -> Any:
        return self._prime(int(c.p)) / int(c.q)

    def _from_coefficients(self, coefficients: dict[Monomial, Coefficient]) -> SagePoly:
        return self.ring({m: self._element(c) for m, c in coefficients.items()})

    def _element(self, coefficient: Coefficient) -> Any:
        scalars = {m: self._scalar(c) for m, c in coefficient.items()}
        if self.field.minimal_polynomial:
            return sum(c * self.base.gen() ** k for (k,), c in scalars.items())
        return self.base(self.base.ring()(scalars)) if self.field.parameters else scalars[()]

    def _to_coefficients(self, f: SagePoly) -> dict[Monomial, tuple[Coefficient, Coefficient]]:
        return {tuple(m): self._fraction(c) for m, c in zip(f.exponents(), f.coefficients())}

    def _fraction(self, c: Any) -> tuple[Coefficient, Coefficient]:
        if self.field.minimal_polynomial:
            return {(k,): rational(a) for k, a in enumerate(c.polynomial().list()) if a}, {}
        if not self.field.parameters:
            return {(): rational(c)}, {}
        top, bottom = (
            {tuple(m): rational(a) for m, a in zip(g.exponents(), g.coefficients())}
            for g in (c.numerator(), c.denominator())
        )
        return top, bottom


def rational(c: Any) -> Any:
    """Convert an element of Sage's ZZ, QQ or GF(p) to an fmpq."""
    if hasattr(c, "as_integer_ratio"):
        top, bottom = c.as_integer_ratio()
        return fmpq(int(top), int(bottom))
    return fmpq(int(c))


class SingularEngine:
    def __init__(self, ring: SingularRing) -> None:
        self._ring = ring

    def cofactor_basis(self, polys: Sequence[SagePoly]) -> list[Tagged]:
        ring = self._ring.ring
        ideal = ring.ideal(list(polys))
        basis = _call("std", ideal)
        cofactors = _call("lift", ideal, ring.ideal(list(basis)))
        rows = [[g, *(cofactors[i, j] for i in range(len(polys)))] for j, g in enumerate(basis)]
        if len(polys) > 1:
            rows += [[0, *syzygy] for syzygy in _call("std", _call("syz", ideal), ring=ring)]
        size = len(polys) + 1
        return [{unit(i, size): c for i, c in enumerate(row) if c} for row in rows if any(row)]

    def relation(self, polys: Sequence[SagePoly]) -> Tagged | None:
        wide, tags, images = self._widen(polys, "degrevlex")
        variables = self._ring.sage.prod(wide.gens()[len(polys) :])
        graph = wide.ideal([y - q for y, q in zip(tags, images)])
        found = [g for g in _call("eliminate", graph, variables) if g]
        return self._split(min(found, key=lambda g: g.degree()), len(polys)) if found else None

    def localization(self, polys: Sequence[SagePoly]) -> list[Tagged]:
        block = self._ring.sage.TermOrder
        order = block("degrevlex", len(polys)) + block(_ORDERS[self._ring.order], self._ring.size)
        wide, tags, images = self._widen(polys, order)
        basis = _call("std", wide.ideal([t * q - 1 for t, q in zip(tags, images)]))
        return [self._split(g, len(polys)) for g in basis]

    def _widen(
        self, polys: Sequence[SagePoly], order: Any
    ) -> tuple[Any, list[SagePoly], list[SagePoly]]:
        """Return a ring with one more variable per polynomial, those variables, and the polys."""
        ring, size = self._ring, len(polys)
        names = [*(f"t{i}" for i in range(size)), *ring.ring.variable_names()]
        wide = ring.sage.PolynomialRing(ring.base, len(names), names, order=order)
        images = [
            wide({(0,) * size + tuple(m): c for m, c in zip(q.exponents(), q.coefficients())})
            for q in polys
        ]
        return wide, list(wide.gens()[:size]), images

    def _split(self, g: SagePoly, size: int) -> Tagged:
        split: dict[Monomial, dict[Monomial, Any]] = {}
        for exponents, c in zip(g.exponents(), g.coefficients()):
            m = tuple(exponents)
            split.setdefault(m[:size], {})[m[size:]] = c
        return {tag: self._ring.ring(f) for tag, f in split.items()}
