"""HTML for the widgets. Colours come from the page, so that it suits light and dark themes.

GitHub drops style sheets, so the tags alone must give a readable page.
"""

import html
from collections.abc import Collection, Sequence

from ..core.sums import Denominator, Sum
from ..printing.latex import LatexWriter
from ..results.records import ranked

ACCENT = "#e8730c"
LONGEST_POLYNOMIAL = 8
STYLE = """<style>
.pfd { font-size: 15px; line-height: 1.5; color: var(--jp-content-font-color1, inherit); }
.widget-htmlmath-content:has(> .pfd) { width: 100%; }
.pfd h4.pfd-title { font-size: 19px; font-weight: 600; margin: 14px 0 6px; }
.pfd-row { display: flex; gap: 12px; align-items: baseline; padding: 7px 0;
  border-top: 1px solid rgba(128, 128, 128, .3); }
.pfd-label { flex: 0 0 6.5em; opacity: .7; font-weight: normal; }
.pfd-body { flex: 1; min-width: 0; overflow-x: auto; overflow-y: hidden; }
.pfd-item { display: inline-block; padding: 5px 3px; margin: 1px; }
.pfd-marked { background: rgba(232, 115, 12, .22); border-radius: 5px; }
.pfd-error { color: var(--jp-error-color1, #d32f2f); white-space: pre-wrap; }
</style>"""


def text(words: object) -> str:
    """Keep a user's text as text: free of tags, and of what MathJax would take for mathematics."""
    return html.escape(str(words)).replace("$", "<span>$</span>").replace("\\", "<span>\\</span>")


def math(latex: str, marked: bool = False) -> str:
    mark = " pfd-marked" if marked else ""
    return rf'<span class="pfd-item{mark}">\(\displaystyle {html.escape(latex)}\)</span>'


def row(label: str, body: str) -> str:
    cells = f'<strong class="pfd-label">{label}</strong><div class="pfd-body">{body}</div>'
    return f'<div class="pfd-row">{cells}</div>'


def page(*parts: str) -> str:
    return f'{STYLE}<div class="pfd">{"".join(parts)}</div>'


def fractions(
    writer: LatexWriter, terms: Sum, most: int, marked: Collection[Denominator] = ()
) -> str:
    """Typeset a sum term by term, so that it wraps. Past `most`, marked terms are shown first."""
    listed = [(f, powers, frozenset(powers) in marked) for f, powers in ranked(terms)]
    shown = sorted(sorted(range(len(listed)), key=lambda i: not listed[i][2])[:most])
    items: list[str] = []
    for i in shown:
        f, powers, is_marked = listed[i]
        latex = writer.term(f, powers)
        signed = ("{}" + latex if latex[0] == "-" else "{}+" + latex) if items else latex
        items.append(math(signed, is_marked))
    if len(listed) > most:
        items.append(f'<span class="pfd-item">+ {len(listed) - most} more terms</span>')
    return "".join(items) or math("0")


def size_curve(sizes: Sequence[int], current: int | None) -> str:
    """Draw the number of monomials against the step, as inline SVG."""
    width, height, left, top = 520, 80, 44, 10
    highest, last = max(*sizes, 1), max(len(sizes) - 1, 1)
    points = [
        (f"{left + width * i / last:.1f}", f"{top + height * (1 - size / highest):.1f}")
        for i, size in enumerate(sizes)
    ]
    bottom, right = top + height, left + width
    dot = ""
    if current is not None:
        dot = '<circle cx="{}" cy="{}" r="6" fill="{}"/>'.format(*points[current], ACCENT)
    return (
        f'<svg viewBox="0 0 {right + 12} {bottom + 20}" '
        f'style="width:100%;max-width:{right + 12}px" '
        'role="img" aria-label="size by step" font-size="13" fill="currentColor">'
        f'<path d="M{left} {top}V{bottom}H{right}" fill="none" stroke="currentColor" opacity=".4"/>'
        f'<polyline points="{" ".join(map(",".join, points))}" fill="none" stroke="#2f8fd8" '
        f'stroke-width="2.5"/>{dot}'
        f'<text x="{left - 9}" y="{top + 5}" text-anchor="end">{highest}</text>'
        f'<text x="{left - 9}" y="{bottom}" text-anchor="end">0</text>'
        f'<text x="{left}" y="{bottom + 17}">input</text>'
        f'<text x="{right}" y="{bottom + 17}" text-anchor="end">step {len(sizes) - 1}</text></svg>'
    )
