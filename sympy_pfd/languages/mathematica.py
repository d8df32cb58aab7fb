"""The Wolfram Language, as in Mathematica's InputForm."""

import re
from collections.abc import Collection, Mapping
from typing import ClassVar

from . import tokens
from .base import EVERY_ARGUMENT, USUAL_ROLES, Language

# These keep the value of their first argument, or expand it in a series.
_KEEP_VALUE = (  # noqa: SIM905
    "Apart Cancel Collect ConditionalExpression Dispatch Evaluate Expand ExpandAll "
    "ExpandDenominator ExpandNumerator Factor FactorTerms FullSimplify HornerForm InputForm "
    "MatrixForm Normal Refine Series Simplify SparseArray TableForm Together"
).split()
_OPERATOR_LETTERS = "Rule|RuleDelayed|Equal|Function|Times|Divide|Cross|CenterDot|CircleTimes|Wedge"


class Mathematica(Language):
    name = "mathematica"
    NAME = rf"#(?!#)[0-9A-Za-z]*+|{tokens.NAME}(?>(?:`{tokens.NAME})*)'*+"
    CHAIN = r"\*\*|\.(?!\.)"
    POWER = r"\^"
    POSTFIX = r"!!?(?!=)"
    FOREIGN = (
        r'--|\+\+|->|//|/[.;@*:]|\*\^|\^\^|\.\.|##|!=|[{"<>=&|@~:;%_\u2192\uf522]|\\[!(]'
        rf"|\\\[(?:{_OPERATOR_LETTERS}|Infinity|Integral|Sum|PartialD|Sqrt|Transpose|Conjugate|"
        r"PlusMinus|MinusPlus|Element|And|Or|NotEqual|LessEqual|GreaterEqual|TensorProduct|"
        r"CirclePlus|CircleDot|SmallCircle|Star|Diamond|Del|Minus|InvisibleTimes|Prime)\]"
    )
    juxtaposition = True
    roots: ClassVar[Collection[str]] = ("Sqrt",)
    not_numbers = frozenset(
        "Indeterminate Infinity ComplexInfinity Undefined $Failed $Aborted O[ Interval[ "  # noqa: SIM905
        "DirectedInfinity[ CenteredInterval[ Around[ Missing[ Overflow[ Underflow[ Sequence[ "
        "Random[ RandomInteger[ RandomReal[ RandomComplex[ RandomPrime[ RandomChoice[ "
        "Unique[".split()
    )
    rationals = ("Rational",)
    roles = USUAL_ROLES

    STOP = r'[,;{}"\[\]<>=&|:(/\u2192\uf522](?:(?<=\()\*|(?<=/)(?=[/.;])|(?<![(/]))'
    STRUCTURE = (
        r"(?P<open>\{|<\|)|(?P<close>[}\]]|\|>)|(?P<skip>===|=!=|[<>!]=|;;|\\\[\w+\](?<!Rule\])"
        r"(?<!Delayed\])(?<!Equal\]))|(?P<neutral>==|&&|\|\||\\\[Equal\]|&)"
        r"|(?P<assign>[-:\u2212]>|\|->|:?=|[\u2192\uf522]|\\\[Rule(?:Delayed)?\])|(?P<condition>/;)"
        rf"|(?P<neutral_call>//\s*+(?:{'|'.join(_KEEP_VALUE)})\b(?!\s*\[))"
        r"|(?P<applied>//?\.(?![0-9])|//)|(?P<end>[,;])|(?P<call>\[)"
    )
    BINDER = (
        rf"(?<![\w$])((?>{tokens.LETTER}(?:[0-9]|{tokens.LETTER})*))"
        r"(?:_(?![0-9])|\s*+(?::|=(?!=)|\|->|\\\[Function\]))"
        r"|Function\s*+\[\s*+(\{[^{}]{0,999}\}|[^,\]]{1,99},)"
        r"|\{([^{}]{0,999})\}\s*+(?:\|->|\\\[Function\])"
    )
    wrappers: ClassVar[Mapping[str, Collection[int]]] = {
        **dict.fromkeys(_KEEP_VALUE, (1,)),
        **dict.fromkeys(("List", "Association", "Piecewise", "Equal"), EVERY_ARGUMENT),
        **dict.fromkeys(("Rule", "RuleDelayed", "Function"), (2,)),
        "SeriesData": (3,),
    }
    lists = ("List", "Association")

    def declarations(self, head: str) -> dict[str, frozenset[str]]:
        if not any(f"{name}[" in head for name in USUAL_ROLES):
            return {}
        defined = re.findall(r"(?m)^[ \t]*+(den|num|rat|prf)\[[^=\n]{0,99}\]\s*+:?=(?!=)", head)
        defined += re.findall(r"[{,]\s*+(den|num|rat|prf)\[[^][_]{0,99}\]\s*+[-:]>", head)
        return {"defined": frozenset(defined)}
