"""Split the right side of a rule into the coefficients of its integrals.

Which calls are taken for integrals decides only how terms are collected, never the value.
"""

import re
from collections.abc import Collection, Iterator, Sequence

from ...languages.parser import FUNCTIONS
from ...languages.tokens import NAME, bracket_end, squeezed
from ...rational.generators import NUMBER
from ...rational.program import ADD, CONSTANT, GENERATOR, PRODUCT, Program
from ..formats.buffer import Entry, Piece

_CALL = re.compile(rf"({NAME})[\[(].*[\])]", re.DOTALL)
_TERM = re.compile(
    r"\s*+([-+]?)\s*+(([A-Za-z]\w*)(?:\[[^][()*]*\]|\([-\d,\s]*\)))\s*(\*\s*\((?!\*))?"
)
_INDEX = re.compile(r"(?<=[\[({,])-?\d+(?=[\])},])")
_NO_INTEGRAL = ""


class _NotLinear(Exception):
    pass


def _head(call: str) -> str:
    found = _CALL.match(call)
    return found[1] if found else ""


def _is_integral(call: str, left: str) -> bool:
    return _head(call) == _head(left) or len(_INDEX.findall(call)) >= 3


def split_in_place(rule: Entry) -> list[Piece]:
    """Cut a rule that is laid out as Kira's, `+ G[..]*(c)`, into its coefficients and the rest.

    That keeps the layout, and spreads one long rule over the cores. Other rules come back whole.
    """
    text, position, done = rule.text, 0, 0
    end, seen = len(text.rstrip()), set()
    pieces: list[Piece] = []
    line, column = rule.line, rule.column
    while position < end:
        term = _TERM.match(text, position)
        if term is None or (position and not term[1]):
            return [rule]
        integral = "".join(term[2].split()) if '"' not in term[2] else squeezed(term[2])
        if integral in seen or not _is_integral(integral, rule.left):
            return [rule]
        seen.add(integral)
        position = start = term.end()
        if term[4]:
            if (position := bracket_end(text, start - 1)) < 0:
                return [rule]
            if rule.breaks:
                line, column = rule.locate(start)
            else:
                line += text.count("\n", max(done - 1, 0), start)
                column = (
                    start - text.rfind("\n", 0, start) + (rule.column - 1) * (line == rule.line)
                )
            breaks = tuple(b - start for b in rule.breaks if start < b < position)
            inside = text[start : position - 1]
            pieces += [text[done:start], Entry(inside, (rule.left, integral), line, column, breaks)]
            line += inside.count("\n")
            done = position - 1
    return [*pieces, text[done:]]


def collect(program: Program, roots: Sequence[int], left: str) -> list[dict[str, int]]:
    """Rewrite the program so that it computes coefficients, and drop the integrals from it.

    Return {integral: node} for each root, in the order of the text. The key "" is for what
    multiplies no integral.
    """
    calls = [
        text
        for text, generator in program.typed.items()
        if left and text in program.spellings and generator.kind != NUMBER
        if _head(text) not in FUNCTIONS
    ]
    for integrals in _guesses(calls, left):
        try:
            nodes, shared, parts = _linear_parts(program, set(integrals))
        except _NotLinear:
            continue
        program.nodes, program.shared = nodes, shared
        for integral in integrals:
            del program.typed[integral]
        order = [*integrals, _NO_INTEGRAL]
        found = [parts.get(root, {_NO_INTEGRAL: root}) for root in roots]
        return [{name: part[name] for name in order if name in part} for part in found]
    return [{_NO_INTEGRAL: root} for root in roots]


def _guesses(calls: list[str], left: str) -> Iterator[list[str]]:
    likely = [call for call in calls if _is_integral(call, left)]
    same_family = [call for call in likely if _head(call) == _head(left)]
    return filter(None, [likely or calls, same_family])


def _linear_parts(
    program: Program, integrals: Collection[str]
) -> tuple[list[tuple[int, object]], set[int], dict[int, dict[str, int]]]:
    """Each node with an integral in it is replaced by one new node for each integral."""
    result = Program(list(program.nodes), set(program.shared))
    parts: dict[int, dict[str, int]] = {}
    for node, (operation, argument) in enumerate(program.nodes):
        if operation == GENERATOR and argument.text in integrals:
            parts[node] = {argument.text: result.add(CONSTANT, 1)}
        elif operation == ADD and any(child in parts for child, _ in argument):
            sums: dict[str, list[tuple[int, int]]] = {}
            for child, sign in argument:
                for name, part in parts.get(child, {_NO_INTEGRAL: child}).items():
                    sums.setdefault(name, []).append((part, sign))
            parts[node] = {name: result.add(ADD, items) for name, items in sums.items()}
        elif operation == PRODUCT and (inside := [item for item in argument if item[0] in parts]):
            if len(inside) > 1 or inside[0][1] != 1:
                raise _NotLinear
            others = [item for item in argument if item[0] not in parts]
            result.shared.update(child for child, _ in others)
            parts[node] = {
                name: result.add(PRODUCT, [(part, 1), *others])
                for name, part in parts[inside[0][0]].items()
            }
        if node in parts:
            result.nodes[node] = (CONSTANT, 0)
    return result.nodes, result.shared, parts
