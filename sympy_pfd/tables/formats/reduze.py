"""Reduze's format: an integral on one line, its coefficient below it, and ';' after each sum."""

from collections.abc import Iterator

from ...languages.lazy import lazy_pattern
from .buffer import Buffer, Comment, Piece

# The family; t, the sector, r and s; the indices.
INTEGRAL = r"[ \t]*[A-Za-z]\w*(?:[ \t]+-?\d+){5,}[ \t]*"
_INTEGRAL = lazy_pattern(rf"{INTEGRAL}\n")
_BETWEEN = lazy_pattern(r"(?:[ \t]*(?:#.*|\(\*.*\*\))?\n)++|\s+\Z")
_END = lazy_pattern(r"[ \t]*;[ \t]*\n?")
_NEXT = lazy_pattern(rf"\n(?={INTEGRAL}\n|[ \t]*#)|;")


def scan(buffer: Buffer) -> Iterator[Piece]:
    target = ""
    while buffer:
        if found := buffer.match(_BETWEEN):
            yield Comment(buffer.take(len(found[0])))
        elif found := buffer.match(_END):
            target = ""
            yield buffer.take(len(found[0]))
        elif found := buffer.match(_INTEGRAL):
            integral = " ".join(found[0].split())
            target = target or integral
            yield buffer.take(len(found[0]) - 1)
            if not (end := buffer.search(_NEXT)):
                raise buffer.error(0, "no ';' ends this sum: the file may be cut short")
            text = buffer.peek(0, end[1])
            if text.strip():
                yield buffer.take(len(text) - len(text.lstrip()))
                yield buffer.entry(len(text.strip()), (target, integral))
            elif integral != target:
                raise buffer.error(0, "this integral has no coefficient")
        else:
            raise buffer.error(0, "expected an integral: a family name and its integers")
    if target:
        raise buffer.error(0, "no ';' ends the last sum: the file may be cut short")
