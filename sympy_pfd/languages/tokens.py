"""The pieces of expression text, as regular expressions."""

import re
from functools import lru_cache

from ..errors import ParseError

LETTER = r"(?:[^\W\d_²³¹⁰-⁹]|\$|\\\[[A-Za-z]+\])"
NAME = rf"{LETTER}(?:[A-Za-z0-9_]++|{LETTER})*+"
TOKEN = re.compile(
    rf"""\s*(?:
        (?P<comment>\(\*)
      | (?P<power>\^|\*\*)
      | (?P<operator>[-+*/()])
      | (?P<number>[0-9]+(?:\.[0-9]*)?|\.[0-9]+)
      | (?P<name>{NAME})
      | (?P<end>\Z)
      | (?P<other>.)
    )""",
    re.VERBOSE | re.DOTALL,
)
# One for one, so that positions stay as they are.
LOOKALIKES = str.maketrans("\u2212\u2013\u00d7\u22c5\u00b7\ufeff\u200b", "--***  ")
# The indentation after it goes too. A single blank stays, since it may be a product.
CONTINUATION = re.compile(r"\\\r?\n(?:[ \t]{2,}|\t)?")
ASCII_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]*")
_STRING_OR_BRACKET = re.compile(r'"(?:[^"\\]|\\.)*"|\(\*|[][(){}]|"', re.DOTALL)
_COMMENT_MARK = re.compile(r"\(\*|\*\)")
_CLOSERS = {"(": ")", "[": "]", "{": "}"}


def _run(name: str, more: str) -> re.Pattern[str]:
    """Match whole expanded terms, in a form that FLINT reads as we would and that stays small."""
    factor = rf"(?:{name}(?:(?:\^|\*\*)[0-9]{{1,4}}+)?+|[0-9]++)"
    term = rf"{factor}(?:\*{factor}|/[1-9][0-9]*+)*+(?=\s*+(?:[-+)]|\Z))"
    return re.compile(rf"-?{term}(?:\s*+[-+]\s*+{term}){more}", re.ASCII)


SHORT_RUN = _run(r"[A-Za-z][A-Za-z0-9_]*+", "{0,63}")


@lru_cache(maxsize=256)
def long_run(names: frozenset[str]) -> re.Pattern[str]:
    """Match a run in known names only. That saves a second pass to collect them."""
    choices = "|".join(sorted(names, key=lambda name: (-len(name), name)))
    return _run(f"(?:{choices or '(?!)'})", "{0,100000}")


def error_at(text: str, position: int, reason: str) -> ParseError:
    start = text.rfind("\n", 0, position) + 1
    left = text[max(start, position - 40) : position]
    right = text[position : position + 30].split("\n")[0].rstrip("\r")
    left, right = ("".join(c if c.isprintable() else " " for c in s) for s in (left, right))
    left = "..." * (position - 40 > start) + left
    line = text.count("\n", 0, position) + 1
    return ParseError(reason, line, position - start + 1, f"  {left}{right}\n  {' ' * len(left)}^")


def comment_end(text: str, start: int) -> int:
    """Return the position after the comment that opens at `start`, or -1. Comments nest."""
    depth = 0
    for mark in _COMMENT_MARK.finditer(text, start):
        depth += 1 if mark[0] == "(*" else -1
        if not depth:
            return mark.end()
    return -1


def bracket_end(text: str, start: int) -> int:
    """Return the position after the bracket that matches the one at `start`, or -1."""
    expected: list[str] = []
    position = start
    while position >= 0 and (found := _STRING_OR_BRACKET.search(text, position)):
        mark, position = found[0], found.end()
        if mark == "(*":
            position = comment_end(text, found.start())
        elif mark in _CLOSERS:
            expected.append(_CLOSERS[mark])
        elif len(mark) == 1:
            if mark != expected.pop():
                break
            if not expected:
                return position
    return -1


def without_comments(text: str) -> tuple[str, list[str]]:
    """Replace each comment outside strings by a blank, and return the comments too."""
    pieces, comments, position, done = [], [], 0, 0
    while "(*" in text and (found := _STRING_OR_BRACKET.search(text, position)):
        position = found.end()
        if found[0] == "(*" and (end := comment_end(text, found.start())) > 0:
            pieces.append(text[done : found.start()])
            comments.append(text[found.start() : end])
            position = done = end
        elif found[0] == "(*":
            break
    return " ".join([*pieces, text[done:]]), comments


_SPACE = re.compile(r'("(?:[^"\\]|\\.)*")|((?<=[\w\])}])\s+(?=[\w\\]))|\s+', re.DOTALL)


def squeezed(text: str) -> str:
    """Drop comments and all white space that means nothing."""
    text = without_comments(CONTINUATION.sub("", text))[0]
    return _SPACE.sub(lambda m: m[1] or (" " if m[2] else ""), text)


def tidy(text: str) -> str:
    """Return an expression's own text in the conventions of our printers."""
    return squeezed(text.translate(LOOKALIKES)).replace("**", "^")
