"""Decompose a flat sum as the options say: by one method, or by a search for the shortest form."""

from dataclasses import replace

from .core.sums import Sum
from .rational.evaluation import transfer
from .rational.generators import OPAQUE
from .rational.pipeline import run
from .rational.result import Context, Result
from .rational.space import get_space, move
from .shortest import search


def decompose_sum(
    context: Context,
    source: Sum,
    text: str | None = None,
    *,
    termwise: bool = False,
    settled: bool = False,
) -> Result:
    """`text` is the input as the user wrote it. For the other arguments see `pipeline.run`."""
    if context.options.shortest:
        return search(context, source, text)
    result = run(context, source, termwise=termwise, settled=settled)
    space = context.space
    opaque = tuple(g for g in space.parameters if g.kind == OPAQUE)
    if opaque:
        from .expressions.relations import divides_by_hidden_zero

        if divides_by_hidden_zero(result):  # as variables they are never divided by
            parameters = tuple(g for g in space.parameters if g not in opaque)
            ring = space.ring
            wider = get_space(
                space.variables + opaque, parameters, space.numbers, ring.order, ring.characteristic
            )
            listed = [move(f, space, wider, {}) for f in context.listed]
            source = transfer(source, space, wider)
            result = run(replace(context, space=wider, listed=listed), source, termwise=termwise)
    return result
