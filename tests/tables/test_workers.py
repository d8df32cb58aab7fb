"""How many child processes start, how they start, and how they are stopped."""

import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
import sympy
from processes import NATIVE, children, is_running, linux, wait_for

from sympy_pfd import OptionError, shrink
from sympy_pfd.tables.running import cores

BATCH = f"x/{' ' * 30_000}x^2"
COUNTED = """
import sys, threading
from sympy_pfd import shrink
sys.addaudithook(lambda e, _: e in ("os.fork", "subprocess.Popen") and print(e, file=sys.stderr))
if sys.argv[2] == "subprocess.Popen":
    threading.Thread(target=threading.Event().wait, daemon=True).start()
assert not shrink("in", "out", jobs=int(sys.argv[1])).failures
"""


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def starts(entries, jobs, way, **environment):
    Path("in").write_text("{" + ",".join(entries) + "}")
    command = [sys.executable, "-c", COUNTED, str(jobs), way]
    options = {"env": os.environ | environment, "capture_output": True, "text": True}
    return subprocess.run(command, check=True, timeout=60, **options).stderr.split()


@linux
@pytest.mark.parametrize(("batches", "jobs"), [(0, 8), (2, 8), (3, 2)])
def test_no_more_workers_start_than_there_are_batches(batches, jobs):
    assert starts([BATCH] * batches + ["1"], jobs, "os.fork") == ["os.fork"] * min(batches, jobs)


@linux
@pytest.mark.parametrize("way", ["os.fork", "subprocess.Popen"])
def test_what_a_child_prints_does_no_harm(way, tmp_path):
    Path("sitecustomize.py").write_text(
        "import os, sys\n"
        "print('more than a pipe holds' * 10_000, end='', flush=True)\n"
        "print('left in the buffer')\n"
        "os.register_at_fork(after_in_child=lambda: os.write(1, b'forked'))\n"
        "sys.addaudithook(lambda e, _: e in ('import', 'pickle.find_class') and os.write(1, b'.'))"
    )
    path = os.pathsep.join([str(tmp_path), *sys.path])
    assert starts([BATCH, BATCH], 1, way, PYTHONPATH=path) == [way]
    assert Path("out").read_text() == "{1/x,1/x}"


@linux
def test_ctrl_c_frees_the_users_threads():
    Path("in").write_text(f"{{{NATIVE}}}")
    known, busy = set(children(os.getpid())), []

    def interrupt():
        busy.extend(wait_for(lambda: set(children(os.getpid())) - known))
        os.kill(os.getpid(), signal.SIGINT)

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with ThreadPoolExecutor(1) as pool:
            with pytest.raises(KeyboardInterrupt):
                threading.Thread(target=interrupt).start()
                shrink("in", "out", executor=pool)
            wait_for(lambda: not any(map(is_running, busy)))
            Path("in").write_text("{x/x^2}")
            assert shrink("in", "out", executor=pool).rewritten == 1
    finally:
        signal.signal(signal.SIGINT, previous)


def test_numbers_of_other_libraries():
    Path("in").write_text("{x/x^2}")
    assert shrink("in", "out", jobs=np.int64(1), timeout=np.float32(100)).rewritten == 1
    assert shrink("in", "out", jobs=sympy.Integer(1), timeout=Fraction(201, 2)).rewritten == 1
    for name, values in {"jobs": [0, 1.5, "2"], "timeout": [0, "2", np.nan, 10**400]}.items():
        for value in values:
            with pytest.raises(OptionError, match=name):
                shrink("in", "out", **{name: value})


def test_sages_numbers():
    pytest.importorskip("sage.all__sagemath_singular")
    from sage.rings.integer import Integer

    Path("in").write_text("{x/x^2}")
    assert shrink("in", "out", jobs=Integer(1), timeout=Integer(201) / 2).rewritten == 1


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize(
    ("root", "quotas", "expected"),
    [
        ("/", {"a/b": 250}, 3),
        ("/", {"a/b": 10}, 1),
        ("/", {"a": 200, "a/b": 800}, 2),
        ("/", {"": 400, "a/b": None, "other": 100}, 4),
        ("/", {"a/b": None}, 64),
        ("/", {"a/b": 12_800}, 64),
        ("/a", {"b": 500}, 5),
        ("/elsewhere", {"": 600}, 6),
    ],
)
def test_a_containers_quota(tmp_path, monkeypatch, version, root, quotas, expected):
    for name, quota in quotas.items():
        (group := tmp_path / "the groups" / name).mkdir(parents=True, exist_ok=True)
        if version == 2:
            (group / "cpu.max").write_text(f"{quota or 'max'} 100\n")
        else:
            (group / "cpu.cfs_quota_us").write_text(f"{quota or -1}\n")
            (group / "cpu.cfs_period_us").write_text("100\n")
    system = "cgroup2 cgroup2 rw" if version == 2 else "cgroup cgroup rw,cpu,cpuacct"
    Path("mountinfo").write_text(f"3 2 0:3 {root} {tmp_path}/the\\040groups rw - {system}\n")
    Path("cgroup").write_text("0::/a/b\n" if version == 2 else "2:cpu,cpuacct:/a/b\n1:cpuset:/\n")
    monkeypatch.setattr(cores, "_PROCESS", tmp_path)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    assert cores.available_cores() == expected
