"""Decompose several inputs together, so that they share their generators, field and factors."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from .core.sums import highest_powers
from .decomposition import Decomposition
from .driver import decompose_sum
from .options import Options
from .rational.result import Result
from .reading import read
from .text.definitions import split_definitions
from .text.tokens import tidy


def decompose_all(
    inputs: Sequence[Any],
    gens: Sequence[Any],
    options: Options,
    factors: Iterable[Any] | None,
    extension: Any,
) -> list[Result]:
    items = [item._literal() if isinstance(item, Decomposition) else item for item in inputs]
    context, sums = read(items, gens, options, factors, extension)
    if options.method == "canonical" and len(sums) > 1:
        shared = highest_powers(denominator for terms in sums for denominator in terms)
        context = replace(context, listed=[*context.listed, *(q.poly for q in shared)])
    return [
        decompose_sum(context, terms, _own_text(item) if options.shortest else None)
        for item, terms in zip(inputs, sums)
    ]


def _own_text(item: Any) -> str | None:
    """Return the text that the shortest form has to beat."""
    if isinstance(item, Decomposition):
        return item.format("nested")
    if isinstance(item, str):
        return None if split_definitions(item)[1] else tidy(item)
    if not hasattr(item, "is_Atom"):
        return None
    from .expressions.writer import exact_text

    return exact_text(item)
