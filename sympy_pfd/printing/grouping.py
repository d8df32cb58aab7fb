"""Put brackets around parts of very long sums, for a compiler that recurses over the terms."""

import re
from collections.abc import Iterator

from ..languages.notation import CLOSE_MARK, OPEN_MARK

_BRACKET_OR_SIGN = re.compile(rf"([(){OPEN_MARK}{CLOSE_MARK}]|(?<!\^)[-+])")


def grouped(draft: str, most: int) -> str:
    """Leave at most about `most` terms in each bracket of a printer's own text."""
    if len(draft) < 2 * most or draft.count("+") + draft.count("-") < most:
        return draft
    levels: list[list[list[str]]] = [[[]]]  # of open brackets, their terms, and those in pieces
    for piece in filter(None, _BRACKET_OR_SIGN.split(draft)):
        if piece in (")", CLOSE_MARK):
            inside = _sum(levels.pop(), most)
            levels[-1][-1].append(inside)
        elif piece in "+-" and levels[-1][-1]:
            levels[-1].append([])
        levels[-1][-1].append(piece)
        if piece in ("(", OPEN_MARK):
            levels.append([[]])
    return _sum(levels[0], most)


def _sum(pieces: list[list[str]], most: int) -> str:
    terms = ["".join(term) for term in pieces]
    while len(terms) > most:
        terms = list(_groups(terms, most))
    return "".join(terms).removeprefix("+")


def _groups(terms: list[str], most: int) -> Iterator[str]:
    for start in range(0, len(terms), most):
        yield f"+({''.join(terms[start : start + most]).removeprefix('+')})"
