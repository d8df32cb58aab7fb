"""Find brackets that hold a sum of nested polynomials, which FLINT can read and expand alone."""

import re
from collections.abc import Callable

from flint import fmpq_mpoly, fmpq_mpoly_ctx

from ..rational.limits import MAX_NESTING, fits
from .lazy import lazy_pattern

_MAX_LENGTH = 200_000
_MAX_TERMS = 200_000
_FEW_SIGNS = 10
_RESCANS = 8  # times a text's length may be spent on brackets that FLINT must not read
# A bracket with none inside, or a product of such, as in the usual (numerator)/((a)*(b)^2).
_SHALLOW = re.compile(r"\((?:[^()]*+|[^-+()]*+(?:\([^()]*+\)[^-+()]*+)*)\)")
_OPENINGS = r"(?>(?:\(\s*+[-+]?+\s*+)*)"
# Operands with operators between them, whether the brackets match or not.
_POLYNOMIAL = lazy_pattern(
    rf"(?>(?:{_OPENINGS}(?:[A-Za-z]\w*+(?:\^\d\d?+|)|\d++)(?>(?:\s*+\)(?:\^\d|)|/[1-9]\d*+)*)"
    rf"(?:\s*+[-+]\s*+|\*\s*+|(?![\w(])))*){_OPENINGS}",
    re.ASCII,
)
_MARK = lazy_pattern(r"\(\s*+[-+]?|[-+)]")
_BRACKET = lazy_pattern(r"[()]")
_INNERMOST_POWER = lazy_pattern(r"\([^()]*+\)\^")
_ATOM = lazy_pattern(r"(?<![\^\w])(?:[A-Za-z]\w*+(?:\^\d++|)|\d++)", re.ASCII)


class Nests:
    """The nests of one text. `is_plain` says whether the names in a text may go to FLINT."""

    def __init__(self, text: str, is_plain: Callable[[str, int], bool]) -> None:
        self._text = text
        self._is_plain = is_plain
        self._stretch = range(0)  # the last that `_POLYNOMIAL` matched
        self._ends: dict[int, int] = {}  # of the brackets that open and close in it
        self._budget = _RESCANS * len(text)

    def at(self, start: int) -> tuple[str, int] | None:
        """Return the bracket's text without white space, and its end, unless it is too large."""
        text, most = self._text, start + _MAX_LENGTH
        if self._budget < 0 or text.find(")", start, most) < 0 or _SHALLOW.match(text, start, most):
            return None
        if start not in self._stretch:
            self._look_ahead(start)
        end = self._ends.get(start)
        if end is None or self._budget < 0 or not self._is_sum(start):
            return None
        nest = "".join(text[start:end].split()).replace("(+", "(")
        if self._is_plain(nest, start) and _is_small(nest):
            return nest, end
        self._budget -= end - start
        return None

    def _look_ahead(self, start: int) -> None:
        stretch = _POLYNOMIAL.match(self._text, start, start + _MAX_LENGTH)
        assert stretch is not None
        self._stretch, self._ends = range(*stretch.span()), {}
        opened: list[int] = []
        for bracket in _BRACKET.finditer(self._text, *stretch.span()):
            if bracket[0] == "(":
                opened.append(bracket.start())
            elif opened:
                self._ends[opened.pop()] = bracket.end()
            if len(opened) > MAX_NESTING:  # the parser says so
                self._budget = -1

    def _is_sum(self, start: int) -> bool:
        """A product must stay as it is, since it may be a factored denominator."""
        marks = _MARK.search
        opening = marks(self._text, start)
        mark = opening and marks(self._text, opening.end())
        while mark and mark[0][0] == "(":
            mark = marks(self._text, self._ends[mark.start()])
        return mark is not None and mark[0] != ")"


def _is_small(nest: str) -> bool:
    """Only innermost brackets may have a power, so that degrees stay low."""
    powers = nest.count(")^")
    if powers and powers > len(_INNERMOST_POWER.findall(nest)):
        return False
    if not powers and nest.count("+") + nest.count("-") < _FEW_SIGNS:
        return True
    # With 1 for each name and number, and no minus, its value bounds the number of terms.
    ones = _ATOM.sub("1", nest).replace("-", "+").replace("(+", "(")
    terms = fmpq_mpoly(ones, fmpq_mpoly_ctx.get(("x",))).leading_coefficient()
    return terms <= _MAX_TERMS and fits(int(terms), 4 * len(nest))
