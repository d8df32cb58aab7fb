"""Python, as SymPy's `str` writes it. What we write is exact under `Fraction` too."""

import re
from collections.abc import Collection, Iterator, Mapping
from typing import ClassVar

from .base import EVERY_ARGUMENT, USUAL_ROLES, Language
from .notation import Notation

_KEYWORDS = (
    "and|as|assert|async|await|break|class|continue|def|del|elif|else|except|finally|for|from|"
    "global|if|import|in|is|lambda|nonlocal|not|or|pass|raise|try|while|with|yield"
)
_WORD = r"[^\W\d]\w*+"
_MATRICES = ("Array", "ImmutableMatrix", "Matrix", "SparseMatrix", "array", "matrix", "vector")
_INTEGER_DIVISION = re.compile(r"(?:^|(?<=[-+(]))(?<!\*\*\()(?<!\*\*-)\d++(?:\*+\d++)*/\d")


class Python(Language):
    name = "python"
    # CPython refuses 200 levels of brackets, and compiles a sum by recursion.
    notation = Notation(power="**", exact_division=False, max_depth=90, max_terms=100)
    NAME = rf"{_WORD}(?>(?:\.{_WORD})*)"
    INEXACT = rf"{Language.INEXACT}|(?<![\w.])[0-9]++(?:[eE][-+]?[0-9]|[jJ])"
    POWER = r"\*\*"
    POSTFIX = rf"\.{_WORD}"
    FOREIGN = rf"(?:{_KEYWORDS})\b|//|[0-9]++[_xob]|\w?+[\"']|[{{^<>=!&|@~:%]"
    STRING = "|".join(
        rf"{q * 3}(?>(?:[^{q}\\]++|\\[\s\S]|{q}(?!{q * 2}))*){q * 3}"
        rf"|{q}(?>(?:[^{q}\\\n]++|\\[\s\S])*){q}"
        for q in "\"'"
    )
    COMMENT = r"#.*"
    continuation = re.compile(r"\\\r?\n")
    continued_by = " "
    calls = "(["
    roots = ("sqrt",)
    rationals = ("Fraction", "Integer", "Rational", "S")
    not_numbers = frozenset(
        "oo zoo nan inf None O( Order( AccumBounds( Float( float( Dummy( random( "  # noqa: SIM905
        "randint(".split()
    )
    roles = USUAL_ROLES
    is_program = True

    STOP = r"""[,;:{}"'\[\]=#(](?:(?<=[\w\])]\()|(?<!\())"""
    STRUCTURE = (
        r"(?P<skip>[=!<>]=)|(?P<assign>:?=|:)|(?P<end>[,;])|(?P<open>\{)|(?P<close>[}\]])"
        r"|(?P<call>[\[(])"
    )
    KEYWORD = rf"(?:{_KEYWORDS})\b"
    BINDER = (
        r"(?m)^[ \t]*+([\w, \t()]{1,999}+)[-+*/]?=(?!=)|\bdef\s++\w++\s*+\(([^()]{0,999})"
        r"|\b(?:lambda|for|as)\s([\w\s,()]{1,999})"
    )
    wrappers: ClassVar[Mapping[str, Collection[int]]] = {
        **dict.fromkeys(("cancel", "collect", "expand", "factor", "simplify", "together"), (1,)),
        **dict.fromkeys(_MATRICES, ()),
        **dict.fromkeys(("Eq", "Piecewise", "Tuple", "dict"), EVERY_ARGUMENT),
    }
    sequences = True

    def declarations(self, head: str) -> dict[str, frozenset[str]]:
        assigned = r"(?m)^[ \t]*+([\w, \t]++)=[^=\n]{0,200}?"
        ordered = re.findall(rf"{assigned}(?:Matrix|Operator|commutative\s*=\s*False)", head)
        defined = re.findall(r"(?m)^[ \t]*+(?:def\s++|(?=\w++\s*+=))(den|num|rat|prf)\b", head)
        return {
            "ordered": frozenset(re.findall(_WORD, " ".join(ordered))),
            "defined": frozenset(defined),
        }

    def flaws(self, text: str) -> Iterator[str]:
        yield from super().flaws(text)
        if _INTEGER_DIVISION.search(self.squeezed(text)):
            yield "a division of integers gives a float"

    def with_comments(self, text: str, comments: list[str]) -> str:
        return f"({super().with_comments(text, comments)})" if comments else text
