"""Text to a `Program`. Nothing is ever passed to `eval` or `sympify`.

Reading token by token in Python costs ten times the decomposition. So wherever a term starts, one
regular expression takes as many expanded terms as it can, and FLINT reads those.
"""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

from flint import fmpq, fmpz

from ..core.sums import ONE
from ..errors import LimitError, ParseError
from ..rational.evaluation import evaluate
from ..rational.generators import NUMBER, OPAQUE, SYMBOL, Generator
from ..rational.limits import MAX_NESTING
from ..rational.program import ADD, CONSTANT, GENERATOR, PRODUCT, RUN, Program
from ..rational.space import get_space
from . import tokens
from .tokens import ASCII_NAME, CONTINUATION, SHORT_RUN, TOKEN, squeezed

FUNCTIONS = frozenset(
    "sqrt exp log ln sin cos tan cot sinh cosh tanh asin acos atan abs zeta polylog "  # noqa: SIM905
    "Sqrt Exp Log Sin Cos Tan Abs Zeta".split()
)
_INDEXED = re.compile(rf"(?![A-Z][a-z]){tokens.NAME}\[-?\d+(?:,-?\d+)*\]")
_OPENING = re.compile(r"\s*([\[(])(?!\*)")
_SCIENTIFIC = re.compile(r"[eE][-+]?[0-9]")
_LINE_BREAK = re.compile(r"\r?\n")
_SPLIT_WORD = re.compile(r"\w\r?\n\w")
_LONG_RUN = 400
_MAX_RUN_NAMES = 64
_MAX_OPAQUE_POWER = 2_000


@dataclass(frozen=True)
class Dialect:
    """`variables` are names that the user gave, and `definitions` the factors of indexed text.

    In `form`, f(...) is a call, num(x) is x and den(x) is 1/x.
    """

    variables: Collection[str] = ()
    definitions: Mapping[str, str] = field(default_factory=dict)
    form: bool = False


PLAIN = Dialect()


class _Level:
    """The state inside one pair of brackets."""

    __slots__ = ("bases", "factors", "first", "inverse", "power", "sign", "start", "terms")

    def __init__(self, start: int, first: int, inverse: bool = False) -> None:
        self.start = start  # of the bracket in the text
        self.first = first  # node
        self.inverse = inverse
        self.terms: list[tuple[int, int]] = []
        self.factors: list[tuple[int, int]] = []
        self.sign = 1
        self.power = 1  # -1 after a slash
        # Operands that wait for their exponent: [node, first node, start, sign of the exponent].
        self.bases: list[list[int]] = []


def parse(program: Program, text: str, dialect: Dialect = PLAIN, *, runs: bool = True) -> int:
    """Append the text to the program, and return its node."""
    return _Parser(program, text, dialect, runs).parse()


class _Parser:
    def __init__(self, program: Program, text: str, dialect: Dialect, runs: bool) -> None:
        self._original = text
        if "\\" in text:
            text = CONTINUATION.sub("", text)
        self._text = text if text.isascii() else text.translate(tokens.LOOKALIKES)
        self._program = program
        self._dialect = dialect
        self._runs = runs
        self._names: set[str] = set()  # that are safe in a run

    def parse(self) -> int:
        text, nodes = self._text, self._program.nodes
        level, outer = _Level(0, len(nodes)), list[_Level]()
        position, node, first, start = 0, -1, 0, 0
        while True:
            if node < 0 and not level.factors and not level.bases and level.sign > 0:
                first = len(nodes)
                node, position = self._run(position)
            token = TOKEN.match(text, position)
            assert token is not None and token.lastgroup is not None
            kind = token.lastgroup
            word, at, before, position = token[kind], token.start(kind), position, token.end()
            if kind == "comment":
                if (position := tokens.comment_end(text, at)) < 0:
                    raise self._error(at, "this comment is never closed")
            elif kind == "other":
                raise self._error(at, f"unexpected character {word!r}")
            elif node < 0:  # an operand is due
                first, start = len(nodes), at
                if word == "(" or (wrapper := self._wrapper(word, position)):
                    if len(outer) >= MAX_NESTING:
                        raise LimitError(f"brackets nest deeper than the limit of {MAX_NESTING:,}")
                    outer.append(level)
                    level = _Level(at, first, word == "den")
                    position = position if word == "(" else wrapper
                elif word == "-" and level.bases:
                    level.bases[-1][3] *= -1
                elif word == "-":
                    if level.sign > 0 and not level.factors:
                        node, end = self._run(at)
                        position = max(position, end)
                    if node < 0:
                        level.sign *= -1
                elif kind == "number":
                    node = self._number(word, at, position)
                elif kind == "name":
                    node, position = self._named(word, at, position)
                elif word != "+":
                    found = repr(word) if word else "the end"
                    raise self._error(at, f"expected a number, a name or '(', but found {found}")
            elif kind == "power":
                if len(level.bases) >= MAX_NESTING:
                    raise LimitError(f"powers nest deeper than the limit of {MAX_NESTING:,}")
                level.bases.append([node, first, start, 1])
                node = -1
            else:
                while level.bases:
                    node, first = self._power(level.bases.pop(), node, first, before)
                level.factors.append((node, level.power))
                node = -1
                if word in ("*", "/"):
                    level.power = 1 if word == "*" else -1
                elif kind in ("number", "name") or word == "(":
                    self._check_juxtaposition(level, before, at)
                    level.power, position = 1, at
                else:
                    self._end_term(level)
                    if word in ("+", "-"):
                        position = at if word == "-" else position
                    elif word and not outer:
                        raise self._error(at, "this ')' closes nothing")
                    elif outer and not word:
                        raise self._error(level.start, "this '(' is never closed")
                    elif not word:
                        return self._end_level(level)
                    else:
                        node, first, start = self._end_level(level), level.first, level.start
                        level = outer.pop()

    def _run(self, position: int) -> tuple[int, int]:
        """Take expanded terms, if some start here. Return their node or -1, and where they end."""
        text = self._text
        while text.startswith((" ", "\n", "\r"), position):
            position += 1
        match = SHORT_RUN.match(text, position) if self._runs else None
        if match is None:
            return -1, position
        run = match[0]
        for name in set(ASCII_NAME.findall(run)) - self._names:
            if name in self._dialect.definitions or self._generator(name).kind != SYMBOL:
                return -1, position
            self._names.add(name)
        if len(run) > _LONG_RUN and len(self._names) <= _MAX_RUN_NAMES:
            match = tokens.long_run(frozenset(self._names)).match(text, position) or match
            run = match[0]
        if " " in run or not run.isprintable():
            run = "".join(run.split())
        return self._program.add(RUN, run.replace("**", "^")), match.end()

    def _wrapper(self, word: str, position: int) -> int:
        """Return the position inside FORM's num( or den(, or 0 for anything else."""
        if self._dialect.form and word in ("num", "den"):
            opening = _OPENING.match(self._text, position)
            if opening and opening[1] == "(":
                return opening.end()
        return 0

    def _number(self, word: str, at: int, end: int) -> int:
        if _SCIENTIFIC.match(self._text, end):
            reason = "this is ambiguous: write 2*10^3 for a power of ten, or 2*e3 for a product"
            raise self._error(at, reason)
        whole, _, decimals = word.partition(".")
        value = fmpz(whole + decimals)
        return self._program.add(CONSTANT, fmpq(value, 10 ** len(decimals)) if decimals else value)

    def _generator(self, name: str) -> Generator:
        typed = self._program.typed
        if name not in typed:
            imaginary = name == ("i_" if self._dialect.form else "I")
            if imaginary and name not in self._dialect.variables:
                typed[name] = _radical(name, fmpq(-1), 2)
            else:
                typed[name] = Generator(name)
        return typed[name]

    def _named(self, name: str, at: int, end: int) -> tuple[int, int]:
        """Read a name, with its arguments if it has any."""
        text, program = self._text, self._program
        opening = _OPENING.match(text, end)
        is_function = self._dialect.form or (
            name in FUNCTIONS and name not in self._dialect.variables
        )
        if opening is None or (opening[1] == "(" and not is_function):
            if opening and opening.end() == end + 1:
                reason = f"this is ambiguous: write {name}*(...) for a product, or {name}[...]"
                raise self._error(at, reason + " for a function")
            if name in self._dialect.definitions:
                dialect = Dialect(self._dialect.variables, form=self._dialect.form)
                return parse(program, self._dialect.definitions[name], dialect), end
            return program.add(GENERATOR, self._generator(name)), end
        while opening:
            if (end := tokens.bracket_end(text, opening.start(1))) < 0:
                raise self._error(opening.start(1), f"this {opening[1]!r} is never closed")
            opening = _OPENING.match(text, end) if text.startswith("[", end) else None
        call = squeezed(text[at:end])
        if "\n" in call or ("\n" in text[at:end] and _SPLIT_WORD.search(text, at, end)):
            raise self._error(text.index("\n", at), "this line break cuts a string, name or number")
        program.spellings.setdefault(call, text[at:end])
        root = re.fullmatch(r"[Ss]qrt[\[(](-?\d{1,300})(?:/([1-9]\d{0,300}))?[\])]", call, re.ASCII)
        if root:
            generator = _radical(call, fmpq(int(root[1]), int(root[2] or 1)), 2)
        else:
            generator = Generator(call, SYMBOL if _INDEXED.fullmatch(call) else OPAQUE)
        return program.add(GENERATOR, program.typed.setdefault(call, generator)), end

    def _power(self, waiting: list[int], node: int, first: int, end: int) -> tuple[int, int]:
        """Raise a waiting operand to the exponent in the nodes from `first` to `node`."""
        base, base_first, start, sign = waiting
        program = self._program
        exponent = self._constant(first, node)
        del program.nodes[first:]
        if exponent is not None and exponent.q == 1:
            return program.add(PRODUCT, [(base, sign * int(exponent.p))]), base_first
        if end - start > _MAX_OPAQUE_POWER:
            raise self._error(start, "a power this long must have an integer exponent")
        number = None if exponent is None else self._constant(base_first, base)
        del program.nodes[base_first:]
        text, power = squeezed(self._text[start:end]), 1
        generator = Generator(text, OPAQUE)
        if exponent is not None and number is not None:
            power = sign * int(exponent.p)
            spelled = str(number) if number.q == 1 and number >= 0 else f"({number})"
            generator = _radical(f"{spelled}^(1/{exponent.q})", number, int(exponent.q))
        root = program.add(GENERATOR, program.typed.setdefault(generator.text, generator))
        return program.add(PRODUCT, [(root, power)]), base_first

    def _constant(self, first: int, last: int) -> Any:
        """Return the rational value of a range of nodes, or None if it holds a generator."""
        nodes = self._program.nodes[first : last + 1]
        if len(nodes) == 1 and nodes[0][0] == CONSTANT:
            return fmpq(nodes[0][1])
        part = Program()
        for operation, argument in nodes:
            if operation == GENERATOR or (operation == RUN and ASCII_NAME.search(argument)):
                return None
            if operation in (ADD, PRODUCT):
                argument = [(node - first, e) for node, e in argument]
            part.add(operation, argument)
        (terms,) = evaluate(part, get_space(()), [last - first])
        return terms[ONE].leading_coefficient() if terms else fmpq(0)

    def _check_juxtaposition(self, level: _Level, end: int, at: int) -> None:
        """Two operands side by side are a product, unless they may mean something else."""
        text = self._text
        gap, left, right = text[end:at], text[end - 1], text[at]
        if self._dialect.form:
            raise self._error(at, "an operator is missing here")
        if _LINE_BREAK.fullmatch(gap) and left not in ")]" and right != "(":
            reason = "this line break is ambiguous: end the line with '*' for a product, or with"
            raise self._error(end, reason + " '\\' if a name or number goes on")
        if right in "0123456789." and (left in "0123456789." or not gap):
            raise self._error(at, "an operator is missing before this number")
        if not gap and level.power < 0:
            raise self._error(at, "this is ambiguous after '/': add '*' or brackets")

    def _end_term(self, level: _Level) -> None:
        factors = level.factors
        single = len(factors) == 1 and factors[0][1] == 1
        node = factors[0][0] if single else self._program.add(PRODUCT, factors)
        level.terms.append((node, level.sign))
        level.factors, level.sign, level.power = [], 1, 1

    def _end_level(self, level: _Level) -> int:
        terms = level.terms
        single = len(terms) == 1 and terms[0][1] == 1
        node = terms[0][0] if single else self._program.add(ADD, terms)
        return self._program.add(PRODUCT, [(node, -1)]) if level.inverse else node

    def _error(self, position: int, reason: str) -> ParseError:
        for continuation in CONTINUATION.finditer(self._original):
            if continuation.start() > position:
                break
            position += len(continuation[0])
        return tokens.error_at(self._original, position, reason)


def _radical(text: str, base: Any, degree: int) -> Generator:
    import sympy

    if degree > 1_000 or base.height_bits() > 1_000:
        return Generator(text, OPAQUE)
    atom = sympy.Pow(sympy.Rational(int(base.p), int(base.q)), sympy.Rational(1, degree))
    return Generator(text, NUMBER, atom)
