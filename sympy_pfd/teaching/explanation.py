"""A decomposition as a worked solution."""

from dataclasses import dataclass
from typing import Any

from ..api import decompose
from ..core.sums import highest_powers
from ..results.decomposition import Decomposition
from .formula import Formula, formula
from .step import Step
from .typesetting import Typesetter

__all__ = ["Explanation", "Formula", "Step", "explain"]


@dataclass(frozen=True)
class Explanation:
    decomposition: Decomposition
    variables: tuple[str, ...]
    hints: tuple[str, ...]
    input: Formula
    result: Formula
    steps: tuple[Step, ...]
    curves: tuple[Any, ...]  # the irreducible denominator factors, as SymPy expressions


def explain(expr: Any, *gens: Any, **options: Any) -> Explanation:
    """Decompose as `decompose` does, and say how."""
    d = decompose(expr, *gens, **{"method": "leinartas", **options, "trace": True})
    result = d._result
    setter = Typesetter(result.context)
    curves = [q for q in highest_powers([*result.source, *result.terms]) if q.degree]
    steps = [
        Step(
            step.kind.capitalize(),
            "Rewrite this term.",
            (formula(setter.sum(step.term), setter.sum(step.results)),),
            (),
            tuple(curves.index(q) for q in step.factors if q in curves),
            len(result.terms),
            len(str(d)),
        )
        for step in result.steps
    ]
    return Explanation(
        d,
        tuple(g.text for g in result.space.variables),
        (),
        formula(setter.sum(result.source)),
        formula(setter.fractions(result.ordered_terms())),
        tuple(steps),
        tuple(setter.writer.factor(q) for q in curves),
    )
