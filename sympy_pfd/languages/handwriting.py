"""What people type as they would write it by hand: t², 1÷x, x(x+1) and ab."""

from collections.abc import Collection

from .lazy import lazy_pattern
from .text import FUNCTIONS, TEXT

DIVISION = "÷"
SUPERSCRIPT = lazy_pattern("[⁺⁻]?[⁰¹²³⁴-⁹]+")
_LOWERED = str.maketrans("⁺⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "+-0123456789")
_NAME = lazy_pattern(rf"({TEXT.NAME})([\[(]?)")
_SCHOOL_LETTERS = frozenset("abcxyz")
_LONGEST_TYPED = 10_000
_LONGEST_PRODUCT = 12


def lowered(superscript: str) -> str:
    return superscript.translate(_LOWERED)


def bare_names(text: str) -> list[str]:
    """Return the names that occur somewhere with no bracket after them, and so are variables."""
    found = _NAME.findall(TEXT.without_comments(text)[0])
    return list(dict.fromkeys(name for name, bracket in found if not bracket))


def product_hints(text: str, declared: Collection[str] = ()) -> list[str]:
    """Point out the names that look like products. A name that was `declared` is meant as one.

    >>> product_hints("(a+b)/(a^2+2ab+b^2)")
    ['ab is read as one name; for a product, write a*b']
    """
    names = bare_names(text) if len(text) <= _LONGEST_TYPED else []
    hints = []
    for name in names:
        if name in declared or name in FUNCTIONS or len(name) > _LONGEST_PRODUCT:
            continue
        known = {*names, *declared} - {name}
        parts = list(name) if _SCHOOL_LETTERS.issuperset(name) else _split(name, known)
        if len(parts) > 1:
            hints.append(f"{name} is read as one name; for a product, write {'*'.join(parts)}")
    return hints


def _split(name: str, known: Collection[str]) -> list[str]:
    """Write a name as a row of known ones, or return nothing."""
    for cut in range(1, len(name)):
        if name[:cut] in known and (rest := _split(name[cut:], known)):
            return [name[:cut], *rest]
    return [name] if name in known else []
