"""Arithmetic on results. Only a division takes a common denominator, and only of the divisor."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ..core.sums import ONE, Sum, add, negate
from ..errors import InputError, ZeroDenominatorError
from ..rational.evaluation import from_product
from ..rational.generators import OPAQUE, Generator, natural_order
from ..rational.limits import check_exponent
from ..rational.reading import flatten, read
from ..rational.result import Context, Result
from ..rational.sum_arithmetic import as_one_fraction, equal, multiply, normalized
from .building import result_of


def unify(operands: Sequence[Any], gens: Sequence[Any] | None = None) -> tuple[Context, list[Sum]]:
    """Bring results and other inputs into one space. The first result's options hold."""
    results = [x for x in operands if isinstance(x, Result)]
    context = results[0].context
    options = replace(context.options, trace=False)
    if len({r.space.ring.characteristic for r in results}) > 1:
        raise InputError("the operands are over fields of different characteristic")
    digits = max(r.context.digits for r in results)
    if (
        gens is None
        and len(results) == len(operands)
        and all(r.space is context.space for r in results)
    ):
        listed = list(context.listed)
        for result in results[1:]:
            listed += [f for f in result.context.listed if f not in listed]
        sums = [normalized(context.space, r.terms) for r in results]
        return replace(context, options=options, listed=listed, digits=digits), sums
    factors = [(r.space, {ONE: f}) for r in results for f in r.context.listed]
    has_sympy = len(results) < len(operands) or any(
        g.kind == OPAQUE and g.atom is not None for r in results for g in r.space.generators
    )
    inputs = [_as_input(x, has_sympy) if isinstance(x, Result) else x for x in operands]
    reading = read(inputs, _variables(results) if gens is None else gens, factors)
    context, sums = flatten(reading, options)
    return replace(context, digits=max(digits, context.digits)), sums


def _as_input(result: Result, has_sympy: bool) -> Any:
    """Beside SymPy's exp(x), one that was read from text must become SymPy's too."""
    if has_sympy and any(g.kind == OPAQUE and g.atom is None for g in result.space.generators):
        from ..expressions.writer import Writer, atom_of

        functions = [g for g in result.space.generators if g.kind == OPAQUE and g.atom is None]
        if not any(atom_of(g).is_Symbol for g in functions):
            return Writer(replace(result.context, digits=0)).expression(result)
    return result.space, result.terms


def _variables(results: Sequence[Result]) -> list[Generator]:
    if not any(r.context.named for r in results):
        return []
    orders = [list(r.space.variables) for r in results]
    merged = list(dict.fromkeys(g for order in orders for g in order))
    if all(order == sorted(order, key=natural_order) for order in orders):
        merged.sort(key=natural_order)
    return merged


def linear_combination(operands: Sequence[Any], signs: Sequence[int]) -> Result:
    context, sums = unify(operands)
    total = add(*(terms if sign > 0 else negate(terms) for terms, sign in zip(sums, signs)))
    settled = all(_is_settled(x, context) for x in operands)
    return result_of(context, total, termwise=True, settled=settled)


def _is_settled(operand: Any, context: Context) -> bool:
    """Say whether an operand's terms meet the theorem's conditions in this context too."""
    if not isinstance(operand, Result) or operand.space is not context.space:
        return False
    own = operand.context.options
    return not own.shortest and own.nonlinear == context.options.nonlinear


def product(a: Any, b: Any) -> Result:
    context, (left, right) = unify([a, b])
    return result_of(context, multiply(left, right), termwise=True)


def quotient(a: Any, b: Any) -> Result:
    context, (left, right) = unify([a, b])
    return result_of(context, multiply(left, _power(context, right, -1)), termwise=True)


def power(a: Result, e: int) -> Result:
    check_exponent(e)
    context, (terms,) = unify([a])
    if e <= 0 or len(terms) == 1:
        return result_of(context, _power(context, terms, e))
    if e == 1:
        return a
    half = power(a, e // 2)
    square = product(half, half)
    return product(square, a) if e % 2 else square


def _power(context: Context, terms: Sum, e: int) -> Sum:
    space = context.space
    for denominator, f in as_one_fraction(space, terms).items() if e else ():
        return from_product(space, [(f, e), *((q.poly, -k * e) for q, k in denominator)])
    if e < 0:
        raise ZeroDenominatorError("a denominator is zero")
    return {} if e else {ONE: space.ring.one}


def sum_of_products(pairs: Sequence[tuple[Any, Any]]) -> Result:
    """Return the sum of a*b over the pairs, of which at least one member is a result."""
    context, sums = unify([x for pair in pairs for x in pair])
    return result_of(context, add(*map(multiply, sums[::2], sums[1::2])), termwise=True)


def same_value(a: Result, b: Any) -> bool:
    if isinstance(b, Result) and a.space.ring.characteristic != b.space.ring.characteristic:
        return False
    context, (left, right) = unify([a, b])
    return equal(context.space, left, right)
