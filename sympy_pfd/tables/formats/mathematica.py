"""Mathematica's syntax: lists of any depth, rules, assignments and bare expressions."""

import re
from collections.abc import Iterator

from ...languages.tokens import squeezed, without_comments
from .buffer import Buffer, Piece

_BLANK = re.compile(r"[\s\ufeff]*")
_OPEN = re.compile(r"\{|(?:Dispatch|SparseArray|List)\s*\[")
_ARROWS = ("->", ":>", "\u2192", "\uf522", "\\[Rule]", "\\[RuleDelayed]", "\u2212>")
# Each stop is found by a character that is rare in coefficients, which keeps the search fast.
_RARE = r',;{}"\[\]>=(\u2192\uf522'
_REST = r"(?:(?<=\()\*|(?<=\[)[\w\s,{}+-]{0,999}\]|(?<!\())"
_STOP = re.compile(f"[{_RARE}]{_REST}")
_STOP_OR_LINE = re.compile(rf"[{_RARE}\n]{_REST}")
_COMMENT_MARK = re.compile(r"\(\*|\*\)")
_QUOTE_OR_ESCAPE = re.compile(r'"|\\.', re.DOTALL)
_LINE_COMMENT = re.compile(r"#.*")
_CONTINUES = re.compile(r"\s*[+*/^)]|\n[ \t]+[-\u2212]")
# Short cuts for the most frequent elements.
_INTEGER = re.compile(r"(?:-|\+ )?[0-9]+(?=\s*[,}])")
_LEFT_SIDE = re.compile(r"([A-Za-z]\w*\[[-0-9,]*\]) ?->\s*")


def scan(buffer: Buffer, lines: bool = True) -> Iterator[Piece]:
    """With `lines`, a line break ends an expression that is outside all lists and is complete."""
    path = [1]  # the number of the statement, then the place in each open list
    closers: list[tuple[str, int]] = []
    left, after_entry, awaited = "", False, False
    while buffer:
        blank = buffer.match(_BLANK)
        if blank and blank[0]:
            yield buffer.take(len(blank[0]))
            if not buffer:
                break
        first = buffer.peek(0, 1)
        if first == "(" and buffer.peek(0, 2) == "(*":
            yield buffer.take(_comment_end(buffer, 0))
        elif first == "#" and not closers and (comment := buffer.match(_LINE_COMMENT)):
            yield buffer.take(len(comment[0]))
        elif first in ",;}]":
            expected = (",", closers[-1][0]) if closers else (";",)
            if first not in expected or awaited:
                raise buffer.error(0, f"unexpected {first!r}" + _comma_advice(first, closers))
            if first == ",":
                path[-1] += 1
            elif first != ";":
                closers.pop()
                path.pop()
                path[0] += not closers
            left, after_entry = "", first in "}]"
            yield buffer.take(1)
        elif opening := buffer.match(_OPEN):
            if after_entry and closers:
                raise buffer.error(0, "a comma is missing before this list")
            closers.append(("}" if first == "{" else "]", buffer.line))
            path.append(1)
            left, after_entry, awaited = "", False, False
            yield buffer.take(len(opening[0]))
        elif rule := buffer.match(_LEFT_SIDE):
            left, after_entry, awaited = rule[1], False, True
            yield buffer.take(len(rule[0]))
        else:
            length, stop = _element_end(buffer, lines and not closers)
            if stop in (*_ARROWS, "=", ":="):
                name = squeezed(buffer.peek(0, length))
                left = name if re.search(r"(?<!\\)\[", name) else ""
                after_entry, awaited = False, True
                yield buffer.take(length + len(stop))
                continue
            if after_entry and (closers or first in "*/^"):
                raise buffer.error(0, "expected a comma or the end of the list")
            key = (left,) if left else tuple(path[path[0] == 1 and len(path) > 1 :])
            entry = buffer.entry(len(buffer.peek(0, length).rstrip()), key, left)
            if not closers:
                loose = lines and path[0] > 1 and not awaited and first in "-\u2212"
                entry = entry._replace(leads_with_minus=loose)
                path[0] += 1
            left, after_entry, awaited = "", True, False
            yield entry
    if closers:
        raise buffer.error(0, f"the file ends inside the list that opens in line {closers[-1][1]}")
    if awaited:
        raise buffer.error(0, "the file ends before the right side of a rule")


def _comma_advice(character: str, closers: list[tuple[str, int]]) -> str:
    return "; a list needs { and } around it" if character == "," and not closers else ""


def _element_end(buffer: Buffer, at_line_end: bool) -> tuple[int, str]:
    """Return the length of the expression that starts here, and what ends it."""
    if number := buffer.match(_INTEGER):
        return len(number[0]), ""
    offset = round_depth = square_depth = line_start = 0
    while found := buffer.search(_STOP_OR_LINE if at_line_end else _STOP, offset):
        stop, at = found
        passed = buffer.peek(offset, at)
        round_depth += passed.count("(") - passed.count(")")
        offset = at + len(stop)
        before = buffer.peek(max(at - 1, 0), at)
        if before + stop in _ARROWS or before + stop in (":=", "/;"):
            stop, at = before + stop, at - 1
        if stop == "(*":
            offset = _comment_end(buffer, at)
        elif stop == '"':
            offset = _string_end(buffer, at)
        elif stop == "[" or (stop == "]" and square_depth):
            square_depth += 1 if stop == "[" else -1
        elif square_depth or stop[0] == "[" or stop in ("/;", ">"):
            continue
        elif stop == "\n":
            line = without_comments(buffer.peek(line_start, at))[0].rstrip()
            if (
                round_depth <= 0
                and line[-1:] not in "+-*/^\u2212"
                and not buffer.match(_CONTINUES, at)
            ):
                return at, stop
            line_start = at
        elif stop == "{":
            raise buffer.error(at, "a list inside an expression is not a table")
        elif round_depth <= 0 or stop in ",;}":  # the parser reports a bracket left open
            return at, stop
    return buffer.remaining(), ""


def _comment_end(buffer: Buffer, start: int) -> int:
    depth, offset = 0, start
    while found := buffer.search(_COMMENT_MARK, offset):
        depth += 1 if found[0] == "(*" else -1
        offset = found[1] + 2
        if not depth:
            return offset
    raise buffer.error(start, "this comment is never closed")


def _string_end(buffer: Buffer, start: int) -> int:
    offset = start + 1
    while found := buffer.search(_QUOTE_OR_ESCAPE, offset):
        offset = found[1] + len(found[0])
        if found[0] == '"':
            return offset
    raise buffer.error(start, "this string is never closed")
