"""The text of a result, in each style."""

from collections.abc import Callable
from typing import get_args

from ..core.sums import highest_powers
from ..languages.definitions import INDEX_NAME, free_prefix, write_definitions
from ..options import Style, require_choice
from ..rational.result import Result
from .latex import latex
from .nested import nested
from .plain import plain
from .polynomials import Speller

STYLES = get_args(Style)


def format_result(result: Result, style: str) -> str:
    require_choice("style", style, STYLES)
    if style in result.texts:
        return result.texts[style]
    if style == "latex":
        return latex(result)
    if style == "indexed":
        return _indexed(result)
    return (nested if style == "nested" else plain)(result, Speller(result.space))


def with_named_factors(result: Result, rename: Callable[[str], str], nest: bool) -> str:
    """Write the result with a name for each denominator factor."""
    return (nested if nest else plain)(result, Speller(result.space, rename))


def _indexed(result: Result) -> str:
    texts = " ".join(g.text for g in result.space.generators)
    prefix = free_prefix(INDEX_NAME.findall(texts))
    speller = Speller(result.space)
    factors = [*result.factors, *(q for q in highest_powers(result.terms) if not q.degree)]
    names = {speller.polynomial(q.poly): f"{prefix}{i}" for i, q in enumerate(factors, 1)}
    text = with_named_factors(result, names.__getitem__, result.context.options.shortest)
    definitions = write_definitions({name: factor for factor, name in names.items()})
    return f"{text}\nwhere\n{definitions}".rstrip() if names else text
