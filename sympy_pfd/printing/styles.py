"""The text of a result, in each style."""

from typing import get_args

from ..core.sums import highest_powers
from ..languages.definitions import INDEX_NAME, free_prefix, write_definitions
from ..options import Style, require_choice
from ..rational.result import Result
from .latex import latex
from .names import readable
from .nested import nested
from .plain import plain
from .polynomials import Speller

STYLES = get_args(Style)


def format_result(result: Result, style: str) -> str:
    require_choice("style", style, STYLES)
    return latex(result) if style == "latex" else readable(result, _text(result, style))


def _text(result: Result, style: str) -> str:
    if style in result.texts:
        return result.texts[style]
    if style == "indexed":
        return _indexed(result)
    return (nested if style == "nested" else plain)(result, Speller(result.space))


def _indexed(result: Result) -> str:
    texts = " ".join(g.text for g in result.space.generators)
    prefix = free_prefix(INDEX_NAME.findall(texts))
    speller = Speller(result.space)
    factors = [*result.factors, *(q for q in highest_powers(result.terms) if not q.degree)]
    names = {speller.polynomial(q.poly): f"{prefix}{i}" for i, q in enumerate(factors, 1)}
    text = (nested if result.context.options.shortest else plain)(
        result, Speller(result.space, rename=names.__getitem__)
    )
    definitions = write_definitions({name: factor for factor, name in names.items()})
    return f"{text}\nwhere\n{definitions}".rstrip() if names else text
