"""Algebraic dependence of a few polynomials."""

from collections.abc import Sequence

from .protocols import IdealEngine, Poly, Ring, Tagged, grevlex
from .sums import Factor


class Relation:
    """poly(factors) = 0, solved for its grevlex-minimal term: with another the loop may not end.

    1 is the sum of the `parts`, each a constant and the powers of factors that divide it.
    """

    def __init__(self, ring: Ring, factors: Sequence[Factor], poly: Tagged) -> None:
        alpha = min(poly, key=grevlex)
        self.factors = factors
        self.poly = {beta: ring.exact_quotient(c, poly[alpha]) for beta, c in poly.items()}
        self.parts = [
            (-c, [(q, a - b) for q, a, b in zip(factors, alpha, beta) if a != b])
            for beta, c in self.poly.items()
            if beta != alpha
        ]


def annihilator(ring: Ring, engine: IdealEngine, polys: Sequence[Poly]) -> Tagged | None:
    """Return a nonzero p with p(polys) = 0, or None if they are independent.

    p is the relation of the shortest dependent prefix, which is unique up to a constant.
    Full rank of the Jacobian proves independence. The converse fails in characteristic p, where
    x^p has derivative 0, so there elimination has the last word.
    """
    used = [j for j, degrees in enumerate(zip(*map(ring.degrees, polys))) if any(degrees)]
    jacobian = [[ring.derivative(q, j) for j in used] for q in polys]
    if _independent_rows(ring, jacobian):
        return None
    for size in range(2, len(polys) + 1):
        chosen = list(range(size))
        if size < len(polys) and _independent_rows(ring, jacobian[:size]):
            continue
        if not ring.characteristic:
            for i in range(size - 1):
                rest = [j for j in chosen if j != i]
                if not _independent_rows(ring, [jacobian[j] for j in rest]):
                    chosen = rest
        relation = engine.relation([polys[i] for i in chosen])
        if relation is not None:
            return {
                tuple([dict(zip(chosen, tag)).get(i, 0) for i in range(len(polys))]): c
                for tag, c in relation.items()
            }
    return None


def _independent_rows(ring: Ring, rows: list[list[Poly]]) -> bool:
    """Test for full row rank by Bareiss's fraction-free elimination."""
    if len(rows) > len(rows[0]):
        return False
    previous = None
    while True:
        top, *rows = rows
        column = next((j for j, entry in enumerate(top) if entry), None)
        if column is None or not rows:
            return column is not None
        pivot, others = top[column], [j for j in range(len(top)) if j != column]
        if len(rows) == 1:
            return any(pivot * rows[0][j] - rows[0][column] * top[j] for j in others)
        rows = [[pivot * row[j] - row[column] * top[j] for j in others] for row in rows]
        if previous:
            rows = [[ring.exact_quotient(entry, previous) for entry in row] for row in rows]
        previous = pivot
