"""Buchberger's algorithm without syzygies, against SymPy's."""

import random

import pytest
import sympy
from oracle import BACKENDS, random_polynomial, same_value, violations
from sympy.abc import a, x, y, z

from sympy_pfd import decompose
from sympy_pfd.backends.flint import FlintRing
from sympy_pfd.core import small_ideals
from sympy_pfd.core.small_ideals import NotSmall, SmallIdeal


@pytest.mark.parametrize(("order", "p"), [("grevlex", 0), ("lex", 0), ("grlex", 7)])
def test_the_basis_is_sympys_and_the_cofactors_are_right(order, p):
    rng, ring, compared = random.Random(0), FlintRing("xyz", order, p), 0

    def flat(f):
        return ring.read(str(f).replace("**", "^"))

    for _ in range(60):
        given = [random_polynomial(rng, [x, y, z], 2, 3) for _ in range(rng.randint(2, 4))]
        polys, f = list(map(flat, given)), flat(random_polynomial(rng, [x, y, z], 5, 6))
        try:
            ideal = SmallIdeal(ring, polys)
        except NotSmall:
            continue
        domain = {"modulus": p} if p else {"field": True}
        expected = sympy.groebner(given, x, y, z, order=order, **domain).exprs
        assert sorted(map(str, ideal.basis)) == sorted(str(flat(g)) for g in expected)
        remainder, cofactors = ideal.divide(f)
        assert remainder + sum(b * q for b, q in zip(cofactors, polys)) == f
        assert not any(divmod(remainder, g)[0] for g in ideal.basis)
        compared += 1
    assert compared > 50


@pytest.mark.parametrize("most", [0, 2, 16])
@pytest.mark.parametrize("seed", range(4))
def test_three_nonlinear_factors_on_every_backend(seed, most, monkeypatch):
    monkeypatch.setattr(small_ideals, "_MAX_NEW_ELEMENTS", most)
    rng, own = random.Random(seed), sympy.Symbol(f"y{most}")  # a ring with an empty cache
    factors = [x * own + (a if seed % 2 else 2), x**2 + own, own**2 - rng.randint(1, 3) * x]
    f = random_polynomial(rng, [x, own], 4, 4) / sympy.Mul(*factors)
    results = [decompose(f, x, own, backend=backend) for backend in BACKENDS]
    assert len(set(map(str, results))) == 1
    assert same_value(results[0].as_expr(), f)
    assert not violations(results[0])
