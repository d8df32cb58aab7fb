"""Kira's equation files: `integral*(coefficient)` in each line, and a blank line after each sum.

An integral is a family with its indices, or just a number, its weight.
"""

from collections.abc import Iterator

from ...languages.lazy import lazy_pattern
from ...languages.text import TEXT
from .buffer import Buffer, Piece

INTEGRAL = r"(?:[A-Za-z]\w*+\[[-0-9, ]*+\]|[0-9]++)"
_TERM = lazy_pattern(rf"[-+]?[ \t]*+({INTEGRAL})(?:[ \t]*+\*[ \t]*+|(?=[ \t]*+(?:\n|\Z)))")
_BLANK = lazy_pattern(r"\s+|#.*")
_LINE = lazy_pattern(r".*")


def scan(buffer: Buffer) -> Iterator[Piece]:
    while buffer:
        if found := buffer.match(_BLANK):
            yield buffer.take(len(found[0]))
            continue
        if not (term := buffer.match(_TERM)):
            raise buffer.error(0, "expected a term of an equation, such as T[1,0]*(d-4)")
        yield buffer.take(len(term[0]))
        line = buffer.match(_LINE)
        text = line[0].rstrip() if line else ""
        if text[:1] == "(" and TEXT.bracket_end(text, 0) == len(text):
            yield buffer.take(1)
            yield buffer.entry(len(text) - 2, (term[1],))
            yield buffer.take(1)
        elif "/" in text or "^" in text:
            raise buffer.error(0, "the coefficient of an integral must be in one pair of brackets")
        else:
            yield buffer.take(len(text))
