"""Whole tables, through the command, with its start-up and the exact check counted.

python benchmarks/tables.py [peer] [scale] [paper]
"""

import math
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import flint
import peer
from common import lines_of, run_sections, table

COMMAND = [sys.executable, "-m", "sympy_pfd"]


def command(*arguments: Any, cores: int = 2) -> tuple[float, int]:
    """Return the time, and the peak megabytes of the largest process, on this many cores."""
    allowed = sorted(os.sched_getaffinity(0))[:cores]
    start = time.perf_counter()
    process = subprocess.Popen(
        [*COMMAND, *map(str, arguments)],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        preexec_fn=lambda: os.sched_setaffinity(0, allowed),
    )
    _, status, usage = os.wait4(process.pid, 0)
    assert not status, arguments
    return time.perf_counter() - start, usage.ru_maxrss // 1000


def median(*arguments: Any, cores: int) -> tuple[float, int]:
    return sorted(command(*arguments, cores=cores) for _ in range(5))[2]


def against_peer(folder: Path) -> None:
    entries = []
    for line in lines_of("double-pentagon") + lines_of("pentabox"):
        numerator, powers = peer.split_fraction(line)
        context, bottom = flint.fmpq_mpoly_ctx.get(peer.names_in(line)), 1
        for q, e in powers:
            bottom *= flint.fmpq_mpoly(q, context) ** e
        top = flint.fmpq_mpoly(numerator, context)
        scale = math.lcm(*(int(c.q) for c in top.coeffs() + bottom.coeffs()))
        # pfdMat takes two expanded polynomials with integer coefficients.
        entries.append(f"({scale * top})/({scale * bottom})".replace(" ", ""))
    path = folder / "matrix.txt"
    path.write_text("{{" + ",".join(entries) + "}}")

    def row(cores: int) -> list[Any]:
        theirs = peer.pfd_mat(path, cores)
        command("check", path, folder / "matrix_pfd_indexed.txt")
        ours, _ = median("shrink", path, "-o", folder / "out", cores=cores)
        return [cores, theirs, ours, f"{theirs / ours:.0f}x"]

    table("Beside pfdMat", ["cores", "pfdMat, s", "ours, s", "speed-up"], map(row, (1, 2)))


def generate(path: Path, megabytes: int, sets: tuple[str, ...] = ("pentabox", "c107")) -> None:
    """Write rules whose coefficients are real ones, each changed so that no two are equal."""
    rng, lines = random.Random(0), [line for name in sets for line in lines_of(name)]
    with path.open("w") as file:
        file.write("{")
        count = 0
        while file.tell() < megabytes * 10**6:
            count += 1
            numerator, bottom = lines[count % len(lines)].split(")/(", 1)
            name = peer.names_in(bottom)[-1]
            changed = f"{rng.randrange(2, 10**6)}*{numerator})*({name}+{count})/({bottom}"
            file.write(f"G[{count},0,0] -> G[1,1,1]*({changed}),\n")
        file.write("G[0,0,0] -> 0}\n")


def scale(folder: Path) -> None:
    for megabytes in (20, 200):
        generate(folder / f"{megabytes}.m", megabytes)
    # The short runs surround the long one, and take as long, as a machine's speed drifts.
    short = [(20, 2), (20, 1), (20, 2), (20, 2), (20, 1), (20, 2), (20, 2)]
    runs: dict[tuple[int, int], list[tuple[float, int]]] = {}
    for megabytes, cores in [*short, (200, 2), *short]:
        run = command("shrink", folder / f"{megabytes}.m", "-o", folder / "out", cores=cores)
        runs.setdefault((megabytes, cores), []).append(run)
    rows = [
        [*case, statistics.mean(s for s, _ in found), max(peak for _, peak in found)]
        for case, found in sorted(runs.items())
    ]
    table("Generated tables", ["MB", "cores", "s", "peak MB of a process"], rows)
    one, two, large = (row[2] for row in rows)
    print(f"\nsecond core: {one / two:.2f}x; ten times the size: {large / two:.1f}x")


def paper(folder: Path) -> None:
    """The size of the paper's largest table. The run is killed after a minute, and resumed."""
    source, target = folder / "large.m", folder / "small.m"
    generate(source, 700, ("double-pentagon", "c107"))
    process = subprocess.Popen([*COMMAND, "shrink", source, "-s", "-o", target])
    time.sleep(60)
    process.kill()
    first = os.wait4(process.pid, 0)[2].ru_maxrss // 1000
    stored = os.path.getsize(f"{target}.journal")
    seconds, peak = command("shrink", source, "-s", "-o", target)
    header = ["bytes", "journal at the kill", "s in all", "peak MB of a process", "result"]
    row = [source.stat().st_size, stored, 60 + seconds, max(first, peak), target.stat().st_size]
    table("A generated table, two cores", header, [row])


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sections = {"peer": against_peer, "scale": scale, "paper": paper}
        run_sections({name: lambda f=f: f(Path(scratch)) for name, f in sections.items()})
