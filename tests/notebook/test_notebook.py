"""The widgets and plots without a browser, and the notebooks."""

import io
from pathlib import Path

import pytest
import sympy
from oracle import C107, HAS_SAGE, same_value
from samples import SAMPLES
from sympy.abc import a, x, y

from sympy_pfd import InputError, decompose, shrink
from sympy_pfd.cli import main
from sympy_pfd.rational.result import Result

pytest.importorskip("ipywidgets")
pytest.importorskip("matplotlib")

from sympy_pfd import Decomposition, notebook  # noqa: E402
from sympy_pfd.notebook.history import running_sums  # noqa: E402

NOTEBOOKS = sorted((Path(__file__).parents[2] / "notebooks").glob("*.ipynb"))
F = (x**3 + 2) / (x * y * (x + a * y) * (x - 1) * (a + 1))


@pytest.mark.parametrize("method", ["leinartas", "auto", "canonical"])
@pytest.mark.parametrize("gens", [(), (x, y)])
def test_each_running_sum_equals_the_input(method, gens):
    explorer = notebook.StepExplorer(F, *gens, method=method)
    result = explorer.decomposition._result
    sums = running_sums(result)
    assert len(sums[0]) == 1 and len(sums) == len(explorer.decomposition.steps) + 1 > 1
    pages = set()
    for explorer.step, terms in enumerate(sums):
        shown = Decomposition(Result(result.context, terms, terms, result.factors))
        assert same_value(shown.as_expr(), F)
        pages.add(explorer._page.value)
    assert len(pages) == len(sums)


def test_large_terms_are_abbreviated():
    explorer = notebook.StepExplorer(C107)
    for step in range(0, len(explorer.decomposition.steps), 10):
        explorer.step = step
        assert len(explorer._page.value) < 20_000
    assert len(explorer._static_html()) < 200_000


def test_there_is_a_static_rendering():
    html = notebook.StepExplorer("1/(x*(x+1))")._repr_mimebundle_()["text/html"]
    assert "Nullstellensatz step" in html and "<svg" in html
    assert "<img" in notebook.Playground(1 / (x * y * (x + y)))._repr_mimebundle_()["text/html"]


def test_names_stay_text():
    odd = sympy.Symbol(r"<script>$\href{x}\)_^")
    f = 1 / (odd * (odd + y) * sympy.Function("<b>")(y))
    for html in (notebook.StepExplorer(f)._static_html(), decompose(f)._repr_latex_()[1:-1]):
        assert not any(part in html for part in ("<script", "<b>", r"\href"))
        assert html.count("$") == html.count(r"{>}\$") + html.count(r"{&gt;}\$") > 0
    assert "<img" in notebook.Playground(1 / (odd * (odd + y)))._static_html()


def test_playground_controls_and_errors():
    playground = notebook.Playground("1/(x*y*(x+y))")
    playground._factors.value = "x+y"
    assert playground.decomposition.factors[0] == x + y
    playground._variables.value = "y, x"
    assert playground.decomposition.gens == (y, x)
    playground._function.value = "1/(x-x)"
    assert playground.decomposition is None and "denominator is zero" in playground._page.value
    playground._function.value = "7"
    assert playground.decomposition == 7


@pytest.mark.skipif(not HAS_SAGE, reason="Sage is not installed")
def test_sage_input():
    from sympy_pfd.backends.singular import load_sage

    u, v = load_sage().GF(5)["u", "v"].gens()
    for widget in (notebook.StepExplorer, notebook.Playground):
        assert len(widget(v / (u**2 + v**2)).decomposition.terms) == 2


def test_plots_show_the_sizes(tmp_path):
    table, result = tmp_path / "in.m", tmp_path / "out.m"
    table.write_text(f"{{{{{C107}, 0}}, {{1/(x*(x+1))^2, 0}}}}")
    shrink(table, result)
    figures = [
        plot(table, result)
        for plot in (notebook.plot_entries, notebook.plot_matrix, notebook.plot_totals)
    ]
    after = len(str(decompose(C107)))
    assert figures[0].axes[0].collections[0].get_offsets().tolist() == [[21_552, after]]
    ratios = figures[1].axes[0].images[0].get_array()
    assert ratios[0, 0] == after / 21_552 and ratios[1, 0] > 1 and ratios.mask[0, 1]
    assert figures[2].axes[0].patches[0].get_height() == table.stat().st_size
    steps = notebook.plot_steps("1/(x*(x+1))")
    assert list(steps.axes[0].lines[1].get_ydata()) == [1, 2]
    for figure in (*figures, steps):
        figure.savefig(io.BytesIO())
    assert main(["stats", str(table), str(result), "--plot", str(tmp_path / "sizes.png")]) == 0
    assert (tmp_path / "sizes.png").read_bytes().startswith(b"\x89PNG")
    table.write_text(SAMPLES["lines"][0])
    with pytest.raises(InputError, match="no matrix"):
        notebook.plot_matrix(table, table)


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_the_notebooks_run(path):
    nbclient, nbformat = pytest.importorskip("nbclient"), pytest.importorskip("nbformat")
    if "sage" in path.stem and not HAS_SAGE:
        pytest.skip("Sage is not installed")
    document = nbformat.read(path, 4)
    nbclient.NotebookClient(document, resources={"metadata": {"path": path.parent}}).execute()
    assert all(cell.outputs for cell in document.cells if cell.cell_type == "code")
