"""The playground."""

import base64
import io
import re
from typing import Any

import ipywidgets

from ..api import decompose
from ..core.sums import highest_powers
from ..errors import PartialFractionError
from ..options import CHOICES
from ..printing.latex import LatexWriter
from ..printing.plain import plain
from ..printing.polynomials import Speller
from ..rational.result import Result
from ..results.decomposition import Decomposition
from ..results.records import ranked
from . import markup
from .curves import can_draw, draw_curves
from .history import decompose_any, monomials
from .static import StaticFallback

_MOST_TERMS = 30
_LONGEST_OPTION = 60
_INPUT = -1


class Playground(StaticFallback):
    """Type a function, pick the method and the orders, and see its partial fractions.

    For two variables it draws the curves on which the denominator factors vanish, and highlights
    those of the chosen term. `decomposition` is the latest result, or None after an error.
    """

    def __init__(self, expr: Any = "(x+2)/(x*y*(x+y)*(x-1))") -> None:
        self.decomposition: Decomposition | None = None
        self._modulus, order = None, "grevlex"
        self._given: tuple[str, Any] | None = None
        text = expr
        if not isinstance(expr, str):
            # Text cannot name a Sage ring, so we keep the object until the text is edited.
            result = decompose_any(expr, (), {})._result
            text = _text_of_input(result)
            self._given, self._modulus = (text, expr), result.context.options.modulus
            order = (
                result.context.options.order
                if result.context.options.order in CHOICES["order"]
                else order
            )
        wide = {"width": "98%"}

        def box(name: str, value: str = "", hint: str = "", **layout: str) -> ipywidgets.Text:
            return ipywidgets.Text(
                value, description=name, placeholder=hint, continuous_update=False, layout=layout
            )

        self._function = box("Function", text, "press Enter to decompose", **wide)
        self._variables = box("Variables", hint="in order, such as y, x")
        self._factors = box("Factors", hint="preferred first, such as x+y, x")
        self._method = ipywidgets.Dropdown(options=CHOICES["method"], description="Method")
        self._order = ipywidgets.Dropdown(
            options=CHOICES["order"], value=order, description="Order"
        )
        self._term = ipywidgets.Dropdown(description="Highlight", layout={"width": "604px"})
        self._page = ipywidgets.HTMLMath()
        self._picture = ipywidgets.HTML()
        rows = [[self._method, self._order], [self._variables, self._factors]]
        super().__init__(
            [self._function, *map(ipywidgets.HBox, rows), self._page, self._term, self._picture]
        )
        for control in (self._function, *rows[0], *rows[1]):
            control.observe(lambda _: self._update(), "value")
        self._term.observe(lambda _: self._show(), "value")
        self._update()

    def _update(self) -> None:
        self.decomposition = None
        self._term.options = ()
        self._term.layout.display = "none"
        try:
            self.decomposition = self._decompose()
        except PartialFractionError as error:
            self._page.value = markup.page(f'<pre class="pfd-error">{markup.text(error)}</pre>')
            self._picture.value = ""
            return
        result = self.decomposition._result
        labels = [
            plain(
                Result(result.context, {}, {frozenset(powers): f}, result.factors),
                Speller(result.space),
            )
            for f, powers in ranked(result.terms)[:_MOST_TERMS]
        ]
        self._term.options = [
            ("the input: all its factors", _INPUT),
            *((f"term {i + 1}: {label[:_LONGEST_OPTION]}", i) for i, label in enumerate(labels)),
        ]
        self._term.value = _INPUT
        if can_draw(result.space) and result.factors:
            self._term.layout.display = None

    def _decompose(self) -> Decomposition:
        gens, factors = (
            [
                item.strip()
                for item in re.findall(r"(?:\[[^\]]*\]|[^,])+", box.value)
                if item.strip()
            ]
            for box in (self._variables, self._factors)
        )
        options = {"method": self._method.value, "order": self._order.value, "factors": factors}
        if self._given and self._function.value == self._given[0]:
            return decompose_any(self._given[1], gens, options)
        return decompose(self._function.value, *gens, modulus=self._modulus, **options)

    def _show(self) -> None:
        if self.decomposition is None or self._term.value is None:
            return
        result = self.decomposition._result
        writer = LatexWriter(result.space, markup.LONGEST_POLYNOMIAL)
        chosen = (
            []
            if self._term.value == _INPUT
            else [frozenset(ranked(result.terms)[self._term.value][1])]
        )
        before, after = _text_of_input(result), str(self.decomposition)
        sizes = (
            f"{len(result.terms)} terms, {monomials(result.terms)} monomials, "
            f"{len(after)} characters (the input has {len(before)})"
        )
        self._page.value = markup.page(
            markup.row("Input", markup.fractions(writer, result.source, _MOST_TERMS)),
            markup.row("Result", markup.fractions(writer, result.terms, _MOST_TERMS, chosen)),
            markup.row("Size", sizes),
        )
        self._picture.value = ""
        if can_draw(result.space) and result.factors:
            highlighted = highest_powers(chosen) if chosen else result.factors
            image = io.BytesIO()
            figure = draw_curves(result.space, result.factors, highlighted)
            figure.savefig(image, format="png", dpi=170, transparent=True)
            self._picture.value = (
                '<img alt="the curves of the denominator factors" '
                'style="width:620px;max-width:100%" '
                f'src="data:image/png;base64,{base64.b64encode(image.getvalue()).decode()}">'
            )

    def _static_html(self) -> str:
        return str(self._page.value + self._picture.value)


def _text_of_input(result: Result) -> str:
    factors = [q for q in highest_powers(result.source) if q.degree]
    return plain(Result(result.context, {}, result.source, factors), Speller(result.space))
