"""The SymPy form of a generator that was read from text, such as exp(-x), Sqrt[x+1] or x^n.

The text goes through our own parser, and never through `sympify`.
"""

import re
from functools import lru_cache
from typing import Any

import sympy

from ..errors import InputError
from ..languages.parser import parse
from ..languages.text import FUNCTIONS, TEXT
from ..rational.program import ADD, CONSTANT, GENERATOR, Program

_CALL = re.compile(r"(\w+)[\[(](.*)[\])]", re.DOTALL)
_OTHER_NAMES = {"abs": "Abs", "ln": "log"}
_LARGEST = 1_000  # SymPy evaluates powers and zeta values at once, however large


@lru_cache(maxsize=4_096)
def expression_of(text: str) -> Any:
    """An unknown function, or one without a finite value, is a symbol with the whole text."""
    try:
        expr = _usual(text)
    except (InputError, TypeError, ValueError, RecursionError):
        expr = None
    is_finite = expr is not None and not expr.has(sympy.zoo, sympy.oo, -sympy.oo, sympy.nan)
    return expr if is_finite else sympy.Symbol(text)


def _usual(text: str) -> Any:
    base, *exponent = _split(text, r"\^|\*\*")
    if exponent:
        return _power(_read(base), _read("^".join(exponent)))
    call = _CALL.fullmatch(text)
    if not call or call[1] not in FUNCTIONS or TEXT.bracket_end(text, call.end(1)) < len(text):
        return None
    name, arguments = call[1].lower(), list(map(_read, _split(call[2], ",")))
    if len(arguments) != 1 + (name == "polylog") and (call[1], len(arguments)) != ("Log", 2):
        return None
    if name in ("zeta", "polylog") and arguments[0].is_number and abs(arguments[0]) > _LARGEST:
        return None
    function = getattr(sympy, _OTHER_NAMES.get(name, name))
    return function(*(arguments[::-1] if name == "log" else arguments))  # Log[base, x]


def _split(text: str, separator: str) -> list[str]:
    """Split outside brackets."""
    pieces, done, depth = [], 0, 0
    for mark in re.finditer(rf"([(\[{{])|([)\]}}])|{separator}", text):
        depth += bool(mark[1]) - bool(mark[2])
        if not (depth or mark[2]):
            pieces.append(text[done : mark.start()])
            done = mark.end()
    return [*pieces, text[done:]]


def _read(text: str) -> Any:
    program, values = Program(), list[Any]()
    root = parse(program, text, runs=False)
    for operation, argument in program.nodes:
        if operation == CONSTANT:
            values.append(sympy.Rational(int(argument.numerator), int(argument.denominator)))
        elif operation == GENERATOR:
            is_plain = argument.atom is None and argument.kind == "symbol"
            value = sympy.Symbol(argument.text) if is_plain else argument.atom
            values.append(expression_of(argument.text) if value is None else value)
        elif operation == ADD:
            values.append(sympy.Add(*(values[node] * sign for node, sign in argument)))
        else:
            values.append(sympy.Mul(*(_power(values[n], sympy.Integer(e)) for n, e in argument)))
    return values[root]


def _power(base: Any, exponent: Any) -> Any:
    if exponent.is_Rational and abs(exponent) > _LARGEST and not base.is_Symbol:
        raise ValueError("too large")
    return base**exponent
