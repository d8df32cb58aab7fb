"""Substitution in a ring. The core's goes through SymPy, which has none of Sage's fields."""

from collections.abc import Mapping
from dataclasses import replace
from math import prod
from typing import Any

from sympy_pfd.backends.flint import FlintRing
from sympy_pfd.backends.polynomial import FlintPoly
from sympy_pfd.core.sums import ONE, Sum, add, highest_powers
from sympy_pfd.errors import OptionError, ZeroDenominatorError
from sympy_pfd.rational.evaluation import from_product, transfer
from sympy_pfd.rational.generators import Generator
from sympy_pfd.rational.result import Result
from sympy_pfd.rational.space import Space, move
from sympy_pfd.rational.sum_arithmetic import as_one_fraction

from ._placing import Placed, join, occurring, trimmed

_Images = dict[Generator, Sum]


def substitute(own: Placed, values: Mapping[str, Any]) -> Placed:
    """Replace the named generators. What replaces a variable is made of variables."""
    (result, converter), images, terms = _substituted(own, values)
    space, old = converter.space, result.space
    variables: dict[Generator, None] = {}
    for g in old.variables:
        found = occurring(space, images[g]) if g in images else {g}
        fixed = (*old.parameters, *space.numbers, *(space.parameters if g in images else ()))
        variables.update({h: None for h in space.generators if h in found and h not in fixed})
    listed = [
        (old, {ONE: f})
        for f in result.context.listed
        if occurring(old, {ONE: f}).isdisjoint(images)
    ]
    options = replace(result.context.options, trace=False)
    inputs, factors = [trimmed(space, terms)], [trimmed(*f) for f in listed]
    return Placed(converter.decompose(inputs, list(variables), options, factors)[0], converter)


def evaluate(own: Placed, values: Mapping[str, Any]) -> Any:
    """Return the value in the field of the coefficients. Parameters of that field may remain."""
    (_, converter), _, terms = _substituted(own, values)
    space, ring = converter.space, converter.ring
    terms = as_one_fraction(space, terms)
    if missing := occurring(space, terms).intersection(space.variables):
        raise OptionError(f"no value was given for {', '.join(sorted(g.text for g in missing))}")
    field = ring.base_ring().fraction_field()
    for powers, f in terms.items():
        value = converter.element(space, f, list(powers), ring.fraction_field())
        top, bottom = (g.constant_coefficient() for g in (value.numerator(), value.denominator()))
        return field(top) / field(bottom)
    return field.zero()


def _substituted(own: Placed, values: Mapping[str, Any]) -> tuple[Placed, _Images, Sum]:
    """Substitute term by term; if a term has a pole there, in the function as one fraction."""
    values = {k: v for k, v in values.items() if Generator(k) in own.result.space.index}
    own, inputs = join(own, list(values.values()))
    result, space = own.result, own.converter.space
    images = {}
    for name, x in zip(values, inputs):
        source, terms = (x.space, x.terms) if isinstance(x, Result) else x
        images[Generator(name)] = as_one_fraction(space, transfer(terms, source, space))
    composer = _Composer(result.space, space, images)
    try:
        return own, images, composer.sum(result.terms)
    except ZeroDenominatorError:
        pass
    try:
        return own, images, composer.sum(as_one_fraction(result.space, result.terms))
    except ZeroDenominatorError:
        shown = {k: "a decomposition" if isinstance(v, Placed) else v for k, v in values.items()}
        where = ", ".join(f"{name} = {value}" for name, value in shown.items())
        raise ZeroDenominatorError(f"a denominator is zero at {where}") from None


class _Composer:
    """A polynomial is made homogeneous in each generator, so that fractions can be put in."""

    def __init__(self, source: Space, target: Space, images: _Images) -> None:
        self._source, self._target = source, target
        ring = target.ring
        self._tops, self._bottoms = list(ring.gens), [ring.one] * len(ring.gens)
        for g, terms in images.items():
            powers, f = next(iter(terms.items()), (ONE, ring.zero))
            self._tops[target.index[g]] = f
            self._bottoms[target.index[g]] = prod((q.poly**e for q, e in powers), start=ring.one)
        names = [f"t{i}" for i in range(2 * len(ring.gens))]
        self._wide = FlintRing(names, "lex", ring.characteristic)

    def sum(self, terms: Sum) -> Sum:
        poles = {q: self._pieces(q.poly) for q in highest_powers(terms)}
        products = (
            [*self._pieces(f), *((g, -k * e) for q, e in powers for g, k in poles[q])]
            for powers, f in terms.items()
        )
        return add(*(from_product(self._target, pieces) for pieces in products))

    def _pieces(self, f: FlintPoly) -> list[tuple[FlintPoly, int]]:
        space = self._target
        f = move(f, self._source, space, {})
        degrees = [max(int(d), 0) for d in f.degrees()]
        homogeneous = self._wide.from_terms(
            ((*m, *(d - e for d, e in zip(degrees, m))), c) for m, c in space.ring.terms(f)
        )
        top = homogeneous.compose(*self._tops, *self._bottoms, ctx=space.ring.context)
        return [(space.reduce(top), 1), *((g, -d) for g, d in zip(self._bottoms, degrees) if d)]
