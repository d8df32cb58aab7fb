"""Undo line breaks that were put in the middle of things: with a backslash, or at a fixed width."""

import re
from collections.abc import Iterable, Iterator

from ...languages.tokens import CONTINUATION, without_comments

# Stands for a line break that was taken out, until the buffer has noted its place.
JOINED = "\0"
_BARE_CONTINUATION = re.compile(r"\\\n")
_SPLIT_TOKEN = r"(?:(?<=[\w\\])\n(?=[\w\[])|(?<=[-:])\n(?=>)|(?<=\()\n(?=\*)|(?<=\*)\n(?=\)))"
_BLANK_PRODUCT = re.compile(r"[\w)\]] +[\w(\\]")
_STRING = re.compile(r'"[^"]*"')


def fixed_width(head: str) -> int:
    """Return the width at which a tool such as `fold` has cut all long lines, or 0.

    In Mathematica's syntax `x`, a break and `y` may also be a product. So we conclude this only
    for a file that never multiplies by a blank, and in which a full line ends inside brackets.
    """
    lines = head.split("\n")[:-1]
    width = max(map(len, lines), default=0)
    depth, inside = 0, 0
    for line in lines:
        depth += sum(map(line.count, "([{")) - sum(map(line.count, ")]}"))
        inside += depth > 0 and len(line) == width
    if width < 20 or inside < 2 or not re.search(rf"(?m)^.{{{width}}}{_SPLIT_TOKEN}", head):
        return 0
    code = _STRING.sub("", without_comments(head.replace("\n", ""))[0])
    return 0 if _BLANK_PRODUCT.search(code) else width


def unwrapped(chunks: Iterable[str], width: int, keep_indentation: bool) -> Iterator[str]:
    """Yield the text with `JOINED` in place of each such break."""
    continuation = _BARE_CONTINUATION if keep_indentation else CONTINUATION
    split_token = re.compile(_SPLIT_TOKEN)
    column, held = 0, ""
    for chunk in _with_end(chunks):
        text = held + (chunk or "")
        # Never cut next to a line break: what it means depends on both its neighbours.
        cut = len(text)
        while chunk is not None and cut and _near_break(text, cut):
            cut -= 1
        text, held = text[:cut], text[cut:]
        if width:
            last = text.rfind("\n")
            text, start = " " * column + text, column
            column = len(text) - start - last - 1 if last >= 0 else len(text)
            text = split_token.sub(lambda m: _join_if_full(m, width), text)[start:]
            column = min(column, width + 1)
        yield continuation.sub(JOINED, text) if "\\\n" in text else text


def _with_end(chunks: Iterable[str]) -> Iterator[str | None]:
    yield from chunks
    yield None


def _near_break(text: str, cut: int) -> bool:
    return cut == len(text) or text[cut] == "\n" or text[cut - 1] in "\\\n \t"


def _join_if_full(match: re.Match[str], width: int) -> str:
    at = match.start()
    return JOINED if at - match.string.rfind("\n", 0, at) - 1 == width else "\n"
