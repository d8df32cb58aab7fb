"""The four steps of arXiv:2008.13194, section 3. Each rewrites one term, or returns None."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from .algebra import Algebra
from .dependence import Relation
from .ideals import Ideal
from .protocols import Poly, Tagged
from .sums import Denominator, Factor, Sum, add_term, denominator_of


@dataclass
class Rewrite:
    """One step: `term` equals the sum of `results`, by the certificate in the other fields.

    The cofactors and the relation's variables go with `factors`, in that order.
    """

    kind: str
    term: Sum
    results: Sum
    factors: Sequence[Factor] = ()
    ideal: Ideal | None = None
    cofactors: Sequence[Poly] = ()
    remainder: Poly | None = None
    relation: Tagged = field(default_factory=dict)


def nullstellensatz_step(
    algebra: Algebra, factors: Sequence[Factor], denominator: Denominator, f: Poly
) -> Rewrite | None:
    """Algorithm 1: if the factors have no common zero, multiply by 1 = sum h_i q_i^e_i."""
    one = algebra.ring.one
    if algebra.ideal([(q, 1) for q in factors]).divide(one)[0]:
        return None
    powers = dict(denominator)
    ideal = algebra.ideal([(q, powers[q]) for q in factors])
    cofactors = ideal.divide(one)[1]
    results = {denominator - {(q, powers[q])}: f * h for q, h in zip(factors, cofactors) if h}
    return Rewrite("nullstellensatz", {denominator: f}, results, factors, ideal, cofactors)


def short_numerator_step(
    algebra: Algebra, factors: Sequence[Factor], denominator: Denominator, f: Poly
) -> Rewrite | None:
    """Algorithm 4: the numerator step, but only if it leaves no remainder."""
    step = numerator_step(algebra, factors, denominator, f)
    if step is None or step.remainder:
        return None
    step.kind = "short numerator"
    return step


def numerator_step(
    algebra: Algebra, factors: Sequence[Factor], denominator: Denominator, f: Poly
) -> Rewrite | None:
    """Algorithm 3: write f = r + sum b_i q_i with r reduced, and cancel each q_i."""
    return divide_numerator(algebra.ideal([(q, 1) for q in factors]), factors, denominator, f)


def divide_numerator(
    ideal: Ideal, factors: Sequence[Factor], denominator: Denominator, f: Poly
) -> Rewrite | None:
    remainder, cofactors = ideal.divide(f)
    if remainder == f:
        return None
    powers = dict(denominator)
    results = {denominator: remainder} if remainder else {}
    for q, b in zip(factors, cofactors):
        if b:
            results[denominator_of({**powers, q: powers[q] - 1})] = b
    return Rewrite("numerator", {denominator: f}, results, factors, ideal, cofactors, remainder)


def dependence_step(
    algebra: Algebra, factors: Sequence[Factor], denominator: Denominator, f: Poly
) -> Rewrite | None:
    """Algorithm 2 in its simplified form, with a relation among the q_i and not their powers."""
    relation = algebra.relation(factors)
    return None if relation is None else apply_relation(relation, denominator, f)


def apply_relation(relation: Relation, denominator: Denominator, f: Poly) -> Rewrite:
    results: Sum = {}
    given = dict(denominator)
    for c, shifts in relation.parts:
        powers, numerator = given.copy(), c * f
        for q, shift in shifts:
            e = powers.pop(q, 0) + shift
            if e > 0:
                powers[q] = e
            elif e:
                numerator = numerator * q.poly**-e
        add_term(results, frozenset(powers.items()), numerator)
    return Rewrite(
        "dependence", {denominator: f}, results, relation.factors, relation=relation.poly
    )
