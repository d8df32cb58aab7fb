"""Sage's symbolic expressions, to and from flat sums.

Sums, products and powers are walked here. Only a leaf such as sin(x) or sqrt(2) is shown to SymPy,
so that related generators and algebraic numbers are recognised as they are for SymPy input.
"""

import operator
from collections.abc import Callable
from typing import Any

from sage.symbolic.operators import add_vararg, mul_vararg
from sage.symbolic.ring import SR

from sympy_pfd import Decomposition
from sympy_pfd.backends.polynomial import FlintPoly
from sympy_pfd.backends.singular import load_sage, rational
from sympy_pfd.printing.polynomials import short_form
from sympy_pfd.rational.generators import OPAQUE, Generator
from sympy_pfd.rational.program import ADD, CONSTANT, GENERATOR, PRODUCT, Program
from sympy_pfd.rational.result import Powers, Result

sage = load_sage()


class SymbolicConverter:
    def __init__(self) -> None:
        self._originals: dict[Any, Any] = {}  # by SymPy atom, or by text

    def leaf(self, expr: Any) -> Any:
        """Return a leaf as a Generator or in SymPy's form."""
        text = repr(expr)
        if expr.is_symbol():
            self._originals[text] = expr
            return Generator(text)
        try:
            atom = expr._sympy_()
        except (NotImplementedError, AttributeError, TypeError, ValueError):
            self._originals[f"({text})"] = expr
            return Generator(f"({text})", OPAQUE)
        self._originals[atom] = expr
        return atom

    def input(self, expr: Any) -> "_Input":
        return _Input(self, SR(expr))

    def output(self, result: Result) -> Any:
        if result.context.digits:
            return SR(Decomposition(result).as_expr()._sage_())
        ring = result.space.ring
        atoms = list(map(self._atom, result.space.generators))

        def number(c: Any) -> Any:
            return sage.QQ((int(c.p), int(c.q)))

        def polynomial(f: FlintPoly) -> Any:
            terms = (
                sage.prod((x ** int(e) for x, e in zip(atoms, m) if e), SR(number(c)))
                for m, c in f.terms()
            )
            return sum(terms, SR(0))

        def over(top: Any, powers: Powers) -> Any:
            return sage.prod((polynomial(ring.rational(q.poly)) ** -e for q, e in powers), top)

        def term(f: FlintPoly, powers: Powers) -> Any:
            c, monomial, factors = short_form(ring.rational(f))
            top = sage.prod((polynomial(q) ** e for q, e in factors), polynomial(monomial))
            return over(top, powers) * number(c)

        groups = (
            over(sum((term(*t) for t in terms), SR(0)), outside)
            for outside, terms in result.groups()
        )
        return sum(groups, SR(0))

    def _atom(self, generator: Generator) -> Any:
        if generator.atom is None:
            known = self._originals.get(generator.text)
            return (
                known if known is not None or generator.text[0] == "(" else SR.var(generator.text)
            )
        known = self._originals.get(generator.atom)
        return SR(generator.atom._sage_()) if known is None else known


class _Input:
    def __init__(self, converter: SymbolicConverter, expr: Any) -> None:
        self._converter = converter
        self._expr = expr

    def __repr__(self) -> str:
        return repr(self._expr)

    def read_into(self, program: Program, read_leaf: Callable[[Any], int]) -> int:
        """Walk the tree without recursion. `done` is a stack of the nodes of finished operands."""
        todo: list[tuple[Any, int, list[int]]] = [(self._expr, 0, [])]
        done: list[int] = []
        while todo:
            expr, operation, exponents = todo.pop()
            if exponents:
                operands = done[-len(exponents) :]
                done[-len(exponents) :] = [program.add(operation, list(zip(operands, exponents)))]
                continue
            op, operands = expr.operator(), expr.operands()
            if op in (add_vararg, mul_vararg):
                todo.append((expr, ADD if op is add_vararg else PRODUCT, [1] * len(operands)))
                todo += [(operand, 0, []) for operand in operands]
            elif op is operator.pow and (e := _rational(operands[1])) is not None and e.q == 1:
                todo += [(expr, PRODUCT, [int(e)]), (operands[0], 0, [])]
            elif (c := _rational(expr)) is not None:
                done.append(program.add(CONSTANT, c))
            elif isinstance(leaf := self._converter.leaf(expr), Generator):
                program.given[leaf] = None
                done.append(program.add(GENERATOR, leaf))
            else:
                done.append(read_leaf(leaf))
        return done[0]


def _rational(expr: Any) -> Any:
    value = expr.pyobject() if expr.is_numeric() else None
    exact = isinstance(value, int | sage.Integer | sage.Rational)
    return rational(value) if exact else None
