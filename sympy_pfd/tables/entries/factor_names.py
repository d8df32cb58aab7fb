"""Names for the denominator factors of a table in the indexed style.

Workers mark each factor. Only the parent can number them, in the order of the file.
"""

import re
from collections.abc import Collection

from ...languages.notation import CLOSE_MARK, OPEN_MARK
from ...languages.tokens import NAME

_MARKED = re.compile(f"{OPEN_MARK}([^{CLOSE_MARK}]*){CLOSE_MARK}")


def unmarked(text: str) -> str:
    return _MARKED.sub(_in_place, text) if OPEN_MARK in text else text


def is_local(factor: str, bound: Collection[str]) -> bool:
    """Say whether a factor holds a name that has its meaning only where the factor stands."""
    return "#" in factor or "$" in factor or any(n in bound for n in re.findall(NAME, factor))


def _in_place(marked: re.Match[str]) -> str:
    before, after = (
        marked.string[marked.start() - 1],
        marked.string[marked.end() : marked.end() + 1],
    )
    is_enclosed = before + after in ("()", "[]", ",)", ",]") or re.fullmatch(r"\w+", marked[1])
    return marked[1] if is_enclosed else f"({marked[1]})"


class FactorNames:
    """Names factors in the order in which they first appear. One with a `bound` name gets none."""

    def __init__(self, prefix: str, bound: Collection[str] = ()) -> None:
        self._prefix = prefix
        self._bound = bound
        self._names: dict[str, str] = {}

    def name(self, factor: str) -> str:
        return self._names.setdefault(factor, f"{self._prefix}{len(self._names) + 1}")

    def fill_in(self, text: str) -> str:
        return _MARKED.sub(self._fill, text)

    def _fill(self, marked: re.Match[str]) -> str:
        if name := self._names.get(marked[1]):
            return name
        return _in_place(marked) if is_local(marked[1], self._bound) else self.name(marked[1])

    @property
    def definitions(self) -> dict[str, str]:
        return {name: factor for factor, name in self._names.items()}
