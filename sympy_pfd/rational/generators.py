"""The things that polynomials are written in."""

import re
import unicodedata
from typing import Any, NamedTuple

SYMBOL, OPAQUE, NUMBER = "symbol", "opaque", "number"
IDENTIFIER = re.compile(r"[A-Za-z][A-Za-z0-9_]*")


class Generator(NamedTuple):
    """A name, an opaque expression such as sin(x), or an algebraic number.

    `atom` is its SymPy form, or None for `Symbol(text)`. A number has either an atom or, if it
    is the only one, a `minimal_polynomial` of (numerator, denominator) pairs, constant first.
    """

    text: str
    kind: str = SYMBOL
    atom: Any = None
    minimal_polynomial: tuple[tuple[int, int], ...] = ()


def may_be_related(generator: Generator) -> bool:
    """Say whether a polynomial in this and other generators may be zero in disguise."""
    return generator.kind == OPAQUE or bool(generator.atom is not None and generator.atom.is_zero)


def greek(name: str) -> str:
    r"""Replace Mathematica's named letters, such as \[Epsilon], by the letters themselves."""

    def letter(match: re.Match[str]) -> str:
        word = match[2].upper().replace("LAMBDA", "LAMDA")
        try:
            return unicodedata.lookup(f"GREEK {'CAPITAL' if match[1] else 'SMALL'} LETTER {word}")
        except KeyError:
            return match[0]

    return re.sub(r"\\\[(Capital)?(?:Curly)?(\w+)\]", letter, name) if "\\" in name else name


def natural_order(generator: Generator) -> tuple[Any, ...]:
    """Symbols first, by name, with x2 before x10."""
    parts: list[Any] = re.split(r"([0-9]+)", greek(generator.text))
    parts[1::2] = [(len(digits), digits) for digits in parts[1::2]]
    atom = generator.atom
    twin = () if atom is None else (str(sorted(getattr(atom, "assumptions0", {}).items())),)
    return generator.kind != SYMBOL, parts, generator.text, twin, getattr(atom, "dummy_index", 0)
