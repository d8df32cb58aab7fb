"""The plain style: a sum of fractions, with no needless bracket."""

from collections.abc import Iterable

from ..backends.polynomial import FlintPoly
from ..rational.result import Powers, Result
from .polynomials import Factored, Speller, compact, raised, short_form


def plain(result: Result, speller: Speller) -> str:
    texts = []
    for outside, terms in result.groups():
        if outside and len(terms) > 1:
            inner = join_terms(_term(speller, f, powers) for f, powers in terms)
            texts.append(_fraction(f"({inner})", _bottom(speller, outside)))
        else:
            texts += [_term(speller, f, powers + outside) for f, powers in terms]
    return speller.finish(join_terms(texts))


def join_terms(terms: Iterable[str]) -> str:
    text = "".join([term if term[0] == "-" else "+" + term for term in terms])
    return text.removeprefix("+") or "0"


def _term(speller: Speller, f: FlintPoly, powers: Powers) -> str:
    f = speller.space.ring.rational(f)
    form = short_form(f)
    bottom = _bottom(speller, powers)
    c = form.coefficient
    if c.q != 1:
        bottom.insert(0, str(c.q))
    candidates = [_fraction(_top(form), bottom)]
    if len(f) > 1 and (c.p != 1 or not form.monomial.is_one() or not bottom):
        expanded = compact(f * c.q)
        candidates.append(_fraction(f"({expanded})", bottom) if bottom else expanded)
    return min(candidates, key=lambda text: len(text) - (text[0] == "-"))


def _top(form: Factored) -> str:
    p = form.coefficient.p
    pieces = [] if abs(p) == 1 else [str(abs(p))]
    if not form.monomial.is_one():
        pieces.append(compact(form.monomial))
    pieces += [raised(f"({compact(q)})", e) for q, e in form.powers]
    return "-" * (p < 0) + ("*".join(pieces) or "1")


def _bottom(speller: Speller, powers: Powers) -> list[str]:
    return [raised(speller.factor(q), e) for q, e in powers]


def _fraction(top: str, bottom: list[str]) -> str:
    if len(bottom) > 1:
        return f"{top}/({'*'.join(bottom)})"
    return f"{top}/{bottom[0]}" if bottom else top
