"""Decompose a sum that was computed, not read, in the way that its options say."""

from ..core.sums import Sum
from ..rational.decomposing import decompose_sum
from ..rational.result import Context, Result
from ..search.shortest import search


def result_of(
    context: Context, source: Sum, *, termwise: bool = False, settled: bool = False
) -> Result:
    """The keywords are those of `decompose_sum`."""
    if context.options.shortest:
        return search(context, source, None)
    return decompose_sum(context, source, termwise=termwise, settled=settled)
