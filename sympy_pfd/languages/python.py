"""Python, as SymPy's `str` writes it. What we write is exact under `Fraction` too."""

import re
from collections.abc import Collection, Iterator, Mapping
from typing import ClassVar

from .base import EVERY_ARGUMENT, USUAL_ROLES, Language
from .lazy import lazy_pattern
from .notation import Notation

_KEYWORDS = (
    "and|as|assert|async|await|break|class|continue|def|del|elif|else|except|finally|for|from|"
    "global|if|import|in|is|lambda|nonlocal|not|or|pass|raise|try|while|with|yield"
)
_WORD = r"[^\W\d]\w*+"
_MATRICES = ("Array", "ImmutableMatrix", "Matrix", "SparseMatrix", "array", "matrix", "vector")
_ASSIGNMENT = lazy_pattern(r"(?m)^[ \t]*+([\w, \t]++)=(?!=)")
_STATEMENT_END = lazy_pattern(r"\n(?=[^\s)\]])|\n[ \t]*+(?:return|print|if|for)\b")
_SCALAR_CALLS = frozenset(
    "Fraction Integer Rational S abs atan cos exp factorial gamma ln log polylog sin sqrt tan "  # noqa: SIM905
    "zeta cancel expand factor simplify together".split()
)
_INTEGER_DIVISION = lazy_pattern(r"(?:^|(?<=[-+(]))(?<!\*\*\()(?<!\*\*-)\d++(?:\*+\d++)*/\d")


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
        defined = re.findall(r"(?m)^[ \t]*+(?:def\s++|(?=\w++\s*+=))(den|num|rat|prf)\b", head)
        return {
            "ordered": frozenset(self._not_scalars(head)),
            "defined": frozenset(defined),
        }

    def _not_scalars(self, head: str) -> set[str]:
        """A name that is assigned anything but symbols or arithmetic may be a matrix, or a path."""
        code = re.sub(self.STRING, '""', self.without_comments(head)[0])
        assignments = list(_ASSIGNMENT.finditer(code))
        found: set[str] = set()
        for assignment, end in zip(assignments, [*(a.start() for a in assignments[1:]), len(code)]):
            value = _STATEMENT_END.split(code[assignment.end() : end], 1)[0]
            if re.match(r"\s*+(?:\w++\.)*(?:symbols|Symbol|var)\(", value):
                is_scalar = not re.search(
                    r"commutative\s*+=\s*+False", code[assignment.end() :][:300]
                )
            else:
                calls = {
                    name.rpartition(".")[2] for name in re.findall(r"(?<![\w.])([\w.]++)\(", value)
                }
                is_scalar = calls <= _SCALAR_CALLS and not re.search(
                    r'["{@]|(?<!\w)\[|\.T\b', value
                )
                is_scalar = is_scalar and found.isdisjoint(re.findall(_WORD, value))
            if not is_scalar:
                found.update(re.findall(_WORD, assignment[1]))
        return found

    def flaws(self, text: str) -> Iterator[str]:
        yield from super().flaws(text)
        if _INTEGER_DIVISION.search(self.squeezed(text)):
            yield "a division of integers gives a float"

    def with_comments(self, text: str, comments: list[str]) -> str:
        return f"({super().with_comments(text, comments)})" if comments else text
