"""Sage's coefficients as rational coordinates in the powers of one number, and back."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

from flint import fmpq
from sage.rings import abc

from sympy_pfd.backends.singular import load_sage, rational
from sympy_pfd.errors import InputError, LimitError
from sympy_pfd.rational.generators import NUMBER, Generator
from sympy_pfd.rational.limits import MAX_EXPONENT

sage = load_sage()


class Numbers:
    """ZZ, QQ or GF(p), and the base of the other fields."""

    generators: tuple[Generator, ...] = ()  # the number, if there is one
    root: Any = None  # its value in `field`
    digits = 0  # of floats

    def __init__(self, field: Any) -> None:
        self.field = field

    def coordinates(self, c: Any) -> Sequence[Any]:
        return [rational(c)]

    def number(self, coordinates: Mapping[int, Any]) -> Any:
        return scalar(self.field, coordinates[0])


class Extension(Numbers):
    """A number field or GF(p^n)."""

    def __init__(self, field: Any) -> None:
        super().__init__(field)
        finite = bool(field.characteristic())
        absolute = field if finite or field.is_absolute() else field.absolute_field("alpha")
        self._prime = absolute.prime_subfield()
        self._to_absolute = field if absolute is field else absolute.structure()[1]
        self.root = field.gen() if absolute is field else absolute.structure()[0](absolute.gen())
        minimal = absolute.modulus() if finite else absolute.polynomial().monic()
        self.generators = (root_of(minimal, absolute.variable_name()),)

    def coordinates(self, c: Any) -> Sequence[Any]:
        return list(map(rational, self._to_absolute(c).polynomial().list()))

    def number(self, coordinates: Mapping[int, Any]) -> Any:
        return sum(scalar(self._prime, c) * self.root**k for k, c in coordinates.items())


class Floats(Numbers):
    """Real or complex floats, each read as the decimal that it prints as."""

    def __init__(self, field: Any) -> None:
        super().__init__(field)
        self.digits = max(round(int(field.precision()) / 3.3219280948873626) - 1, 1)  # as in SymPy
        if isinstance(field, abc.ComplexField | abc.ComplexDoubleField):
            import sympy

            self.root = field.gen()
            self.generators = (Generator("I", NUMBER, sympy.I),)

    def coordinates(self, c: Any) -> Sequence[Any]:
        if c.parent() is sage.QQ:
            return [rational(c)]
        return [_decimal(c.real()), _decimal(c.imag())] if self.generators else [_decimal(c)]

    def number(self, coordinates: Mapping[int, Any]) -> Any:
        real, imaginary = (scalar(sage.QQ, coordinates.get(k, fmpq(0))) for k in (0, 1))
        return self.field(real, imaginary) if self.generators else self.field(real)


def numbers_of(field: Any) -> Numbers:
    """Check the coefficients of a ring, and return their converter."""
    if isinstance(
        field, abc.RealField | abc.RealDoubleField | abc.ComplexField | abc.ComplexDoubleField
    ):
        return Floats(field)
    if isinstance(field, abc.AlgebraicField_common):
        from ._algebraic import Algebraic

        return Algebraic(field.one())
    if not field.is_exact():
        raise InputError(
            f"the coefficients must be exact or floats, and those of {field} are neither"
        )
    if not field.is_integral_domain():
        raise InputError(f"the coefficients must form an integral domain, unlike {field}")
    finite = bool(field.characteristic()) and field.is_finite()
    if field in (sage.ZZ, sage.QQ) or (finite and field.order() == field.characteristic()):
        return Numbers(field)
    if not finite and not (hasattr(field, "absolute_field") and field.is_field()):
        raise InputError(
            "the coefficients must be ZZ, QQ, a finite field, a number field, QQbar, AA or floats, "
            f"or rational functions over one of these, not {field}"
        )
    return Extension(field)


def root_of(minimal: Any, name: str) -> Generator:
    pairs = tuple((int(c.p), int(c.q)) for c in map(rational, minimal.list()))
    return Generator(name, NUMBER, None, pairs)


def scalar(prime: Any, c: Any) -> Any:
    return prime(int(c.p)) if c.q == 1 else prime(int(c.p)) / int(c.q)


def _decimal(c: Any) -> Any:
    if c.is_NaN() or c.is_infinity():
        raise InputError(f"only finite expressions can be decomposed, and this contains {c}")
    if c and abs(c.abs().log10()) > MAX_EXPONENT:
        raise LimitError(f"a float's exponent is above the limit of {MAX_EXPONENT:,}")
    return fmpq(*Decimal(repr(c)).as_integer_ratio())
