"""FORM. A function does not commute unless it is declared to, or is built in and known to."""

import re

from .base import USUAL_ROLES, Language
from .lazy import lazy_pattern
from .notation import Notation

_WORD = r"(?:\$?[A-Za-z][A-Za-z0-9_]*+|\[(?>(?:[^][\n]++|\[[^][\n]*+\])*)\])"
_DECLARATION = lazy_pattern(
    r"(?im)(?:^|;)[ \t]*+(?:auto\w*+[\s,]++)?"
    r"(?:(?P<commuting>c|co(?:m|mm|mmu|mmut\w*)?|cf\w*|c?t|c?te(?:n|ns|nso|nsors?)?|c?tables?)"
    r"|(?P<ordered>n?f|n?fu(?:n|nc|nct\w*)?|n|nt\w*)|(?P<vectors>v|ve(?:c|ct\w*)?))"
    r"[ \t,]++(?=[A-Za-z\[])(?P<names>[^;=]{1,9999}+);"
)
_EXPRESSION = lazy_pattern(rf"(?im)^[ \t]*+(?:l|g|local|global)[ \t,]++({_WORD})")
_PARTICULAR = r"\b(?i:id|al|also)\b[^=;]{0,200}?\b(den|num)\((?!\s*+\w*+\?)[^=;]{0,999}+=(?!=)"
_COMMUTING = frozenset(
    "abs_ bernoulli_ binom_ d_ delta_ deltap_ denom_ e_ fac_ invfac_ ln_ li2_ lin_ max_ "  # noqa: SIM905
    "min_ root_ sig_ sign_ sqrt_ theta_ thetap_".split()
)


class Form(Language):
    name = "form"
    # FORM refuses 100 levels of brackets, and does not see the powers of x in 1/(x*y).
    notation = Notation(chained=True, max_depth=90)
    NAME = rf"{_WORD}(?>(?:\.{_WORD})?)"
    INEXACT = r"(?<![\w.])[0-9]++\.(?!\.)"
    FOREIGN = r"\.\.\.|[`'<>?{#]"
    COMMENT = r"(?<=\n)\*.*"
    continuation = re.compile(r"\\\r?\n[ \t]*")
    calls = "(["
    towers = False
    imaginary = "i_"
    # They depend on the term that they stand in, or act on it.
    not_numbers = frozenset(
        "coeff_ num_ den_ term_ dum_( dummy_( random_( ranperm_( replace_( count_( "  # noqa: SIM905
        "match_(".split()
    )
    roles = USUAL_ROLES
    functions_commute = False
    is_program = True
    BINDER = rf"(?<![\w$])({_WORD})\?"

    def declarations(self, head: str) -> dict[str, frozenset[str]]:
        code = self.without_comments("\n" + head)[0]
        found = {"commuting": set(_COMMUTING), "ordered": set(), "vectors": set()}
        for statement in _DECLARATION.finditer(code):
            names = re.findall(_WORD, re.sub(r"\([^()]*\)", "", statement["names"]))
            found[next(kind for kind in found if statement[kind])].update(names)
        found["ordered"].update(_EXPRESSION.findall(code))
        declared = {kind: frozenset(names) for kind, names in found.items()}
        declared["ratios"] = frozenset(re.findall(rf"(?i)\bpolyratfun[\s,]++({_WORD})", code))
        # A rule for one particular den(1-x) would miss the den(x-1) that we may write.
        matched = re.findall(_PARTICULAR, code)
        inverted = re.findall(rf"(?i)\bpolyratfun[\s,]++{_WORD}[\s,]++({_WORD})", code)
        return {**declared, "defined": frozenset(matched + inverted)}
