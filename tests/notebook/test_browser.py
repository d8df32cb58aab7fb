"""The widgets in real JupyterLab. Set SYMPY_PFD_SCREENSHOTS to a folder to get pictures."""

import os
import re
from pathlib import Path

import pytest

pytest.importorskip("jupyterlab")
expect = pytest.importorskip("playwright.sync_api").expect

from jupyter import CHROMIUM, lab  # noqa: E402

if not CHROMIUM:
    pytest.skip("no Chromium on PATH or in $CHROMIUM", allow_module_level=True)

expect.set_options(timeout=60_000)
CELLS = [
    "from sympy_pfd.notebook import *\n"
    "StepExplorer('(-2*x1*x3+3*x3*x4+x2*x5+x3*x5-x4*x5)/(x1*x3*(-x2+x3+x4)*(x1-x5)*x5)',\n"
    "    factors=['x1', 'x3', '-x2+x3+x4', 'x1-x5', 'x5'])",
    "Playground()",
]


def assert_typeset(widget, picture):
    expect(widget.locator("mjx-container").first).to_be_visible()
    expect(widget).not_to_contain_text(re.compile(r"\\[a-z(]"), use_inner_text=True)
    expect(widget.locator("mjx-merror, [mathcolor=red]")).to_have_count(0)
    if folder := os.environ.get("SYMPY_PFD_SCREENSHOTS"):
        widget.page.wait_for_timeout(500)
        widget.screenshot(path=Path(folder) / f"{picture}.png")


@pytest.mark.parametrize("theme", ["Light", "Dark"])
def test_explorer_and_playground(tmp_path, theme):
    with lab(tmp_path, CELLS, theme) as (page, outside):
        explorer, playground = (page.locator(".jp-OutputArea-output").nth(i) for i in (0, 1))
        expect(explorer).to_contain_text("The input")
        explorer.get_by_role("button", name="Next").click()
        expect(explorer).to_contain_text(re.compile(r"Step 1 of \d+: Short numerator step"))
        assert_typeset(explorer, f"explorer-{theme.lower()}")
        explorer.get_by_role("button", name="Back").click()
        expect(explorer).to_contain_text("The input")
        explorer.locator(".widget-play button").first.click()
        expect(explorer).to_contain_text("Step 2 of")

        picture = playground.locator("img")
        before = picture.get_attribute("src")
        playground.get_by_label("Highlight").select_option(index=2)
        expect(picture).not_to_have_attribute("src", before)
        expect(playground.locator(".pfd-marked")).to_have_count(1)
        assert_typeset(playground, f"playground-{theme.lower()}")

        def enter(text):
            playground.get_by_label("Function").fill(text)
            playground.get_by_label("Function").press("Enter")

        enter("1/<b>$x$</b>")
        expect(playground.locator(".pfd-error")).to_contain_text("1/<b>$x$</b>")
        expect(playground.locator("b, mjx-container")).to_have_count(0)
        enter('1/(x*(x+1)*f["<b>$\\\\){"])')
        expect(playground).to_contain_text("2 terms")
        expect(playground.locator("b")).to_have_count(0)
        assert_typeset(playground, f"odd-names-{theme.lower()}")
        assert not outside
