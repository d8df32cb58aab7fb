"""What Sage shows. The core's text is exact, and knows a number only by its name."""

from sympy_pfd import Decomposition
from sympy_pfd.options import Style

from ._algebraic import Algebraic
from ._rings import RingConverter


def text_of(d: Decomposition, style: Style, converter: RingConverter) -> str:
    numbers = converter.numbers
    if numbers.digits:
        return str(d.as_expr()).replace("**", "^")
    if isinstance(numbers, Algebraic) and numbers.degree > 2:
        return f"{d.format(style)} where {numbers.generators[0].text} = {numbers.root}"
    return d.format(style)


def latex_of(d: Decomposition) -> str:
    if d._result.context.digits:
        import sympy

        return str(sympy.latex(d.as_expr()))
    return d.format("latex")
