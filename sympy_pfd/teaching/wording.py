"""English that depends on a number."""

from collections.abc import Sequence


def counted(number: int, noun: str, plural: str | None = None) -> str:
    """
    >>> counted(1, "term"), counted(1200, "term")
    ('1 term', '1,200 terms')
    """
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def listed(words: Sequence[str]) -> str:
    """
    >>> listed(["x", "y", "z"])
    'x, y and z'
    """
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))
