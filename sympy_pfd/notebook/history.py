"""A traced decomposition, with the whole sum as it stands after each step."""

from collections.abc import Sequence
from typing import Any

from ..api import decompose
from ..core.sums import Sum, add, negate
from ..errors import InputError, OptionError
from ..rational.result import Result
from ..rational.sum_arithmetic import merge_coefficients
from ..results.decomposition import Decomposition


def is_sage(expr: Any) -> bool:
    parts = expr if isinstance(expr, tuple) else [expr]
    return any(type(x).__module__.startswith("sage.") for x in parts)


def decompose_any(expr: Any, gens: Sequence[Any], options: dict[str, Any]) -> Decomposition:
    if not is_sage(expr):
        return decompose(expr, *gens, **options)
    import sage_integration

    result = sage_integration.decompose(expr, *gens, **options)
    if not isinstance(result, Decomposition):
        raise InputError("give one entry of the matrix")
    return result


def traced(expr: Any, gens: Sequence[Any], options: dict[str, Any]) -> Decomposition:
    if not isinstance(expr, Decomposition):
        return decompose_any(expr, gens, {"method": "leinartas", **options, "trace": True})
    if gens or options or not expr._result.context.options.trace:
        raise OptionError("a Decomposition must be made with trace=True, and takes no more options")
    return expr


def running_sums(result: Result) -> list[Sum]:
    """Return the sum before the first step and after each, by undoing the steps from the end."""
    sums = [result.terms]
    for step in reversed(result.steps):
        before = add(sums[-1], negate(step.results), step.term)
        sums.append(merge_coefficients(result.space, before))
    return sums[::-1]


def monomials(terms: Sum) -> int:
    return sum(map(len, terms.values()))
