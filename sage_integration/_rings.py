"""Elements of Sage's polynomial rings and their fraction fields, to and from flat sums."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from math import lcm, prod
from typing import Any

from sage.rings.fraction_field import FractionField_generic
from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.polynomial.multi_polynomial_ring_base import MPolynomialRing_base

from sympy_pfd.backends.polynomial import FlintPoly
from sympy_pfd.backends.singular import load_sage, rational
from sympy_pfd.core.protocols import Monomial
from sympy_pfd.core.sums import Factor
from sympy_pfd.errors import InputError, OptionError
from sympy_pfd.options import MatrixOrder, Order
from sympy_pfd.rational.evaluation import from_product
from sympy_pfd.rational.generators import NUMBER, Generator
from sympy_pfd.rational.reading import FlatInput
from sympy_pfd.rational.space import Space, get_space, move

from ._orders import order_of

sage = load_sage()


def polynomial_ring_of(parent: Any) -> Any:
    """Return the polynomial ring that `parent` is, or is the fraction field of; else None."""
    ring = parent.ring() if isinstance(parent, FractionField_generic) else parent
    is_univariate = any(c.__name__.startswith("PolynomialRing_gen") for c in type(ring).__mro__)
    return ring if is_univariate or isinstance(ring, MPolynomialRing_base) else None


class RingConverter:
    """For K[x, ...], where K may hold parameters over Q, a number field or a finite field."""

    def __init__(self, ring: Any, gens: Sequence[Any], order: Order | MatrixOrder | None) -> None:
        self.ring = ring
        self._inner = polynomial_ring_of(ring.base_ring())
        self._numbers = (self._inner or ring).base_ring()
        names = [*ring.variable_names(), *(self._inner.variable_names() if self._inner else ())]
        generators = tuple(map(Generator, names))
        number = self._number_generator()
        unknown = [gen for gen in gens if str(gen) not in ring.variable_names()]
        if unknown or len({*names, *(g.text for g in number)}) < len(names) + len(number):
            raise OptionError(
                f"the generators must be distinct variables of {ring}, not {unknown or names}"
            )
        chosen = [names.index(str(gen)) for gen in gens] or list(range(ring.ngens()))
        self.variables = [generators[i] for i in chosen]
        self.order = order or order_of(ring, chosen)
        self.characteristic = int(ring.characteristic())
        size = ring.ngens()
        self._space = get_space(
            generators[:size], generators[size:], number, self.order, self.characteristic
        )

    def _number_generator(self) -> tuple[Generator, ...]:
        """Check the coefficients, and return the primitive element if there is one."""
        field = self._numbers
        self._absolute = None
        if not field.is_exact():
            raise InputError(f"the coefficients must be exact, and those of {field} are not")
        if not field.is_integral_domain():
            raise InputError(f"the coefficients must form an integral domain, unlike {field}")
        finite = bool(field.characteristic()) and field.is_finite()
        if field in (sage.ZZ, sage.QQ) or (finite and field.order() == field.characteristic()):
            return ()
        if not finite and not (hasattr(field, "absolute_field") and field.is_field()):
            raise InputError(
                "the coefficients must be ZZ, QQ, a finite field or a number field, or rational "
                f"functions over one of these, not {field}"
            )
        self._absolute = field if finite or field.is_absolute() else field.absolute_field("alpha")
        minimal = self._absolute.modulus() if finite else self._absolute.polynomial().monic()
        pairs = tuple((int(c.p), int(c.q)) for c in map(rational, minimal.list()))
        return (Generator(self._absolute.variable_name(), NUMBER, None, pairs),)

    def literal(self, powers: Iterable[tuple[Any, int]]) -> FlatInput:
        """Convert a product of powers of ring elements or fractions."""
        pieces = []
        for element, e in powers:
            if (
                isinstance(element.parent(), FractionField_generic)
                and element.parent().ring() is self.ring
            ):
                sides = [(element.numerator(), e), (element.denominator(), -e)]
            else:
                sides = [(self._coerce(element), e)]
            for f, k in sides:
                top, bottom = self._flat(f)
                pieces += [(top, k), (bottom, -k)]
        return self._space, from_product(self._space, pieces)

    def _coerce(self, element: Any) -> Any:
        for ring in (self.ring, self._over_field):
            try:
                return ring(element)
            except (TypeError, ValueError):
                continue
        raise InputError(f"{element} is not an element of {self.ring}")

    @cached_property
    def _over_field(self) -> Any:
        return self.ring.change_ring(self.ring.base_ring().fraction_field())

    def _flat(self, f: Any) -> tuple[FlintPoly, FlintPoly]:
        """Return a numerator, and a denominator in the parameters."""
        flat = self._space.ring
        if self._inner is None:
            return flat.from_terms(self._terms(f)), flat.one
        fractions = self._inner.fraction_field()
        coefficients = [(m, fractions(c)) for m, c in _items(f)]
        top, bottom = flat.zero, flat.one
        for monomial, c in coefficients:
            g = flat.from_terms((monomial + m, a) for m, a in self._terms(c.numerator()))
            padding = (0,) * len(monomial)
            h = flat.from_terms((padding + m, a) for m, a in self._terms(c.denominator()))
            shared = bottom.gcd(h)
            top, bottom = top * (h / shared) + g * (bottom / shared), bottom * (h / shared)
        return top, bottom

    def _terms(self, f: Any) -> Iterable[tuple[Monomial, Any]]:
        if self._absolute is None:
            return ((m, rational(c)) for m, c in _items(f))
        relative = self._absolute is not self._numbers
        convert = self._absolute.structure()[1] if relative else self._absolute
        return (
            ((*m, k), rational(a))
            for m, c in _items(f)
            for k, a in enumerate(convert(c).polynomial().list())
            if a
        )

    def element(
        self, space: Space, f: FlintPoly, powers: Sequence[tuple[Factor, int]], parent: Any
    ) -> Any:
        """Return f over the powers as an element of `parent`."""
        bottom = prod((q.poly**e for q, e in powers), start=space.ring.one)
        if self._numbers is sage.ZZ:
            scale = lcm(*(int(c.q) for g in (f, bottom) for c in g.coeffs()))
            f, bottom = f * scale, bottom * scale
        top, bottom = (self._polynomial(move(g, space, self._space, {})) for g in (f, bottom))
        if not isinstance(parent, FractionField_generic):
            return parent(top if bottom == 1 else top / bottom)
        if self._inner is None and parent._element_class is FractionFieldElement:
            return FractionFieldElement(parent, top, bottom, coerce=False, reduce=False)
        return parent(top, bottom)

    def _polynomial(self, f: FlintPoly) -> Any:
        size, numbers = self.ring.ngens(), self._numbers
        prime = numbers if self._absolute is None else self._absolute.prime_subfield()
        scalars: dict[Monomial, Any] = {}
        for monomial, c in self._space.ring.terms(f):
            scalar = prime(int(c.p)) if c.q == 1 else prime(int(c.p)) / int(c.q)
            if self._absolute is not None:
                monomial, scalar = monomial[:-1], scalar * self._root ** monomial[-1]
            scalars[monomial] = scalars[monomial] + scalar if monomial in scalars else scalar
        if self._inner is None:
            return _build(self.ring, scalars)
        grouped: dict[Monomial, dict[Monomial, Any]] = {}
        for monomial, scalar in scalars.items():
            grouped.setdefault(monomial[:size], {})[monomial[size:]] = scalar
        base = self.ring.base_ring()
        return _build(self.ring, {m: base(_build(self._inner, c)) for m, c in grouped.items()})

    @cached_property
    def _root(self) -> Any:
        assert self._absolute is not None
        root = self._absolute.gen()
        return root if self._absolute is self._numbers else self._absolute.structure()[0](root)


def _items(f: Any) -> Iterable[tuple[Monomial, Any]]:
    if not isinstance(f.parent(), MPolynomialRing_base):
        return (((int(e),), c) for e, c in f.dict().items())
    if type(f).__name__ == "MPolynomial_libsingular":
        return f.iterator_exp_coeff(as_ETuples=False)
    return ((tuple(m), c) for m, c in f.dict().items())


def _build(ring: Any, terms: dict[Monomial, Any]) -> Any:
    multivariate = isinstance(ring, MPolynomialRing_base)
    return ring(terms if multivariate else {m[0]: c for m, c in terms.items()})
