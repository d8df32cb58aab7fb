"""Coverage-guided fuzzing of the parser and the table readers. Arguments go to libFuzzer.

Any exception outside our family is a crash. A coefficient that is read must have the same value
with and without FLINT's reader, and after `shrink`.
"""

import contextlib
import re
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import atheris
import sympy  # noqa: F401  # now, so that it is not instrumented
from samples import SAMPLES

with atheris.instrument_imports(include=["sympy_pfd"]):
    from sympy_pfd import PartialFractionError
    from sympy_pfd.languages.parser import parse
    from sympy_pfd.options import Options
    from sympy_pfd.rational.evaluation import evaluate
    from sympy_pfd.rational.program import Program
    from sympy_pfd.rational.sum_arithmetic import equal
    from sympy_pfd.tables.commands.check import paired_entries
    from sympy_pfd.tables.commands.rewriting import items
    from sympy_pfd.tables.commands.shrink import settings_for
    from sympy_pfd.tables.entries import tasks
    from sympy_pfd.tables.table import Table

NAMES = ("in", "in.m", "in.h", "in.mpl", "in.py", "in.kira")
# Factoring x^9999-1 is slow by nature, so entries with high or many powers are only parsed.
CHEAP_POWER = re.compile(r"(?:\^|\*\*)(?:[1-3]|\(-1\))(?=[-+/)]|\*[^*]|\Z)")


def try_entry(settings, text, left, shape):
    """Return the entry's new text, or None."""
    program = Program()
    try:
        if not settings.ring:
            roots = [parse(program, text, settings.dialect, runs=runs) for runs in (True, False)]
            rest, powers = CHEAP_POWER.subn("", text)
            if "^" in rest or "**" in rest or "\\" in rest or powers > 4 or len(text) > 200:
                return None
            space = program.space([], "grevlex", 0)
            assert equal(space, *evaluate(program, space, roots))
        elif re.search(r"\d{3}", text):
            return None
        new = tasks.shrink_entry(replace(settings, check="none"), text, left, shape).text
    except PartialFractionError:
        return None
    assert new is None or not tasks.compare_entry(settings, text, new, left)
    return new


def try_file(folder, data):
    """The first byte chooses the file's name. The result must be cut into the same pieces."""
    path = folder / NAMES[data[0] % len(NAMES) if data else 0]
    path.write_bytes(data[1:])
    with contextlib.suppress(PartialFractionError):
        parse(Program(), data[1:].decode("utf-8", "replace"))
    try:
        with Table(path) as table:
            pieces = list(items(table))
    except PartialFractionError:
        return
    settings = replace(settings_for(table), options=Options(nonlinear="keep"))
    texts = [
        piece if isinstance(piece, str) else (task and try_entry(settings, *task)) or piece.raw
        for piece, task in pieces
    ]
    (folder / "out").write_bytes("".join(texts).encode("utf-8", "surrogateescape"))
    with Table(path) as before, Table(folder / "out", like=before) as after:
        list(paired_entries(before, after))


if __name__ == "__main__":
    folder = Path(tempfile.mkdtemp(prefix="sympy-pfd-fuzz-"))
    (corpus := folder / "corpus").mkdir()
    for name, (text, _) in SAMPLES.items():
        (corpus / name).write_text("\0" + text)
    for case in (Path(__file__).parents[1] / "data" / "cases").iterdir():
        name = f"in{case.suffix}".replace(".txt", ".py" if "**" in case.read_text() else "")
        (corpus / case.name).write_text(chr(NAMES.index(name)) + case.read_text())
    ssi = "98 15 1 1 1\n14 2 15 0 1 1 x 2 9 1 1 4 0 0 0 6 1 4 1 0 0 6 2 4 1 0 2 4 1 0 1\n"
    (corpus / "ssi").write_text("\0" + ssi)
    (corpus / "unusual").write_text(
        "\0 2 \\[Eps] Sqrt[2]/(ε\\\n−I)^(-1) + .5 x**n/5^(1/3)", "utf-8"
    )
    options = ["-max_len=500", "-timeout=20", f"-artifact_prefix={folder}/", *sys.argv[1:]]
    atheris.Setup([sys.argv[0], *options, str(corpus)], lambda data: try_file(folder, data))
    atheris.Fuzz()
