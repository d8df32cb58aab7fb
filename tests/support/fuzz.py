"""Coverage-guided fuzzing of the parser and the table readers. Arguments go to libFuzzer.

Any exception outside our family is a crash. A coefficient that is read must have the same value
with and without FLINT's reader, and after `shrink`.
"""

import contextlib
import re
import sys
import tempfile
from pathlib import Path

import atheris
import sympy  # noqa: F401  # now, so that it is not instrumented
from samples import SAMPLES

with atheris.instrument_imports(include=["sympy_pfd"]):
    from sympy_pfd import PartialFractionError
    from sympy_pfd.languages.parser import Dialect, parse
    from sympy_pfd.rational.evaluation import evaluate
    from sympy_pfd.rational.program import Program
    from sympy_pfd.rational.sum_arithmetic import equal
    from sympy_pfd.tables.commands.shrink import _items
    from sympy_pfd.tables.entries import tasks
    from sympy_pfd.tables.table import Table

# Factoring x^9999-1 is slow by nature, so entries with high or many powers are only parsed.
CHEAP_POWER = re.compile(r"(?:\^|\*\*)(?:[1-3]|\(-1\))(?=[-+/)]|\*[^*]|\Z)")


def try_entry(format, text, left, minus):
    program, dialect = Program(), Dialect(form=format == "form")
    try:
        roots = [parse(program, text, dialect, runs=runs) for runs in (True, False)]
        rest, powers = CHEAP_POWER.subn("", text)
        if "^" in rest or "**" in rest or "\\" in rest or powers > 4 or len(text) > 200:
            return
        space = program.space([], "grevlex", 0)
        assert equal(space, *evaluate(program, space, roots))
        settings = tasks.Settings(format, tasks.Options(nonlinear="keep"), check="none")
        new = tasks.shrink_entry(settings, text, left, minus)
    except PartialFractionError:
        return
    assert not tasks.compare_entry(tasks.Settings(format), text, new, left)


def try_file(path, data):
    path.write_bytes(data)
    with contextlib.suppress(PartialFractionError):
        parse(Program(), data.decode("utf-8", "replace"))
    entries = []
    with contextlib.suppress(PartialFractionError), Table(path) as table:
        entries += [arguments for _, arguments in _items(table) if arguments]
    for arguments in entries:
        try_entry(table.format, *arguments)


if __name__ == "__main__":
    folder = Path(tempfile.mkdtemp(prefix="sympy-pfd-fuzz-"))
    (corpus := folder / "corpus").mkdir()
    for name, (text, _) in SAMPLES.items():
        (corpus / name).write_text(text)
    (corpus / "unusual").write_text("2 \\[Eps] Sqrt[2]/(ε\\\n−I)^(-1) + .5 x**n/5^(1/3)", "utf-8")
    options = ["-max_len=500", "-timeout=20", f"-artifact_prefix={folder}/", *sys.argv[1:]]
    atheris.Setup([sys.argv[0], *options, str(corpus)], lambda data: try_file(folder / "in", data))
    atheris.Fuzz()
