"""Exported code against FORM's optimizer, and the cost of compiling a large table.

python benchmarks/export.py [form] [compile]
"""

import os
import random
import re
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from common import DATA, lines_of, run_sections, table
from flint import fmpq, fmpq_mpoly_ctx

POINTS = 200
REPEATS = 500
DRIVER = """#include <stdio.h>
#include <time.h>
void evaluate(const double *x, double *out);
static const double points[][%d] = {%s};
int main(void) {
    double y;
    clock_t start = clock();
    for (int i = 0; i < %d; i++) for (int j = 0; j < %d; j++) evaluate(points[j], &y);
    printf("%%g\\n", (double)(clock() - start) / CLOCKS_PER_SEC);
    for (unsigned j = 0; j < sizeof points / sizeof *points; j++) {
        evaluate(points[j], &y);
        printf("%%.17e\\n", y);
    }
}
"""
FORM = """#-
Off statistics;
Symbols %s;
ExtraSymbols,array,w;
Format O3,stats=on;
Local F = %s;
.sort
Format C;
#optimize F
#write <form.txt> "double w[`optimmaxvar_'+1];"
#write <form.txt> "%%O"
#write <form.txt> "double top = %%E;", F
.end
"""


def run(folder: Path, *command: Any) -> tuple[float, float, str]:
    """Return the CPU seconds, the peak megabytes and the output of a command."""
    with subprocess.Popen(
        command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    ) as process:
        assert process.stdout
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(output)
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1000, output


def export(folder: Path, source: Path, *flags: str) -> tuple[float, int]:
    """Return the CPU seconds and the operations."""
    command = sys.executable, "-m", "sympy_pfd", "export", source, "-j1", *flags
    seconds, _, output = run(folder, *command)
    return seconds, int(re.findall(r"([\d,]+) operations", output)[0].replace(",", ""))


def optimize(folder: Path, top: str, bottom: str, names: list[str]) -> tuple[float, int]:
    """FORM optimizes polynomials only. The denominator stays factored, as in the input."""
    (folder / "form.txt").unlink(missing_ok=True)
    (folder / "run.frm").write_text(FORM % (",".join(names), top))
    seconds, _, output = run(folder, "form", "-q", "run.frm")
    bottom = re.sub(r"(\w+|\([^()]*\))\^(\d+)", r"pow(\1,\2)", bottom)
    loads = "".join(f"const double {name} = x[{i}];\n" for i, name in enumerate(names))
    (folder / "form.c").write_text(
        # The C library's pow would be unfairly slow.
        "static inline double power(double b, int e) { double p = b; while (--e) p *= b; "
        "return p; }\n#define pow power\n"
        f"void evaluate(const double *x, double *out) {{\n{loads}"
        f"{(folder / 'form.txt').read_text()}\n*out = top / {bottom};\n}}\n"
    )
    own = int(re.findall(r"optimized.*: *(\d+)", output)[0])
    return seconds, own + len(re.findall(r"[-+*,]", bottom)) + 1


def measure(folder: Path, source: str, exact: list[Any]) -> tuple[float, str]:
    """Return the nanoseconds of a call, and the median and the largest relative error."""
    run(folder, "gcc", "-O2", source, "driver.c", "-o", "run", "-lm")
    seconds, *values = map(float, run(folder, folder / "run")[2].split())
    errors = [abs(float(fmpq(*v.as_integer_ratio()) / e - 1)) for v, e in zip(values, exact)]
    return seconds / POINTS / REPEATS * 1e9, f"{statistics.median(errors):.0e}, {max(errors):.0e}"


def compare(folder: Path, line: str) -> list[Any]:
    top, bottom = line.split(")/(")
    top, bottom = top + ")", "(" + bottom
    names, rng = sorted(set(re.findall(r"[a-z]\w*", line))), random.Random(0)
    points = [[rng.uniform(0.5, 5) for _ in names] for _ in range(POINTS)]
    context = fmpq_mpoly_ctx.get(names, "lex")
    f, g = (type(context.constant(0))(text, context) for text in (top, bottom))
    rational = ([fmpq(*v.as_integer_ratio()) for v in point] for point in points)
    exact = [f(*point) / g(*point) for point in rational]
    rows = ",".join("{" + ",".join(map(repr, point)) + "}" for point in points)
    (folder / "driver.c").write_text(DRIVER % (len(names), rows, REPEATS, POINTS))
    (folder / "in.txt").write_text(line)
    ours = export(folder, folder / "in.txt", "--to=c", "--vars", ",".join(names), "-o", "ours.c")
    theirs = optimize(folder, top, bottom, names)
    ours_run, theirs_run = (measure(folder, source, exact) for source in ("ours.c", "form.c"))
    pairs = zip((*ours[::-1], *ours_run), (*theirs[::-1], *theirs_run))
    return [value for pair in pairs for value in pair]


def form() -> None:
    def rows() -> Iterator[list[Any]]:
        with tempfile.TemporaryDirectory() as folder:
            for name in ("c107", "double-pentagon"):
                for number, line in enumerate(lines_of(name), 1):
                    yield [f"{name} {number}", *compare(Path(folder), line)]

    columns = "operations", "seconds to write", "ns a call", "error (median, largest)"
    header = [text for column in columns for text in (column, "FORM")]
    table("Against FORM's Format O3", ["input", *header], rows())


def compile_table() -> None:
    def rows() -> Iterator[list[Any]]:
        with tempfile.TemporaryDirectory() as name:
            folder, source = Path(name), DATA / "tables" / "kira-topo7.m"
            for language, compiler, file in (("c", "gcc", "t.c"), ("fortran", "gfortran", "t.f90")):
                seconds, operations = export(folder, source, "--to", language, "-o", file)
                cost = run(folder, compiler, "-O2", "-c", file)[:2]
                yield [compiler, operations, seconds, *cost]

    header = "compiler", "operations", "seconds to write", "seconds to compile", "MB"
    table("kira-topo7.m at -O2", header, rows())


if __name__ == "__main__":
    run_sections({"form": form, "compile": compile_table})
