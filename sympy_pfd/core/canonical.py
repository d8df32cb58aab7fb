"""The unique form: the normal form modulo the ideal of all 1 - q_i t_i, where t_i stands for 1/q_i.

The order is that of Heller and von Manteuffel (arXiv:2101.08283): a block of the t_i above a block
of the variables. The t_i are in grevlex, with preferred factors smallest. For linear factors the
normal form is the no-broken-circuit basis with reduced numerators, and needs no Groebner basis.
"""

from collections.abc import Sequence

from .algebra import Algebra
from .auto import reduce_numerator
from .dependence import Relation
from .protocols import Poly
from .rewriting import Step, rewrite
from .steps import Rewrite, apply_relation, dependence_step
from .sums import Denominator, Factor, Sum, denominator_of
from .tagged import unit


def normal_form(
    algebra: Algebra, terms: Sum, factors: Sequence[Factor], trace: list[Rewrite] | None
) -> Sum:
    """Return the normal form of a sum whose denominators are made of `factors`."""
    numbering = factors[::-1]
    if all(q.degree == 1 for q in factors):
        steps: list[Step] = [reduce_numerator, dependence_step, _BrokenCircuitStep(factors)]
        return rewrite(algebra, terms, steps, numbering, trace, steps_add_factors=True)
    tagged = {tuple([dict(d).get(q, 0) for q in numbering]): f for d, f in terms.items()}
    reduced = algebra.localization(numbering).reduce(tagged)
    results = {denominator_of(dict(zip(numbering, tag))): f for tag, f in reduced.items()}
    if trace is not None and results != terms:
        trace.append(Rewrite("normal form", terms, results))
    return results


class _BrokenCircuitStep:
    """Bring in a listed factor that is a combination of less preferred factors of the term."""

    def __init__(self, listed: Sequence[Factor]) -> None:
        self._listed = listed
        self._place = {q: i for i, q in enumerate(listed)}

    def __call__(
        self, algebra: Algebra, factors: Sequence[Factor], denominator: Denominator, f: Poly
    ) -> Rewrite | None:
        if len(factors) < 2:
            return None
        ideal, place = algebra.linear_ideal(factors), self._place
        for better in self._listed[: place[factors[1]]]:
            rest, cofactors = ideal.divide(better.poly)
            if rest or any(c and place[q] <= place[better] for q, c in zip(factors, cofactors)):
                continue
            row = [*cofactors, -algebra.ring.one]
            relation = {unit(i, len(row)): c for i, c in enumerate(row) if c}
            return apply_relation(
                Relation(algebra.ring, [*factors, better], relation), denominator, f
            )
        return None
