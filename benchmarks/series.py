"""Five orders in ep of a double-pentagon coefficient: ours, SymPy's and FORM's.

python benchmarks/series.py

Each side starts from its own form of the function, with imports and parsing not counted.
"""

import re
import resource
import shutil
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import peer
import sympy
from common import lines_of, run_sections, table
from sympy.polys.ring_series import rs_mul, rs_series_inversion

from sympy_pfd import decompose

ORDERS = 5


def seconds(function: Callable[[], Any]) -> tuple[float, Any]:
    start = time.process_time()
    value = function()
    return time.process_time() - start, value


def as_expression(text: str) -> Any:
    """SymPy's parser recurses over a long sum."""
    terms = re.split(r"(?<!\^)(?=[-+])", text)
    return sympy.Add(
        *(sympy.sympify("".join(terms[i : i + 100]) or "0") for i in range(0, len(terms), 100))
    )


def by_ring_series(top: Any, powers: list[tuple[Any, int]], names: list[str]) -> dict[int, Any]:
    """The fastest way that we found in SymPy: sparse polynomials, and no cancelling.

    `series`, `diff` and `cancel` on the whole fraction take far longer.
    """
    ring, ep = sympy.ring(["ep", *(n for n in names if n != "ep")], sympy.QQ)[:2]
    symbol = ring.symbols[0]
    moving = sympy.Mul(*(q**e for q, e in powers if q.has(symbol) and q != symbol))
    fixed = sympy.Mul(*(q**-e for q, e in powers if not q.has(symbol)))
    pole = sum(e for q, e in powers if q == symbol)
    numerator = ring.from_dict(sympy.Poly(top, *ring.symbols).as_dict())
    product = rs_mul(numerator, rs_series_inversion(ring(moving), ep, ORDERS), ep, ORDERS)
    return {k - pole: product.coeff_wrt(ep, k).as_expr() * fixed for k in range(ORDERS)}


def in_form(top: str, powers: list[tuple[str, int]], names: list[str]) -> float:
    """Its coefficients stay over the whole denominator too. The time of reading is subtracted."""
    program = shutil.which("form")
    if program is None:
        raise SystemExit("this needs FORM: pip install form-bin")
    moving = "*".join(f"({q})^{e}" for q, e in powers if "ep" in q and q != "ep") or "1"
    start = f"#-\nOff statistics;\nSymbols {','.join(names)};\nLocal F = {top};\n.sort\n"
    expand = (
        f"Symbol ep(:{ORDERS - 1});\n#$q = {moving};\n#$c = $q*replace_(ep,0);\n#$r = 1 - $q/$c;\n"
        f"#$s = (1+$r*(1+$r*(1+$r*(1+$r))))/$c;\nMultiply $s;\nBracket ep;\n.sort\n"
    )
    times = []
    with tempfile.TemporaryDirectory() as folder:
        for text in (start, start + expand):
            Path(folder, "a.frm").write_text(text + ".end\n")
            before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
            subprocess.run([program, "-q", "a.frm"], cwd=folder, check=True)
            times.append(sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before)
    return times[1] - times[0]


def row(number: int, line: str) -> list[Any]:
    top, powers = peer.split_fraction(line)
    names = peer.names_in(line)
    given = as_expression(top), [(sympy.sympify(q), e) for q, e in powers]
    theirs, expected = seconds(lambda: by_ring_series(*given, names))
    first, d = seconds(lambda: decompose(line))
    ours, found = seconds(lambda: d.laurent("ep", max(expected) + 1))
    point = {name: 1009 + 37 * i * i for i, name in enumerate(names) if name != "ep"}
    for k, coefficient in expected.items():
        value = coefficient.xreplace({sympy.Symbol(n): sympy.Integer(v) for n, v in point.items()})
        assert value == (found[k].evaluate(point) if k in found else 0)
    return [number, first, ours, theirs, f"{theirs / ours:.0f}x", in_form(top, powers, names)]


def compare() -> None:
    decompose("1/(ep+x)").laurent("ep", 1)
    header = ["line", "`decompose`, s", "`laurent`, s", "SymPy, s", "speed-up", "FORM, s"]
    table("Five orders", header, (row(*item) for item in enumerate(lines_of("double-pentagon"), 1)))


if __name__ == "__main__":
    run_sections({"laurent": compare})
