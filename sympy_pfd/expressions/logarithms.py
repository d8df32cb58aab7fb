"""The integral of f/q for an irreducible q of higher degree than f, as a textbook writes it."""

from math import gcd
from typing import Any

import sympy

from .roots import Coefficients, in_radicals, square_root, sum_over_roots, value

_Terms = list[tuple[Any, Any]]  # (a coefficient, a function)


def logarithmic_part(f: Coefficients, q: Coefficients, residue: Coefficients, x: Any) -> _Terms:
    """`residue` is the polynomial that gives the residue at each root of q."""
    step = gcd(*(k for k, c in enumerate(q) if c != 0), *(k for k, c in enumerate(f, 1) if c != 0))
    if step > 1 and len(q) == 2 * step + 1:  # substitute u = x^step
        top = [c / step for c in f[step - 1 :: step]]
        return _quadratic(top, q[::step], x**step)
    if len(q) == 3:
        return _quadratic(f, q, x)
    is_real = all(c.is_number and c.is_real for c in (*q, *residue))
    if is_real and (terms := _in_real_terms(q, residue, x) or _with_two_residues(f, q, residue, x)):
        return terms
    total = sum_over_roots(q, [residue], lambda root, values: values[0] * sympy.log(x - root))
    return [(sympy.S.One, term) for term in sympy.Add.make_args(total)]


def _quadratic(f: Coefficients, q: Coefficients, x: Any) -> _Terms:
    (n, m), (c, b, a) = [*f, sympy.S.Zero][:2], q
    terms = [(sympy.factor(m / (2 * a)), sympy.log(value(q, x)))]
    rest, gap = sympy.factor(n - m * b / (2 * a)), sympy.factor(4 * a * c - b**2)
    line = 2 * a * x + b
    if gap.is_negative or (not gap.is_positive and gap.is_Mul and gap.could_extract_minus_sign()):
        root = square_root(-gap)
        logs = [sympy.log(sympy.factor_terms(line + s * root).as_coeff_Mul()[1]) for s in (-1, 1)]
        return [*terms, (rest / root, logs[0]), (-rest / root, logs[1])]
    root = square_root(gap)
    return [*terms, (2 * rest / root, sympy.atan(sympy.factor_terms(line) / root))]


def _in_real_terms(q: Coefficients, residue: Coefficients, x: Any) -> _Terms:
    """Two conjugate roots give a logarithm and an arctangent."""
    terms = []
    for root, (c,) in in_radicals(q, [residue]):
        (u, v), (real, imaginary) = (map(sympy.expand, z.as_real_imag()) for z in (root, c))
        if sympy.Tuple(u, v, real, imaginary).has(sympy.atan, sympy.atan2, sympy.re, sympy.im):
            return []
        if v.is_zero:
            terms.append((real, sympy.log(x - u)))
        elif v.is_positive:
            terms.append((real, sympy.log(sympy.expand((x - u) ** 2 + v**2))))
            terms.append((-2 * imaginary, sympy.atan(sympy.expand(sympy.radsimp(1 / v) * (x - u)))))
        elif not v.is_negative:
            return []
    return terms


def _with_two_residues(f: Coefficients, q: Coefficients, residue: Coefficients, x: Any) -> _Terms:
    """If the residues are the roots of a quadratic, no `RootSum` is needed, and SymPy finds how."""
    if not all(c.is_Rational for c in (*f, *q)):
        return []
    bottom, c = (sympy.Poly(value(g, x), x) for g in (q, residue))
    square = (c**2).rem(bottom)
    if not square.rem(c).is_ground or square.degree() > c.degree():
        return []
    from sympy.integrals.rationaltools import ratint

    integrand = value(f, x) / value(q, x)
    total = ratint(integrand, x, real=True)
    is_right = sympy.simplify(total.diff(x) - integrand) == 0  # `ratint` is known to drop terms
    return [(sympy.S.One, term) for term in sympy.Add.make_args(total)] if is_right else []
