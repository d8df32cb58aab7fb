"""Undo line breaks that were put in the middle of things: with a backslash, or at a fixed width."""

import re
from collections.abc import Iterable, Iterator

from ...languages.text import TEXT
from ...languages.tokens import NEVER

# Text that was taken out stands between two of these, until the buffer has noted its place.
CUT = "\0"
_MAX_HELD_LINE = 4_096
_SPLIT_TOKEN = r"(?:(?<=[\w\\])\n(?=[\w\[])|(?<=[-:])\n(?=>)|(?<=\()\n(?=\*)|(?<=\*)\n(?=\)))"
_BLANK_PRODUCT = re.compile(r"[\w)\]] +[\w(\\]")
_STRING = re.compile(r'"[^"]*"')


def fixed_width(head: str) -> int:
    """Return the width at which a tool such as `fold` has cut all long lines, or 0.

    In Mathematica's syntax `x`, a break and `y` may also be a product. So we conclude this only
    for a file that never multiplies by a blank, and in which a full line ends inside brackets.
    """
    lines = [line for line in head.split("\n")[:-1] if line[-1:] != "\\"]
    width = max(map(len, lines), default=0)
    depth, inside = 0, 0
    for line in lines:
        depth += sum(map(line.count, "([{")) - sum(map(line.count, ")]}"))
        inside += depth > 0 and len(line) == width
    if "\\\n" in head and re.search(r"[0-9]\\\n", head):  # its writer has cut it with care
        return 0
    if width < 20 or inside < 2 or not re.search(rf"(?m)^.{{{width}}}{_SPLIT_TOKEN}", head):
        return 0
    code = _STRING.sub("", TEXT.without_comments(head.replace("\n", ""))[0])
    return 0 if _BLANK_PRODUCT.search(code) else width


def unwrapped(
    chunks: Iterable[str], width: int, continuation: str, comment: str = NEVER
) -> Iterator[str]:
    """Yield the text with each such break between two `CUT`s, and each CRLF's return too.

    A line that starts with `comment` does not go on. A break at the `width` is dropped for good.
    """
    removable = re.compile(
        rf"(?P<comment>(?<![^\n])(?<!\\\n)(?:{comment})[^\r\n]*)|{continuation}|\r"
    )
    quick = re.compile(rf"{continuation}|\r")
    split_token = re.compile(_SPLIT_TOKEN.replace(r"\n", r"\r?\n"))
    column, held = 0, ""
    for chunk in _with_end(chunks):
        text = held + (chunk or "")
        cut = len(text) if chunk is None else _safe_cut(text)
        text, held = text[:cut], text[cut:]
        if width:
            last = text.rfind("\n")
            text, start = " " * column + text, column
            column = len(text) - start - last - 1 if last >= 0 else len(text)
            text = split_token.sub(lambda m: _join_if_full(m, width), text)[start:]
            column = min(column, width + 1)
        if "\r" in text or "\\\n" in text:
            has_comments = comment != NEVER and re.search(rf"(?m)^(?:{comment})", text)
            text = (removable if has_comments else quick).sub(_marked, text)
        yield text


def _marked(match: re.Match[str]) -> str:
    return match[0] if match.lastgroup else f"{CUT}{match[0]}{CUT}"


def _safe_cut(text: str) -> int:
    """Never cut next to a line break, whose meaning depends on its neighbours, or in a comment."""
    cut = len(text)
    if (line := text.rfind("\n") + 1) > cut - _MAX_HELD_LINE:
        cut = line
    while cut and (cut == len(text) or text[cut] in "\r\n" or text[cut - 1] in "\\\r\n \t"):
        cut -= 1
    return cut


def _with_end(chunks: Iterable[str]) -> Iterator[str | None]:
    yield from chunks
    yield None


def _join_if_full(match: re.Match[str], width: int) -> str:
    at = match.start()
    return CUT * 2 if at - match.string.rfind("\n", 0, at) - 1 == width else match[0]
