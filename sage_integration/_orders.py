"""Sage's term orders, as the core names them."""

from typing import Any

from flint import fmpz_mat

from sympy_pfd.core.protocols import MATRIX_ORDER
from sympy_pfd.errors import InputError
from sympy_pfd.options import MatrixOrder, Order

NAMED_ORDERS: dict[str, Order] = {"degrevlex": "grevlex", "deglex": "grlex", "lex": "lex"}


def order_of(ring: Any, variables: list[int]) -> Order | MatrixOrder:
    """Return the ring's order on the variables with these indices."""
    if not hasattr(ring, "term_order") or ring.ngens() == 1 and ring.term_order().is_global():
        return "grevlex"
    order = ring.term_order()
    if order.name() in NAMED_ORDERS:
        return NAMED_ORDERS[order.name()]
    rows = _matrix(order, ring.ngens())
    if rows is None or any(next(filter(None, column), 0) <= 0 for column in zip(*rows)):
        raise InputError(
            f"division with remainder needs a global term order, and this is not one: {order}"
        )
    chosen: list[list[int]] = []
    for row in ([row[i] for i in variables] for row in rows):
        if _rank([*chosen, row]) > len(chosen):
            chosen.append(row)
    return MatrixOrder(MATRIX_ORDER + ";".join(",".join(map(str, row)) for row in chosen))


def _rank(rows: list[list[int]]) -> int:
    return int(fmpz_mat(rows).rank())


def _matrix(order: Any, size: int) -> list[list[int]] | None:
    """Return weight rows that give the order, or None for a local one."""
    if order.is_block_order():
        rows, start = [], 0
        for block in order.blocks():
            if (inner := _matrix(block, len(block))) is None:
                return None
            rows += [[0] * start + row + [0] * (size - start - len(block)) for row in inner]
            start += len(block)
        return rows
    if order.name() == "matrix":
        return [list(map(int, row)) for row in order.matrix().rows()]
    lex = [[int(i == j) for j in range(size)] for i in range(size)]
    negative = [[-w for w in row] for row in lex]
    degree = list(map(int, order.weights() or [1] * size))
    return {
        "lex": lex,
        "invlex": lex[::-1],
        "deglex": [degree, *lex],
        "wdeglex": [degree, *lex],
        "degrevlex": [degree, *negative[::-1]],
        "wdegrevlex": [degree, *negative[::-1]],
        "degneglex": [degree, *negative],
    }.get(order.name())
