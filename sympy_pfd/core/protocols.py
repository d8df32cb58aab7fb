"""What the algorithms need from a backend: a polynomial ring and an ideal engine."""

from collections.abc import Callable, Sequence
from functools import cache
from operator import mul
from typing import Any, Protocol, TypeAlias

# A backend's own polynomial. It supports + - * == and integer powers, and is false when zero.
# Field elements travel as constant polynomials, so the core never sees a coefficient type.
Poly: TypeAlias = Any
Monomial: TypeAlias = tuple[int, ...]
# A polynomial in extra variables, as {their exponents: coefficient in the ring}.
# With unit vectors as exponents it is an element of a free module.
Tagged: TypeAlias = dict[Monomial, Poly]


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


class Ring(Protocol):
    """Polynomials over a field, with a monomial order that `monomial_key` knows."""

    order: str
    characteristic: int
    gens: Sequence[Poly]
    zero: Poly
    one: Poly

    def divmod(self, f: Poly, g: Poly) -> tuple[Poly, Poly]:
        """Return quotient and remainder; g's leading monomial divides no term of the latter."""

    def quotient(self, f: Poly, g: Poly) -> Poly | None:
        """Return f/g, or None if the division is not exact."""

    def total_degree(self, f: Poly) -> int:
        """Return the total degree, and -1 for zero."""

    def degrees(self, f: Poly) -> Monomial: ...

    def length(self, f: Poly) -> int:
        """Return the number of terms."""

    def leading_monomial(self, f: Poly) -> Monomial: ...

    def leading_coefficient(self, f: Poly) -> Poly: ...

    def monomial(self, exponents: Monomial) -> Poly: ...

    def derivative(self, f: Poly, variable: int) -> Poly: ...

    def substitute(self, f: Poly, values: dict[int, int]) -> Poly:
        """Put integers in for some variables."""

    def factor(self, f: Poly) -> list[tuple[Poly, int]]:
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
