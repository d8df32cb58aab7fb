"""The real zero sets of denominator factors in two variables."""

from collections.abc import Collection, Sequence
from itertools import combinations
from typing import Any

import numpy
from matplotlib.figure import Figure

from ..backends.polynomial import FlintPoly
from ..core.sums import Factor
from ..printing.polynomials import Speller
from ..rational.space import Space

_COLOURS = ("#e8730c", "#2f8fd8", "#22a565", "#d6409f", "#9a6fe0", "#b8a100", "#13a8a8")
_INK = "#858585"  # readable on light and dark pages alike
_LONGEST_LABEL = 32


def can_draw(space: Space) -> bool:
    return len(space.variables) == len(space.generators) == 2 and not space.ring.characteristic


def draw_curves(space: Space, factors: Sequence[Factor], highlighted: Collection[Factor]) -> Figure:
    figure = Figure(figsize=(6.2, 3.7), layout="constrained")
    axes = figure.subplots()
    xs, ys = _window([q.poly for q in factors])
    x, y = numpy.meshgrid(xs, ys)
    speller = Speller(space)
    for i, q in enumerate(factors):
        strong = q in highlighted
        look = {"linewidth": 3.2 if strong else 1.2, "linestyle": "-" if strong else ":"}
        colour, values = _COLOURS[i % len(_COLOURS)], _values(q.poly, x, y)
        label = speller.polynomial(q.poly)
        label = (label if len(label) <= _LONGEST_LABEL else label[:_LONGEST_LABEL] + "…") + " = 0"
        if numpy.nanmin(values) < 0 < numpy.nanmax(values):
            axes.contour(x, y, values, [0], colors=colour, **{k + "s": v for k, v in look.items()})
        else:
            label += " (no real curve here)"
        axes.plot([], [], color=colour, label=" " + label, **look)  # "_x" would be left out
    axes.set(xlim=(xs[0], xs[-1]), ylim=(ys[0], ys[-1]), aspect="equal")
    for setter, variable in zip((axes.set_xlabel, axes.set_ylabel), space.variables):
        setter(variable.text, color=_INK, fontsize=12, parse_math=False)
    axes.tick_params(colors=_INK)
    axes.spines[:].set_color(_INK)
    legend = axes.legend(
        loc="upper left", bbox_to_anchor=(1.02, 1), frameon=False, labelcolor=_INK, fontsize=12
    )
    for text in legend.get_texts():
        text.set_parse_math(False)
    return figure


def _float(c: Any) -> float:
    return int(c.numerator) / int(c.denominator)


def _values(f: FlintPoly, x: Any, y: Any) -> Any:
    largest = max(map(abs, f.coeffs()))
    with numpy.errstate(all="ignore"):
        return sum(_float(c / largest) * x ** int(i) * y ** int(j) for (i, j), c in f.terms())


def _window(polys: Sequence[FlintPoly]) -> tuple[Any, Any]:
    """Return a square grid around the origin and the points where the lines meet."""
    linear = [dict(f.terms()) for f in polys if f.total_degree() == 1]
    lines = [[terms.get(m, 0) for m in ((1, 0), (0, 1), (0, 0))] for terms in linear]
    points = [(0, 0), *((-a * c / (a * a + b * b), -b * c / (a * a + b * b)) for a, b, c in lines)]
    for (a, b, c), (d, e, f) in combinations(lines, 2):
        if determinant := a * e - b * d:
            points.append(((b * f - c * e) / determinant, (c * d - a * f) / determinant))
    near = numpy.array([list(map(_float, p)) for p in points if max(map(abs, p)) < 10**6])
    centre = (near.min(axis=0) + near.max(axis=0)) / 2
    half = max(0.75 * numpy.ptp(near, axis=0).max(), 2.5)
    return tuple(numpy.linspace(c - half, c + half, 300) for c in centre)
