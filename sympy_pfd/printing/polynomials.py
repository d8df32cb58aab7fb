"""The text of polynomials, and the short factored form of a numerator."""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

from ..backends.factorization import content, factor_primitive
from ..backends.polynomial import FlintPoly
from ..backends.remembering import remembered
from ..backends.texts import compact, least_length, sort_key
from ..core.sums import Factor
from ..languages.notation import CLOSE_MARK, OPEN_MARK, USUAL, Notation
from ..rational.generators import SYMBOL, Generator
from ..rational.space import Space
from .grouping import grouped
from .names import quoted

_PLACEHOLDER = re.compile(r"_(\d{6})_(\^|\*\*|)")
_MAX_FACTORED_TERMS = 400
_MAX_FACTORED_DEGREE = 60


class Factored(NamedTuple):
    """coefficient * monomial * the powers, where each base is a sum with integer coefficients."""

    coefficient: Any
    monomial: FlintPoly
    powers: list[tuple[FlintPoly, int]]


class Short(NamedTuple):
    form: Factored
    sums: list[tuple[str, int]]  # the texts of its powers, in brackets
    least: int  # the expanded text is no shorter than this


def pull_content(f: FlintPoly) -> Factored:
    """Pull the content and the common monomial out of a nonzero polynomial over Q."""
    coefficient, monomial = content(f), f.term_content()
    return Factored(coefficient, monomial, [(f / monomial / coefficient, 1)] if len(f) > 1 else [])


def factor_fully(form: Factored) -> Factored | None:
    """Factor further, if that is cheap and finds anything."""
    if not form.powers:
        return None
    f = form.powers[0][0]
    if len(f) > _MAX_FACTORED_TERMS or not 1 < f.total_degree() <= _MAX_FACTORED_DEGREE:
        return None
    powers = factor_primitive(f)
    if len(powers) == 1 and powers[0][1] == 1:
        return None
    ordered = sorted(((q, int(e)) for q, e in powers), key=lambda p: (len(p[0]), sort_key(p[0])))
    return form._replace(powers=ordered)


@remembered(max_terms=_MAX_FACTORED_TERMS)
def short_form(f: FlintPoly) -> Short:
    """Return f with its content pulled out, or fully factored if that is shorter."""
    form, least = pull_content(f), least_length(f)
    full = factor_fully(form)
    factored = _texts(full) if full else []
    if full and _length(factored) <= least + 3:
        return Short(full, factored, least)
    whole = _texts(form)
    least = len(whole[0][0]) - 2 if whole else 0
    if full and _length(factored) <= _length(whole):
        return Short(full, factored, least)
    return Short(form, whole, least)


def _texts(form: Factored) -> list[tuple[str, int]]:
    return [(f"({compact(q)})", e) for q, e in form.powers]


def _length(powers: list[tuple[str, int]]) -> int:
    return sum(len(text) + (1 if e == 1 else 3) for text, e in powers)


def raised(base: str, e: int) -> str:
    return base if e == 1 else f"{base}^{e}"


class Speller:
    """Writes the polynomials of one space in one notation.

    `rename` may give each denominator factor a name. Texts are drafts until they are `finish`ed:
    they have FLINT's placeholders for unusual generators, and `^` for every power.
    """

    def __init__(
        self, space: Space, notation: Notation = USUAL, rename: Callable[[str], str] | None = None
    ) -> None:
        self.space = space
        self.notation = notation
        self._rename = rename
        self._factors: dict[Factor, str] = {}
        self._plain = all(name[0] != "_" for name in space.ring.names)

    def finish(self, draft: str) -> str:
        notation = self.notation
        if notation.max_terms:
            draft = grouped(draft, notation.max_terms)
        if notation.power != "^":
            draft = draft.replace("^", notation.power)
        if self._plain:
            return draft
        return _PLACEHOLDER.sub(lambda m: self._generator(int(m[1]), m[2]), draft)

    def _generator(self, index: int, power: str) -> str:
        generator = self.space.generators[index]
        if self.notation.quotes and generator.kind == SYMBOL:
            return quoted(generator.text) + power
        return (as_base(generator) if power else generator.text) + power

    def polynomial(self, f: FlintPoly) -> str:
        return self.finish(compact(self.space.ring.rational(f)))

    def factor(self, q: Factor) -> str:
        """Write a denominator factor so that it can stand in a product or under a power."""
        text = self._factors.get(q)
        if text is None:
            text = compact(self.space.ring.rational(q.poly))
            if self._rename:
                text = self._rename(self.finish(text))
            elif self.notation.marked and not self._has_negative_powers(text):
                text = f"{OPEN_MARK}{text}{CLOSE_MARK}"
            elif not re.fullmatch(r"\w+", text):
                text = f"({text})"
            self._factors[q] = text
        return text

    def division(self, factor: str, e: int) -> str:
        """Write what divides a product by a power of a `factor`: /x^2, *den(x)^2 or *x^-2."""
        if not self.notation.inverse:
            return "/" + raised(factor, e)
        if self._has_negative_powers(factor):
            return f"*{factor}^-{e}"
        return "*" + raised(self.notation.inverse % _bare(factor), e)

    def upper(self, base: str, e: int = 1) -> str:
        """Write a power of a name, a monomial or a sum in brackets, as part of a numerator."""
        numerator = self.notation.numerator
        return raised(numerator % _bare(base) if numerator else base, e)

    def _has_negative_powers(self, factor: str) -> bool:
        return bool(self.notation.negative) and self.finish(factor) in self.notation.negative


def as_base(generator: Generator) -> str:
    """Write a generator so that it can be raised to a power."""
    text = generator.text
    is_closed = re.fullmatch(r"\w*(\([^()]*\)|\[[^\[\]]*\])", text)
    return f"({text})" if ("^" in text or "**" in text) and not is_closed else text


def _bare(draft: str) -> str:
    return draft[1:-1] if draft[0] == "(" else draft
