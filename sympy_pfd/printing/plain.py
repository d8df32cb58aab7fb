"""The plain style: a sum of fractions, with no needless bracket."""

from collections.abc import Iterable
from typing import Any

from ..backends.polynomial import FlintPoly
from ..backends.texts import compact
from ..rational.result import Powers, Result
from .polynomials import Factored, Speller, raised, short_form
from .ratios import ratios

_Terms = list[tuple[FlintPoly, Powers]]


def plain(result: Result, speller: Speller) -> str:
    if speller.notation.ratio:
        return speller.finish(ratios(result.ordered_terms(), speller))
    texts, groups = [], result.groups()
    common = _inexact_denominator(speller, groups[0][1]) if groups and not groups[0][0] else 1
    for outside, terms in groups:
        terms = _scaled(terms, common)
        if outside and len(terms) > 1:
            scale = _inexact_denominator(speller, terms)
            inner = join_terms(_term(speller, *term) for term in _scaled(terms, scale))
            texts.append(_fraction(speller, f"({inner})", scale, outside))
        else:
            texts += [_term(speller, f, powers + outside) for f, powers in terms]
    text = join_terms(texts)
    return speller.finish(text if common == 1 else f"({text})/{common}")


def join_terms(terms: Iterable[str]) -> str:
    text = "".join([term if term[0] == "-" else "+" + term for term in terms])
    return text.removeprefix("+") or "0"


def _inexact_denominator(speller: Speller, terms: _Terms) -> Any:
    """Return the 2 of a term 1/2, if that would be a float and so must be pulled out of its sum."""
    for f, powers in () if speller.notation.exact_division else terms:
        if not powers and f.is_constant():
            return f.leading_coefficient().q
    return 1


def _scaled(terms: _Terms, scale: Any) -> _Terms:
    return terms if scale == 1 else [(f * scale, powers) for f, powers in terms]


def _term(speller: Speller, f: FlintPoly, powers: Powers) -> str:
    f = speller.space.ring.rational(f)
    form, sums, least = short_form(f)
    c, top = form.coefficient, _top(speller, form, sums)
    is_whole = c.q == 1 and not powers
    differs = len(f) > 1 and (c.p != 1 or is_whole or not form.monomial.is_one())
    if differs and len(top) > least:
        expanded = compact(f * c.q)
        if not is_whole or speller.notation.numerator:
            expanded = speller.upper(f"({expanded})")
        top = min(top, expanded, key=lambda text: len(text) - (text[0] == "-"))
    return _fraction(speller, top, c.q, powers)


def _top(speller: Speller, form: Factored, sums: list[tuple[str, int]]) -> str:
    p = form.coefficient.p
    pieces = [] if abs(p) == 1 else [str(abs(p))]
    if not form.monomial.is_one():
        pieces.append(speller.upper(compact(form.monomial)))
    pieces += [speller.upper(*power) for power in sums]
    return "-" * (p < 0) + ("*".join(pieces) or "1")


def _fraction(speller: Speller, top: str, number: Any, powers: Powers) -> str:
    numbers = [] if number == 1 else [str(number)]
    if speller.notation.chained or speller.notation.inverse:
        below = "".join([speller.division(speller.factor(q), e) for q, e in powers])
        if top in ("1", "-1") and not numbers and below.startswith("*"):
            return top[:-1] + below[1:]
        return "/".join([top, *numbers]) + below
    bottom = numbers + [raised(speller.factor(q), e) for q, e in powers]
    if len(bottom) > 1:
        return f"{top}/({'*'.join(bottom)})"
    return f"{top}/{bottom[0]}" if bottom else top
