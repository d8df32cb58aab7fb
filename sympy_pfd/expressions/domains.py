"""SymPy's options `domain` and `gaussian`, in terms of ours."""

import re
from typing import Any, NamedTuple

import sympy

from ..errors import OptionError
from ..rational.generators import NUMBER
from .reader import generator_of

_FLOAT_DIGITS = 15


class Coefficients(NamedTuple):
    numbers: tuple[Any, ...] = ()
    modulus: int | None = None
    digits: int = 0
    parameters: tuple[Any, ...] = ()


def coefficients_of(domain: Any) -> Coefficients:
    """Take a SymPy domain or its name. SymPy would `sympify` the name, so we read it ourselves."""
    if isinstance(domain, str):
        return _named(domain.replace(" ", ""))
    if not isinstance(domain, sympy.polys.domains.Domain):
        raise _unknown(domain)
    if domain.is_Composite:
        inner = coefficients_of(domain.domain)
        return inner._replace(parameters=(*inner.parameters, *domain.symbols))
    if domain.is_FiniteField:
        return Coefficients(modulus=int(domain.characteristic()))
    if domain.is_AlgebraicField:
        return Coefficients(tuple(generator_of(n.as_expr(), NUMBER) for n in domain.orig_ext))
    if not domain.is_Exact:
        return Coefficients(digits=domain.dps)
    return _named(str(domain))


def _named(name: str) -> Coefficients:
    if name in ("ZZ", "QQ", "Z", "Q", "EX"):
        return Coefficients()
    if name in ("ZZ_I", "QQ_I"):
        return Coefficients((sympy.I,))
    if re.fullmatch(r"(R|RR|C|CC)", name):
        return Coefficients(digits=_FLOAT_DIGITS)
    if found := re.fullmatch(r"(?:GF|FF)\(([0-9]{1,999})\)", name):
        return Coefficients(modulus=int(found[1]))
    if found := re.fullmatch(r"Q?Q<(.+)>", name):
        return Coefficients(tuple(found[1].split(",")))
    if found := re.fullmatch(r"(\w+)(?:\[([\w,]+)\]|\(([\w,]+)\))", name):
        return _named(found[1])._replace(parameters=tuple((found[2] or found[3]).split(",")))
    raise _unknown(name)


def _unknown(domain: Any) -> OptionError:
    examples = "'QQ', 'QQ_I', 'QQ<sqrt(2)>', 'QQ(a)', 'GF(7)' or 'RR'"
    return OptionError(f"argument 'domain' must be a domain such as {examples}, not {domain!r}")
