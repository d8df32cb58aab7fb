"""Statements, lists of any depth, rules and wrappers, in Mathematica, Maple, Python or our text.

Where the pieces are cut never depends on what a coefficient holds, so that a table and its result
are cut alike.
"""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass

from ...languages.base import EVERY_ARGUMENT
from ...languages.dialect import Dialect
from ...languages.lazy import lazy_pattern
from .buffer import ABOUT_FORM, AN_ARGUMENT, IN_PROGRAM, Buffer, Comment, Piece
from .elements import Element, Elements

_BLANK = lazy_pattern(r"[\s\ufeff]+")
_REMARK = lazy_pattern(r"#(?![^\n]*&).*|#[#! ].*(?<!&)$", re.MULTILINE)
_SLOT = lazy_pattern(r"#\w*+(?:[-+*/^]|$)")
_RETURN = lazy_pattern(r"return\b")
_CLOSERS = {"{": "}", "[": "]", "(": ")", "<": ">", "|": "|>"}
_MAX_DEPTH = 1_000
# Short cuts for the most frequent elements.
_LEFT = r"([A-Za-z]\w*+\[[-0-9,]*+\]) ?->\s*+"
_LEFT_SIDE = lazy_pattern(_LEFT)
_INTEGER = lazy_pattern(r"(())((?:-|\+ )?[0-9]++)(\s*+,\s*+)")
_INTEGER_RULE = lazy_pattern(rf"({_LEFT}|)((?:-|\+ )?[0-9]++)(\s*+,\s*+)")
# What an element is, by what came before it.
_ENTRY, _TAIL, _CONDITION = "entry", "after a list", "condition"


@dataclass
class _Open:
    """A list, or the arguments of a wrapper."""

    closer: str
    line: int
    depth: int  # of the round brackets that are open around it
    numbered: bool = True
    coefficients: Collection[int] = EVERY_ARGUMENT  # if none, lists among the arguments count
    left: str = ""
    place: int = 1


def scan(buffer: Buffer, dialect: Dialect, lines: bool = True) -> Iterator[Piece]:
    """With `lines`, a line break ends an expression that is outside all lists and is complete."""
    return _Scanner(buffer, dialect, lines).pieces()


class _Scanner:
    def __init__(self, buffer: Buffer, dialect: Dialect, lines: bool) -> None:
        self._buffer = buffer
        self._dialect = dialect
        self._language = language = dialect.language
        self._lines = lines
        self._elements = Elements(buffer, language)
        self._keyword = re.compile(language.KEYWORD)
        self._open: list[_Open] = []
        self._path = [1]  # the number of the statement, then the place in each open list
        self._mode = _ENTRY
        self._depth = 0
        self._left = ""
        self._awaited = False  # a right side
        self._is_about_form = False  # the rule's left side is a fraction
        self._follows_colon = False  # directly, in Maple, where :- is an operator

    def pieces(self) -> Iterator[Piece]:
        buffer, opened = self._buffer, self._open
        has_arrows = not self._language.is_program
        plain = _INTEGER_RULE if has_arrows else _INTEGER
        while buffer:
            is_listed = opened and self._mode == _ENTRY and opened[-1].numbered
            if self._mode == _TAIL:
                yield from self._element()
            elif is_listed and (found := buffer.match(plain)):
                yield from self._plain(found)
            elif found := buffer.match(_BLANK):
                self._follows_colon = False
                yield buffer.take(len(found[0]))
            elif buffer.peek(0, 1) in "(#$" and (end := self._comment_end()):
                yield Comment(buffer.take(end))
            elif has_arrows and self._mode == _ENTRY and (found := buffer.match(_LEFT_SIDE)):
                self._left, self._awaited = found[1], True
                yield buffer.take(len(found[0]))
            elif not has_arrows and (found := buffer.match(_RETURN)):
                self._awaited = False
                yield buffer.take(len(found[0]))
            else:
                yield from self._element()
        if opened:
            raise buffer.error(
                0, f"the file ends inside the list that opens in line {opened[-1].line}"
            )
        if self._awaited and self._language.name != "python":
            raise buffer.error(0, "the file ends before the right side of a rule")

    def _plain(self, found: re.Match[str]) -> Iterator[Piece]:
        buffer = self._buffer
        if found[1]:
            self._left = found[2] or self._left
            yield buffer.take(len(found[1]))
        yield buffer.entry(len(found[3]), self._key(), self._left)
        yield buffer.take(len(found[4]))
        self._next_argument()

    def _comment_end(self) -> int:
        if end := self._elements.comment_end(0):
            return end
        remark = None if self._open or self._awaited else self._buffer.match(_REMARK)
        is_slot = remark and self._language.name == "mathematica" and _SLOT.match(remark[0])
        return len(remark[0]) if remark and not is_slot else 0

    def _key(self) -> tuple[int | str, ...]:
        path = self._path
        return (self._left,) if self._left else tuple(path[path[0] == 1 and len(path) > 1 :])

    def _element(self) -> Iterator[Piece]:
        buffer, inner = self._buffer, self._open[-1] if self._open else None
        is_coefficient = inner is None or inner.place in inner.coefficients
        has_lists = inner is not None and not inner.coefficients
        element = self._elements.next(
            self._depth,
            lines=self._lines and inner is None,
            opens=self._mode != _CONDITION and (is_coefficient or has_lists),
            last="}" if self._mode == _TAIL else "",
            closer=inner.closer if inner else "",
        )
        kind, text = element.kind, buffer.peek(0, element.code)
        self._check_commas(element, text)
        if kind == "assign" or (kind == "condition" and not self._awaited):
            if self._mode == _ENTRY:
                name = self._language.squeezed(text)
                is_call = re.search(rf"(?<=[\w\]])[{re.escape(self._language.calls)}]", name)
                self._left = name if is_call else ""
                self._is_about_form = self._dialect.matches_on_fraction(name)
            yield buffer.take(element.code)
        elif self._mode == _CONDITION or not text.strip():
            yield buffer.take(element.code)
        else:
            yield self._piece(element, text, is_coefficient)
        if rest := element.length - element.code:
            yield Comment(buffer.take(rest))
        self._pass(element)
        yield buffer.take(len(element.stop))

    def _piece(self, element: Element, text: str, is_coefficient: bool) -> Piece:
        buffer, skipped = self._buffer, ""
        if self._mode == _TAIL or element.kind == "open":
            skipped = "it stands beside a list"
        elif element.kind == "applied":
            skipped = "a rule or a function is applied to it"
        elif not is_coefficient:
            skipped = AN_ARGUMENT
        elif self._keyword.match(text):
            skipped = IN_PROGRAM
        if skipped and not self._dialect.may_have_fraction(text):
            return buffer.take(len(text))
        if self._is_about_form and not skipped:
            skipped = ABOUT_FORM
        entry = buffer.entry(len(text), self._key(), self._left)
        if self._follows_colon:
            return entry._replace(shape="(", skipped=skipped)
        # Whether such a line goes on with the one above or not, it must keep its sign.
        if self._lines and not self._open and self._path[0] > 1 and not self._awaited:
            sign = {"+": "+", "-": "-", "\u2212": "-"}.get(text[0], "")
            return entry._replace(shape=sign, skipped=skipped)
        return entry._replace(skipped=skipped) if skipped else entry

    def _check_commas(self, element: Element, text: str) -> None:
        buffer, kind, stop = self._buffer, element.kind, element.stop
        inner, text = self._open[-1] if self._open else None, text.strip()
        if self._mode == _TAIL and inner:
            if kind == "open" and not text:
                raise buffer.error(element.length, "a comma is missing before this list")
            if text[:1].isalnum() and self._language.juxtaposition:
                raise buffer.error(0, "expected a comma or the end of the list")
        if kind == "close":
            is_wrong = inner is None or stop != inner.closer
        elif stop == ",":
            is_wrong = inner is None and not self._language.sequences
        else:
            is_wrong = kind == "end" and inner is not None and inner.closer == "}"
        is_missing = self._awaited and not text and self._language.name != "python"
        if is_wrong or (is_missing and kind in ("close", "end")):
            advice = (
                "; a list needs { and } around it, and another language needs --language"
                if stop == "," and inner is None
                else ""
            )
            raise buffer.error(element.length, f"unexpected {stop!r}{advice}")

    def _pass(self, element: Element) -> None:
        """Take in what ends an element."""
        kind = element.kind
        self._mode, self._depth, self._awaited = _ENTRY, max(element.depth, 0), kind == "assign"
        self._follows_colon = element.stop == ":" and self._language.name == "maple"
        if kind == "open":
            self._enter(element)
        elif kind == "close":
            closed = self._open.pop()
            if closed.numbered:
                self._path.pop()
            self._mode, self._depth, self._left = _TAIL, closed.depth, closed.left
        elif kind == "condition":
            self._mode = _CONDITION
        elif kind in ("end", "line"):
            self._next_argument()
        elif kind == "applied" and element.stop == "//":
            self._mode = _CONDITION

    def _next_argument(self) -> None:
        self._depth, self._left, self._awaited, self._is_about_form = 0, "", False, False
        if not self._open:
            self._path[0] += 1
            return
        self._open[-1].place += 1
        self._path[-1] += self._open[-1].numbered

    def _enter(self, element: Element) -> None:
        language, buffer = self._language, self._buffer
        if len(self._open) >= _MAX_DEPTH:
            raise buffer.error(0, f"lists nest deeper than the limit of {_MAX_DEPTH:,}")
        opened = _Open(_CLOSERS[element.stop[-1]], buffer.line, self._depth, left=self._left)
        if element.wrapper:
            opened.numbered = element.wrapper in language.lists
            opened.coefficients = language.wrappers[element.wrapper]
        if opened.numbered:
            self._path.append(1)
            self._left = ""
        self._open.append(opened)
        self._depth = 0
