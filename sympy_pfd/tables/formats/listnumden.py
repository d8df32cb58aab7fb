"""pfd-parallel's `listnumden`: `list(list(a,b),list(c,d))` is the one function a/b + c/d."""

from collections.abc import Iterator

from ...languages.lazy import lazy_pattern
from .buffer import Buffer, Piece

START = lazy_pattern(r"(?:list\s++\w++\s*+=\s*+)?list\s*+\(\s*+(?=list\s*+\((?!\s*+list))")
_BETWEEN = lazy_pattern(r"[\s;]+|//.*")
_END = lazy_pattern(r"\)\s*+\)(?=\s*+(?:;|//|list|\Z))")


def scan(buffer: Buffer) -> Iterator[Piece]:
    count = 0
    while buffer:
        if found := buffer.match(_BETWEEN):
            yield buffer.take(len(found[0]))
            continue
        if not (start := buffer.match(START)):
            raise buffer.error(0, "expected list(list(numerator,denominator),...)")
        yield buffer.take(len(start[0]))
        if not (end := buffer.search(_END)):
            raise buffer.error(0, "this list is never closed: the file may be cut short")
        count += 1
        yield buffer.entry(end[1] + 1, (count,))
        yield buffer.take(len(end[0]) - 1)
