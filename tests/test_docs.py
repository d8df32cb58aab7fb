"""The examples in the README, the docs and the docstrings."""

import doctest
import importlib
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from oracle import HAS_SAGE

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
SOURCES = sorted([*ROOT.glob("sympy_pfd/**/*.py"), *ROOT.glob("sage_integration/*.py")])


def having(text, paths):
    return [pytest.param(path, id=path.name) for path in paths if text in path.read_text("utf-8")]


def blocks(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```$", page.read_text("utf-8"))


def run(tests):
    runner = doctest.DocTestRunner()
    outcomes = list(map(runner.run, tests))
    assert sum(o.attempted for o in outcomes) and not any(o.failed for o in outcomes)


@pytest.mark.parametrize("page", having("```pycon", PAGES))
def test_python_examples(page, tmp_path, monkeypatch):
    if page.stem == "sage" and not HAS_SAGE:
        pytest.skip("Sage is not installed")
    monkeypatch.chdir(tmp_path)
    text = "\n".join(blocks(page, "pycon"))
    run([doctest.DocTestParser().get_doctest(text, {}, page.name, None, 0)])


@pytest.mark.skipif(sys.platform == "win32", reason="the examples are for a POSIX shell")
@pytest.mark.parametrize("page", having("```console", PAGES))
def test_shell_examples(page, tmp_path):
    for example in re.split(r"(?m)^\$ ", "".join(blocks(page, "console")))[1:]:
        command, expected = example.split("\n", 1)
        command = command.replace("sympy-pfd", f"{shlex.quote(sys.executable)} -m sympy_pfd")
        output = subprocess.check_output(command, shell=True, cwd=tmp_path, text=True)
        assert output == expected, command


@pytest.mark.parametrize("path", having(">>> ", SOURCES))
def test_docstrings(path):
    name = ".".join(path.relative_to(ROOT).with_suffix("").parts)
    if name.startswith("sage") and not HAS_SAGE:
        pytest.skip("Sage is not installed")
    module = importlib.import_module(name)
    docstrings = re.findall(r'(?s)"""(.*?)"""', path.read_text("utf-8"))
    parse = doctest.DocTestParser().get_doctest
    run([parse(text, vars(module), name, None, 0) for text in docstrings])


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"(?s)```.*?```|`[^`\n]*`", "", page.read_text("utf-8"))
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose):
        path = page.parent / (target or page.name)
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", path.read_text("utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
