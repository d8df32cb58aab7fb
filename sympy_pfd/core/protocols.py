"""What the algorithms need from a backend: a polynomial ring and an ideal engine."""

from collections.abc import Callable, Sequence
from functools import cache
from operator import mul
from typing import TYPE_CHECKING, Any, Protocol, Self, TypeAlias, TypeVar


class Poly(Protocol):
    """A backend's own polynomial: all that the core does with one without asking its ring.

    It is false when zero. Field elements travel as constant polynomials, so the core never sees a
    coefficient type.
    """

    def __add__(self, other: Self, /) -> Self: ...

    def __sub__(self, other: Self, /) -> Self: ...

    def __mul__(self, other: Self, /) -> Self: ...

    def __pow__(self, exponent: int, /) -> Self: ...

    def __neg__(self) -> Self: ...

    def __bool__(self) -> bool: ...


# The polynomials of one backend. `Ring` and `Sum` without an argument are those of any backend.
if TYPE_CHECKING:
    import typing_extensions

    P = typing_extensions.TypeVar("P", bound=Poly, default=Any)
else:
    P = TypeVar("P", bound=Poly)
Monomial: TypeAlias = tuple[int, ...]
# A polynomial in extra variables, as {their exponents: coefficient in the ring}.
# With unit vectors as exponents it is an element of a free module.
Tagged: TypeAlias = dict[Monomial, Any]


def grevlex(monomial: Monomial) -> tuple[int, ...]:
    return (sum(monomial), *[-e for e in reversed(monomial)])


def grlex(monomial: Monomial) -> tuple[int, ...]:
    return (sum(monomial), *monomial)


MONOMIAL_ORDERS: dict[str, Callable[[Monomial], tuple[int, ...]]] = {
    "grevlex": grevlex,
    "grlex": grlex,
    "lex": tuple,
}
# Any other global order is named by its weight matrix, such as "matrix:2,3;0,-1".
MATRIX_ORDER = "matrix:"


def order_matrix(order: str) -> list[list[int]]:
    return [list(map(int, row.split(","))) for row in order.removeprefix(MATRIX_ORDER).split(";")]


@cache
def monomial_key(order: str) -> Callable[[Monomial], tuple[int, ...]]:
    if order in MONOMIAL_ORDERS:
        return MONOMIAL_ORDERS[order]
    rows = order_matrix(order)
    return lambda monomial: tuple([sum(map(mul, row, monomial)) for row in rows])


class Ring(Protocol[P]):
    """Polynomials over a field, with a monomial order that `monomial_key` knows."""

    order: str
    characteristic: int
    gens: Sequence[P]
    zero: P
    one: P

    def divmod(self, f: P, g: P) -> tuple[P, P]:
        """Return quotient and remainder; g's leading monomial divides no term of the latter."""

    def quotient(self, f: P, g: P) -> P | None:
        """Return f/g, or None if the division is not exact."""

    def exact_quotient(self, f: P, g: P) -> P:
        """Return f/g, where g is known to divide f."""
        quotient = self.quotient(f, g)
        assert quotient is not None
        return quotient

    def total_degree(self, f: P) -> int:
        """Return the total degree, and -1 for zero."""

    def degrees(self, f: P) -> Monomial: ...

    def length(self, f: P) -> int:
        """Return the number of terms."""

    def leading_monomial(self, f: P) -> Monomial: ...

    def leading_coefficient(self, f: P) -> P: ...

    def monomial(self, exponents: Monomial) -> P: ...

    def derivative(self, f: P, variable: int) -> P: ...

    def substitute(self, f: P, values: dict[int, int]) -> P:
        """Put integers in for some variables."""

    def factor(self, f: P) -> list[tuple[P, int]]:
        """Return the irreducible factors with their multiplicities, up to a constant."""


class IdealEngine(Protocol):
    """Groebner computations on a few small polynomials q_1, ..., q_m of one ring.

    Bases need not be reduced: the core makes every answer unique by normal forms.
    The orders are those of `tagged`.
    """

    def cofactor_basis(self, polys: Sequence[Poly]) -> list[Tagged]:
        """Return a basis, in `module_order`, of all (g, c_1, ..., c_m) with g = sum c_i q_i.

        Its rows with g != 0 hold a basis of the ideal, and the rest a basis of the syzygies.
        """

    def relation(self, polys: Sequence[Poly]) -> Tagged | None:
        """Return the irreducible p with p(q_1, ..., q_m) = 0, or None if there is none.

        q_1, ..., q_(m-1) must be algebraically independent, so p is unique up to a constant.
        """

    def localization(self, polys: Sequence[Poly]) -> list[Tagged]:
        """Return a basis of the ideal of all 1 - q_i t_i, in `localization_order`."""
