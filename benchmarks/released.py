"""The checkout beside the first release, through the command, with the exact check on.

python benchmarks/released.py [default] [shortest] [amplitude]
"""

import io
import os
import statistics
import subprocess
import sys
import tarfile
import tempfile
import time
from pathlib import Path
from typing import Any, NamedTuple

from common import DATA, lines_of, run_sections, table

RELEASE = "57da74b"
CHECKOUT = Path(__file__).resolve().parents[1]
# Those that the first release can read.
TABLES = [
    path
    for pattern in ("fire-*", "fraction-*", "kira-*", "matrix-*", "reduze-*", "rules-*", "sum-*")
    for path in sorted(DATA.glob(f"tables/{pattern}"))
]


class Run(NamedTuple):
    seconds: float
    megabytes: int
    size: int


class Bench:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        archive = subprocess.check_output(["git", "archive", RELEASE, "sympy_pfd"], cwd=CHECKOUT)
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(folder / "released", filter="data")
        for package in (folder / "released", CHECKOUT):
            subprocess.run([sys.executable, "-m", "compileall", "-q", package / "sympy_pfd"])

    def run(self, path: Path, *flags: str, released: bool = False, cores: int = 1) -> Run:
        allowed, out = sorted(os.sched_getaffinity(0))[:cores], self.folder / "out"
        start = time.perf_counter()
        process = subprocess.Popen(
            [sys.executable, "-m", "sympy_pfd", "shrink", path.resolve(), "-o", out, *flags],
            cwd=self.folder / "released" if released else CHECKOUT,
            stderr=subprocess.DEVNULL,
            preexec_fn=lambda: os.sched_setaffinity(0, allowed),
        )
        _, status, usage = os.wait4(process.pid, 0)
        assert not status, (path, flags)
        return Run(time.perf_counter() - start, usage.ru_maxrss // 1000, out.stat().st_size)

    def pair(self, path: Path, *flags: str, times: int) -> tuple[Run, Run]:
        """Return the fastest of some alternating runs: the release's, and ours."""
        runs = [[self.run(path, *flags, released=r) for r in (True, False)] for _ in range(times)]
        return min(old for old, _ in runs), min(new for _, new in runs)


def compare(bench: Bench, title: str, flags: list[str], times: int) -> None:
    pairs: list[tuple[Run, Run]] = []

    def row(path: Path) -> list[Any]:
        old, new = bench.pair(path, *flags, times=times)
        pairs.append((old, new))
        ratios = f"{old.seconds / new.seconds:.2f}x", f"{new.size / old.size:.0%}"
        return [path.name, old.seconds, new.seconds, ratios[0], new.size, ratios[1]]

    header = ["file", f"{RELEASE}, s", "ours, s", "speed-up", "bytes", f"share of {RELEASE}'s"]
    table(title, header, map(row, TABLES))
    slow = [(old, new) for old, new in pairs if old.seconds > 5]
    speed = statistics.geometric_mean(old.seconds / new.seconds for old, new in slow)
    size = statistics.geometric_mean(new.size / old.size for old, new in slow)
    print(f"\nmeans over the {len(slow)} that took over 5 s: {speed:.2f}x, {size:.1%}")


def amplitude(bench: Bench) -> None:
    lines = lines_of("double-pentagon") + lines_of("pentabox")[:5]
    apart, together = bench.folder / "apart.m", bench.folder / "together.m"
    apart.write_text("{" + ",\n".join(lines) + "}")
    together.write_text("{" + " +\n".join(f"M[{i}]*{f}" for i, f in enumerate(lines)) + "}")
    runs = [[bench.run(path).seconds for path in (apart, together)] for _ in range(5)]
    a, b = map(min, zip(*runs))
    header = ["ten fractions, s", "their sum, s", "ratio"]
    table("A sum of M[i]*fraction, one core", header, [[a, b, f"{b / a:.2f}"]])


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(Path(scratch))
        run_sections(
            {
                "default": lambda: compare(bench, "Default, one core", [], 3),
                "shortest": lambda: compare(bench, "--shortest, one core", ["--shortest"], 1),
                "amplitude": lambda: amplitude(bench),
            }
        )
