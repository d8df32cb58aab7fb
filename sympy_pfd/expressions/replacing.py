"""Substitute for free symbols only."""

from collections.abc import Mapping
from typing import Any

import sympy


def replace_free(expr: Any, mapping: Mapping[Any, Any]) -> Any:
    """As fast as `xreplace`, but what a sum, a limit or a root binds is left alone."""
    if not all(key.is_Symbol for key in mapping):
        return expr.subs(mapping, simultaneous=True)
    rules = dict(mapping)
    arriving = set().union(*(value.free_symbols for value in mapping.values()))
    walk = sympy.preorder_traversal(expr)
    for node in walk:
        if node in rules or node.is_Add or node.is_Mul or node.is_Pow or not _binds(node):
            continue
        walk.skip()
        free = {key: value for key, value in mapping.items() if key in node.free_symbols}
        is_caught = arriving.intersection(getattr(node, "bound_symbols", ()))
        new = node.as_dummy() if free and is_caught else node
        rules[node] = new.subs(free, simultaneous=True) if free else node
    return expr.xreplace(rules)


def _binds(node: Any) -> bool:
    binders = sympy.Derivative | sympy.Limit | sympy.CRootOf | sympy.RootSum
    return isinstance(node, binders) or hasattr(node, "bound_symbols")
