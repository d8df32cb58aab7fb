"""Algorithm 5 of arXiv:2008.13194, step for step."""

from collections.abc import Sequence

from .algebra import Algebra
from .rewriting import rewrite
from .steps import (
    Rewrite,
    dependence_step,
    nullstellensatz_step,
    numerator_step,
    short_numerator_step,
)
from .sums import Factor, Sum


def leinartas(
    algebra: Algebra, terms: Sum, factors: Sequence[Factor], trace: list[Rewrite] | None
) -> Sum:
    """Run the four loops, with `factors` as the paper's q_1, q_2, ...

    The paper loops while a step returns several terms. A step can return one changed term, so
    these loops run until nothing changes.
    """
    for step in (nullstellensatz_step, short_numerator_step, dependence_step, numerator_step):
        terms = rewrite(algebra, terms, [step], factors, trace)
    return terms
