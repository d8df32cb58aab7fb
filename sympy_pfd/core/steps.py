"""The four steps of arXiv:2008.13194, section 3. Each rewrites one term, or returns None."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from .algebra import Algebra
from .ideals import Ideal
from .protocols import Poly, Tagged, grevlex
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
    if relation is None:
        return None
    return apply_relation(algebra, relation, factors, denominator, f)


def apply_relation(
    algebra: Algebra, relation: Tagged, factors: Sequence[Factor], denominator: Denominator, f: Poly
) -> Rewrite:
    """Solve the relation for its grevlex-minimal term. With another choice the loop may not end."""
    ring = algebra.ring
    least = min(map(sum, relation))
    alpha = min([beta for beta in relation if sum(beta) == least], key=grevlex)
    if relation[alpha] != ring.one:
        relation = {beta: ring.exact_quotient(c, relation[alpha]) for beta, c in relation.items()}
    results: Sum = {}
    given = dict(denominator)
    lifted = [(q, given.get(q, 0) + a) for q, a in zip(factors, alpha)]
    others = [power for power in denominator if power[0] not in factors]
    for beta, c in relation.items():
        if beta == alpha:
            continue
        powers, numerator = list(others), -c * f
        for (q, e), b in zip(lifted, beta):
            if e > b:
                powers.append((q, e - b))
            elif e < b:
                numerator = numerator * q.poly ** (b - e)
        add_term(results, frozenset(powers), numerator)
    return Rewrite("dependence", {denominator: f}, results, factors, relation=relation)
