"""Respell a result's text for a table: with names for its factors, or in FORM's num and den.

Workers mark each denominator factor. Only the parent can number them, in the order of the file.
"""

import re

_OPEN, _CLOSE = "\x01", "\x02"
_FACTOR = f"{_OPEN}[^{_CLOSE}]*{_CLOSE}"
_MARKED = re.compile(f"{_OPEN}([^{_CLOSE}]*){_CLOSE}")
_POWER = rf"{_FACTOR}(?:\^\d+)?"
_DIVISION = re.compile(rf"((?<![^-+(])1)?/(?:\((?:(\d+)\*)?({_POWER}(?:\*{_POWER})*)\)|({_POWER}))")
_NUMERATOR = re.compile(rf"{_FACTOR}|(?<!\w)(\([^(){_OPEN}]*\))")


def marked(factor: str) -> str:
    return f"{_OPEN}{factor}{_CLOSE}"


def unmarked(text: str) -> str:
    return text.replace(_OPEN, "(").replace(_CLOSE, ")")


class FactorNames:
    """Names factors in the order in which they first appear."""

    def __init__(self, prefix: str) -> None:
        self._prefix = prefix
        self._names: dict[str, str] = {}

    def name(self, factor: str) -> str:
        return self._names.setdefault(factor, f"{self._prefix}{len(self._names) + 1}")

    def fill_in(self, text: str) -> str:
        return _MARKED.sub(lambda match: self.name(match[1]), text)

    @property
    def definitions(self) -> dict[str, str]:
        return {name: factor for factor, name in self._names.items()}


def in_form(text: str, use_num: bool, keep_marks: bool) -> str:
    """Write each division by a marked factor as den(...), and each numerator sum as num(...)."""

    def division(match: re.Match[str]) -> str:
        one, number, product, power = match.groups("")
        powers = _MARKED.sub(lambda m: f"den({m[0] if keep_marks else m[1]})", product or power)
        if number:
            return f"{one}/{number}*{powers}"
        return powers if one else f"*{powers}"

    if use_num:
        text = _NUMERATOR.sub(lambda match: f"num{match[1]}" if match[1] else match[0], text)
    return _DIVISION.sub(division, text)


def leading_minus(text: str) -> str:
    """Make a sum start with a minus sign, by moving a negative term to the front if it has one."""
    depth = 0
    for match in re.finditer(rf'"[^"]*"|[-()[\]{_OPEN}{_CLOSE}]', text):
        depth += (match[0] in ("(", "[", _OPEN)) - (match[0] in (")", "]", _CLOSE))
        if match[0] == "-" and not depth and text[match.start() - 1] != "^":
            return text[match.start() :] + "+" * bool(match.start()) + text[: match.start()]
    return f"-(-({text}))"
