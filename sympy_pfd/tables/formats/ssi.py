"""Singular's `ssi`: each object is a type code and its fields, separated by blanks.

An entry is a sum as `pfd` returns it, list(ideal q, list(list(poly, intvec, intvec), ...)), or a
fraction: list(poly, poly), or list(poly, list(ideal, intvec)) with its denominator in factors.
"""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from flint import fmpq, fmpz

from ...languages.lazy import lazy_pattern
from .buffer import Buffer, Piece

HEADER = lazy_pattern(r"98 \d+ \d+ \d+ \d+\s")
INT, STRING, NUMBER, BIGINT, RING, POLY, IDEAL, MATRIX, VECTOR = range(1, 10)
LIST, SET_RING, NONE, INTVEC, INTMAT, VERSION, QUIT = 14, 15, 16, 17, 18, 98, 99
LEX, GREVLEX, GRLEX, WEIGHTED_GREVLEX, WEIGHTED_GRLEX = 8, 9, 11, 12, 13
_COMPONENT_ORDERS = (3, 4)
_WORD = lazy_pattern(r"\s*+(\S++)")
_BLANK = lazy_pattern(r"\s+")
_MAX_DEPTH = 100
Terms = list[tuple[Any, list[int]]]  # a coefficient, and the exponents of the ring's variables


class Ring(NamedTuple):
    """Each block of the monomial order has a code, a range of variables, and perhaps weights."""

    names: tuple[str, ...]
    blocks: tuple[tuple[int, int, int, tuple[int, ...]], ...]


class Value(NamedTuple):
    kind: int
    content: Any


class Reader:
    """Reads objects from an offset in a buffer. `declared` is the text of a ring that it passed."""

    def __init__(self, buffer: Buffer, ring: Ring | None) -> None:
        self.buffer = buffer
        self.ring = ring
        self.offset = 0
        self.declared = ""

    def value(self, depth: int = 0) -> Value:
        kind = self.integer()
        while kind == SET_RING:
            self._ring()
            kind = self.integer()
        if depth > _MAX_DEPTH:
            raise self._error(f"lists nest deeper than the limit of {_MAX_DEPTH}")
        if kind == LIST:
            return Value(kind, [self.value(depth + 1) for _ in range(self.count())])
        if kind in (INT, NUMBER, BIGINT):
            number = self.integer() if kind == INT else self._number()
            return Value(INT, [(number, [])])
        if kind in (POLY, VECTOR):
            return Value(kind, self._terms())
        if kind in (IDEAL, MATRIX, INTVEC, INTMAT):
            count = self.count() * (self.count() if kind in (MATRIX, INTMAT) else 1)
            read = self._terms if kind in (IDEAL, MATRIX) else self.integer
            return Value(kind, [read() for _ in range(count)])
        if kind == STRING:
            self._string()
        elif kind == RING:
            self._ring()
        elif kind == VERSION:
            for _ in range(4):
                self.integer()
        elif kind not in (NONE, QUIT):
            raise self._error(f"objects of Singular's type {kind} cannot be read")
        return Value(kind, None)

    def integer(self) -> int:
        word = self._word()
        if not re.fullmatch(r"-?[0-9]{1,18}", word):
            raise self._error(f"expected an integer, but found {word[:20]!r}")
        return int(word)

    def count(self) -> int:
        if (count := self.integer()) < 0:
            raise self._error("a count or an exponent is negative")
        return count

    def _word(self) -> str:
        if not (found := self.buffer.match(_WORD, self.offset)):
            raise self._error("the file is cut short")
        self.offset += len(found[0])
        return found[1]

    def _string(self) -> str:
        size, start = self.count(), self.offset + 1
        while self.buffer.remaining() < start + size and self.buffer.more():
            pass
        data = self.buffer.peek(start, start + size).encode("utf-8", "surrogateescape")[:size]
        text = data.decode("utf-8", "surrogateescape")
        self.offset = start + len(text)
        return text

    def _number(self) -> Any:
        kind = self.integer()
        try:
            if kind == 4:
                return fmpz(int(self._word()))
            if kind == 8:
                return fmpz(int(self._word(), 16))
            if kind in (5, 6):
                return fmpq(int(self._word(), 16), int(self._word(), 16))
        except (ValueError, ZeroDivisionError):
            pass
        raise self._error("this is not a rational number")

    def _terms(self) -> Terms:
        if self.ring is None:
            raise self._error("a polynomial comes before any ring")
        fields = re.compile(rf"(?:\s++[0-9]{{1,9}}+){{{len(self.ring.names) + 1}}}(?!\S)")
        terms = []
        for _ in range(self.count()):
            coefficient = self._number()
            if not (found := self.buffer.match(fields, self.offset)):
                raise self._error("expected the exponents of a term: the file may be cut short")
            self.offset += len(found[0])
            terms.append((coefficient, list(map(int, found[0].split()[1:]))))
        return terms

    def _ring(self) -> None:
        start, characteristic = self.offset, self.integer()
        if characteristic == -6:  # the ring's place in a cache
            self.integer()
            characteristic = self.integer()
        if characteristic == -5 and self.ring:  # a ring from that cache
            self.integer()
            return
        if characteristic:
            raise self._error("only rings over the rational numbers, without parameters, are read")
        names = tuple(self._string() for _ in range(self.count()))
        blocks = []
        for _ in range(self.count()):
            code, first, last = self.integer(), self.count() - 1, self.count()
            if code in (WEIGHTED_GREVLEX, WEIGHTED_GRLEX):
                blocks.append(
                    (code, first, last, tuple(self.integer() for _ in range(first, last)))
                )
            elif code in (LEX, GREVLEX, GRLEX):
                blocks.append((code, first, last, ()))
            elif code not in _COMPONENT_ORDERS:
                raise self._error("only the monomial orders lp, dp, Dp, wp and Wp are read")
        if self.integer():
            raise self._error("quotient rings are not read")
        ring = Ring(names, tuple(blocks))
        if self.ring not in (None, ring) or len(set(names)) < len(names) or len(names) > 500:
            raise self._error("only files with one ring of up to 500 distinct variables are read")
        self.ring = ring
        self.declared = f"{SET_RING}{self.buffer.peek(start, self.offset)} "

    def _error(self, reason: str) -> Exception:
        return self.buffer.error(self.offset, reason)


def fractions(value: Value) -> list[tuple[Terms, list[tuple[Terms, int]]]] | None:
    """Return each numerator with the powers below it, or None if the object is no entry."""
    if value.kind != LIST or len(value.content) != 2:
        return None
    first, second = value.content
    if first.kind == IDEAL and second.kind == LIST:
        found = []
        for term in second.content:
            if _kinds(term) not in ([POLY, INTVEC, INTVEC], [INT, INTVEC, INTVEC]):
                return None
            top, indices, exponents = (field.content for field in term.content)
            powers = [(i, e) for i, e in zip(indices, exponents) if e]
            if len(indices) != len(exponents) or any(
                not 0 < i <= len(first.content) for i, _ in powers
            ):
                return None
            found.append((top, [(first.content[i - 1], e) for i, e in powers]))
        return found
    if first.kind in (POLY, INT) and _kinds(second) == [IDEAL, INTVEC]:
        factors, exponents = (field.content for field in second.content)
        is_whole = len(factors) == len(exponents)
        return [(first.content, list(zip(factors, exponents)))] if is_whole else None
    if _kinds(value) in ([POLY, POLY], [INT, POLY]):
        return [(first.content, [(second.content, 1)])]
    return None


def _kinds(value: Value) -> list[int]:
    return [item.kind for item in value.content] if value.kind == LIST else []


def ring_of(buffer: Buffer) -> Ring | None:
    """Read up to the first ring."""
    reader = Reader(buffer, None)
    while reader.ring is None and buffer.match(_WORD, reader.offset):
        start = reader.offset
        if reader.integer() == LIST:
            reader.count()
        else:
            reader.offset = start
            reader.value()
    return reader.ring


def scan(buffer: Buffer, ring: Ring | None) -> Iterator[Piece]:
    path, waiting = [0], [-1]  # the place in each open list, and how many objects it still has
    while buffer:
        if blank := buffer.match(_BLANK):
            yield buffer.take(len(blank[0]))
            continue
        reader = Reader(buffer, ring)
        kind = reader.integer()
        size, inside = reader.count() if kind == LIST else 0, reader.offset
        path[-1] += kind != VERSION
        waiting[-1] -= 1
        reader.offset = 0
        if (kind != LIST or size == 2) and fractions(reader.value()) is not None:
            yield buffer.entry(reader.offset, tuple(path[path[0] == 1 and len(path) > 1 :]))
        elif kind == LIST:
            yield buffer.take(inside)
            path.append(0)
            waiting.append(size)
        else:
            yield buffer.take(reader.offset)
        while not waiting[-1]:
            del path[-1], waiting[-1]
    if len(waiting) > 1:
        raise buffer.error(0, "the file ends inside a list")
