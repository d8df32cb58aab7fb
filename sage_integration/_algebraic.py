"""QQbar and AA, through a number field inside them that grows as it has to."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from math import comb
from typing import Any

from sympy_pfd.backends.singular import rational
from sympy_pfd.errors import LimitError
from sympy_pfd.rational.generators import NUMBER, Generator
from sympy_pfd.rational.limits import MAX_FIELD_DEGREE

from ._numbers import Numbers, root_of, sage, scalar

# A splitting field has degree up to n!, and this admits every quartic.
MAX_SPLITTING_DEGREE = 24


class Algebraic(Numbers):
    """The field that one element of QQbar or AA generates."""

    def __init__(self, root: Any, name: str = "alpha") -> None:
        super().__init__(root.parent())
        minimal = root.minpoly()
        self.degree = int(minimal.degree())
        if self.degree == 2:  # a square root prints as itself, and needs no name
            square = minimal.discriminant().squarefree_part()
            root = self.field(square).sqrt()
            minimal = root.minpoly()
            self.generators = (_generator(root),)
        elif self.degree > 2:
            self.generators = (root_of(minimal, name),)
        self.root = root
        self._subfield = sage.NumberField(minimal, "a")
        self._embed = self._subfield.hom([root], self.field, check=False)

    @cached_property
    def exported(self) -> Generator:
        """The number as SymPy knows it. This is put off, since SymPy isolates roots slowly."""
        return _generator(self.root)

    def coordinates(self, c: Any) -> Sequence[Any]:
        return list(map(rational, self._find(c).polynomial().list()))

    def number(self, coordinates: Mapping[int, Any]) -> Any:
        a = self._subfield.gen()
        c: Any = sum(scalar(sage.QQ, c) * a**k for k, c in coordinates.items())
        return self.field(sage.QQ(c)) if c.is_rational() else self._embed(c)

    def including(self, numbers: Iterable[Any]) -> "Algebraic":
        """Return a field that has these numbers too; this very one if it will do."""
        found = self
        for c in numbers:
            if found._find(c) is None:
                subfield, _, embed = sage.number_field_elements_from_algebraics(
                    [found.root, c], minimal=True, same_field=True
                )
                if subfield.degree() > MAX_FIELD_DEGREE:
                    raise LimitError(
                        f"the field of the coefficients passes the limit of degree "
                        f"{MAX_FIELD_DEGREE}"
                    )
                found = Algebraic(self.field(embed(subfield.gen())))
        return found

    def splitting(self, coefficients: Sequence[Any]) -> "Algebraic":
        """Return a field where a polynomial factors as over `field`, or this one if it is large."""
        found = self
        while True:
            f = found._subfield["t"](list(map(found._find, coefficients)))
            for q in (q for q, _ in f.factor() if q.degree() > 1):
                if found.degree * q.degree() > MAX_SPLITTING_DEGREE and not found._is_prime(q):
                    return self
                piece = min((p for p, _ in found._embedded(q).factor()), key=lambda p: p.degree())
                if piece.degree() < q.degree():
                    if found.degree * comb(q.degree(), piece.degree()) > MAX_SPLITTING_DEGREE:
                        return self
                    found = found.including(piece.list())
                    break
            else:
                return found

    def _is_prime(self, q: Any) -> bool:
        """Say whether a nonlinear polynomial is irreducible over `field`."""
        real = self.field is not sage.QQbar
        return bool(real and q.degree() == 2 and self._embed(q.discriminant()) < 0)

    def _embedded(self, q: Any) -> Any:
        return self.field["t"](list(map(self._embed, q.list())))

    def _find(self, c: Any) -> Any:
        """Return c as an element of the number field, or None."""
        minimal = c.minpoly()
        if minimal.degree() == 1:
            return self._subfield(-minimal[0])
        if self.degree % minimal.degree():
            return None
        roots = minimal.roots(self._subfield, multiplicities=False)
        return next((r for r in roots if self._embed(r) == c), None)


def _generator(c: Any) -> Generator:
    from sympy_pfd.expressions.reader import generator_of

    return generator_of(as_sympy_number(c), NUMBER)


def as_sympy_number(c: Any) -> Any:
    """Return an algebraic number of Sage's as the SymPy root of its minimal polynomial."""
    import sympy

    c = sage.QQbar(c)
    minimal = c.minpoly()
    integers = list(map(int, reversed((minimal * minimal.denominator()).list())))
    poly = sympy.Poly(integers, sympy.Symbol("t"))
    conjugates = minimal.roots(sage.QQbar, multiplicities=False)
    if c.imag() == 0:
        index = sum(r.imag() == 0 and r != c and r.real() < c.real() for r in conjugates)
        return sympy.rootof(poly, int(index))
    # SymPy's order of the other roots is not Sage's. They are told apart by their distance.
    gap = min(abs(sage.RealField(53)(abs(r - c))) for r in conjugates if r != c)
    step = sympy.Rational(1, int((6 / gap).ceil()))
    for index in range(sum(r.imag() == 0 for r in conjugates), len(conjugates)):
        near = sympy.CRootOf(poly, index, radicals=False)
        scale, root = near.as_coeff_Mul()  # SymPy may rescale the polynomial
        parts = (scale * root.eval_rational(step / abs(scale), step / abs(scale))).as_real_imag()
        real, imaginary = (sage.QQ((part.p, part.q)) for part in parts)
        if sage.RealField(53)(abs(c - real - imaginary * sage.QQbar.gen())) < gap / 2:
            return sympy.rootof(poly, index)
    raise AssertionError(f"SymPy has no root near {c}")
