"""Find a bracket that holds a sum of nested polynomials, which FLINT can read and expand alone."""

import re
from functools import cache

from flint import fmpq_mpoly, fmpq_mpoly_ctx

_DEPTH = 5
_MAX_LENGTH = 200_000
_MAX_TERMS = 200_000
_ATOM = re.compile(r"(?<![\^\w])(?:[A-Za-z]\w*+(?:\^\d++|)|\d++)", re.ASCII)
# A bracket with none inside, or a product of such, as in the usual (numerator)/((a)*(b)^2).
_SHALLOW = re.compile(r"\((?:[^()]*+|[^-+()]*+(?:\([^()]*+\)[^-+()]*+)*)\)")


@cache
def _pattern() -> re.Pattern[str]:
    """Only innermost brackets may have a power, and a small one, so that degrees stay low."""
    atom = r"[A-Za-z]\w*+(?:\^[0-9]{1,2}+|)|[0-9]++"

    def rest(factor: str) -> str:
        return rf"(?>(?:(?:\s*+[-+]\s*+|\*\s*+|(?<=\())(?:{factor}))+)\s*+\)"

    factor = rf"{atom}|\({rest(atom)}(?:\^[0-9]|)"
    for _ in range(_DEPTH):
        factor = rf"{atom}|\({rest(atom)}(?:\^[0-9]|)|\({rest(factor)}"
    first = rf"-?(?>(?:(?:\*\s*+|(?<=[-(]))(?:{factor}))+)"
    return re.compile(rf"\((?!\*){first}(?=\s*+[-+]){rest(factor)}", re.ASCII)


def nest_at(text: str, start: int) -> tuple[str, int] | None:
    """Return the bracket's text without white space, and its end, unless it would be too large."""
    if _SHALLOW.match(text, start, start + _MAX_LENGTH):  # spares compiling the pattern
        return None
    found = _pattern().match(text, start, start + _MAX_LENGTH)
    if found is None or "(*" in found[0]:
        return None
    nest = "".join(found[0].split())
    # With 1 for each name and number, and no minus, its value bounds the number of terms.
    ones = _ATOM.sub("1", nest).replace("-", "+").replace("(+", "(")
    terms = fmpq_mpoly(ones, fmpq_mpoly_ctx.get(("x",))).leading_coefficient()
    return (nest.replace("(+", "("), found.end()) if terms <= _MAX_TERMS else None
