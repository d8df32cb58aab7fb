"""The two public functions, and the stages that they go through."""

from collections.abc import Iterable, Sequence
from typing import Any

from .languages.definitions import split_definitions
from .languages.text import TEXT
from .options import Backend, Method, Nonlinear, Options, Order
from .rational.decomposing import decompose_sum
from .rational.reading import flatten, read
from .rational.result import Result
from .results.decomposition import Decomposition
from .search.shortest import search


def decompose(
    expr: Any,
    *gens: Any,
    method: Method = "auto",
    nonlinear: Nonlinear = "decompose",
    backend: Backend = "auto",
    order: Order = "grevlex",
    factors: Iterable[Any] | None = None,
    extension: Any = None,
    modulus: int | None = None,
    trace: bool = False,
    shortest: bool = False,
) -> Decomposition:
    """Decompose one rational function, given as a SymPy expression or as text.

    The result is a sum of fractions. In each, the denominator's irreducible factors have a common
    zero and are algebraically independent, and the numerator is reduced modulo their ideal
    (theorem 3.5 of arXiv:2008.13194). No factor is new.

    >>> d = decompose("(x^2+3*x*y-y^2)/((x+1)*(2*x+y))")
    >>> print(d)
    1/2+9*(y+2)/(2*(2*x+y))-(y+5)/(x+1)-9/((2*x+y)*(x+1))
    >>> d.verify(conditions=True)
    True

    Parameters
    ----------
    expr
        Any nest of sums, products and integer powers. Text never goes through SymPy.
    gens
        The variables, largest first; other symbols are then parameters. By default every
        generator is a variable, in the order of their names.
    method
        "auto" is the fastest, "leinartas" follows the paper step for step, and "canonical" gives
        equal functions identical terms.
    nonlinear
        "keep" leaves the nonlinear denominator factors outside the sum.
    backend
        "auto", "singular" or "sympy". All give the same result.
    order
        The monomial order: "grevlex", "grlex" or "lex".
    factors
        Known denominator factors, in order of preference and with the sign that you want.
    extension, modulus
        Algebraic numbers to adjoin, or a prime to compute modulo, as in SymPy.
    trace
        Record the steps in `Decomposition.steps`.
    shortest
        Search for the shortest equal form, which need not meet the theorem's conditions.
    """
    options = Options(method, nonlinear, backend, order, modulus, trace, shortest)
    return Decomposition(decompose_all([expr], gens, options, factors, extension)[0])


def apart_multivariate(
    expr: Any,
    *gens: Any,
    method: Method = "auto",
    nonlinear: Nonlinear = "decompose",
    backend: Backend = "auto",
    order: Order = "grevlex",
    factors: Iterable[Any] | None = None,
    extension: Any = None,
    modulus: int | None = None,
    trace: bool = False,
    shortest: bool = False,
) -> Any:
    """Return the partial fractions of `expr` in several variables, as a SymPy expression.

    Matrices, lists, dicts, equations and `Piecewise` are mapped over. The other arguments are
    those of `decompose`.

    >>> from sympy.abc import x, y
    >>> apart_multivariate((2*x + y)/(x*(x + y)))
    1/(x + y) + 1/x
    """
    from .expressions.containers import map_expressions

    options = Options(method, nonlinear, backend, order, modulus, trace, shortest)
    leaves: dict[Any, Any] = {}

    def key(leaf: Any) -> Any:
        return id(leaf) if isinstance(leaf, Decomposition) else leaf

    def collect(leaf: Any) -> Any:
        leaves[key(leaf)] = leaf
        return leaf

    if isinstance(expr, str) or (getattr(expr, "is_commutative", False) and _is_arithmetic(expr)):
        results = decompose_all([expr], gens, options, factors, extension)
        return Decomposition(results[0]).as_expr()
    map_expressions(collect, expr)
    results = decompose_all(list(leaves.values()), gens, options, factors, extension)
    done = {name: Decomposition(result).as_expr() for name, result in zip(leaves, results)}
    return map_expressions(lambda leaf: done[key(leaf)], expr)


def decompose_all(
    inputs: Sequence[Any],
    gens: Sequence[Any],
    options: Options,
    factors: Iterable[Any] | None,
    extension: Any,
) -> list[Result]:
    """Read, flatten, and decompose or search. The inputs share generators, field and factors."""
    items = [item._literal() if isinstance(item, Decomposition) else item for item in inputs]
    reading = read(items, gens, factors, extension)
    context, sums = flatten(reading, options)
    if options.shortest:
        return [search(context, terms, _own_text(item)) for item, terms in zip(inputs, sums)]
    if options.method == "canonical" and len(sums) > 1:
        context = context.listing_all_poles(sums)
    return [decompose_sum(context, terms) for terms in sums]


def _own_text(item: Any) -> str | None:
    """Return the text that the shortest form has to beat."""
    if isinstance(item, Decomposition):
        return item.format("nested")
    if isinstance(item, str):
        return None if split_definitions(item)[1] else TEXT.tidy(item)
    if not hasattr(item, "is_Atom"):
        return None
    from .expressions.writer import exact_text

    return exact_text(item)


def _is_arithmetic(expr: Any) -> bool:
    """Large inputs are of this kind. They skip the mapping, which would hash them recursively."""
    return (expr.is_Add or expr.is_Mul or expr.is_Pow) and not any(a.is_Order for a in expr.args)
