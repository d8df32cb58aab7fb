"""File systems without locks, syncing or modes, and journals that were cut short."""

import errno
import os
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from processes import COMMAND

from sympy_pfd import TableError, shrink
from sympy_pfd.tables.entries.reading import Settings
from sympy_pfd.tables.running.journal import Journal
from sympy_pfd.tables.running.worker import Outcome

fcntl = pytest.importorskip("fcntl")


@pytest.fixture(scope="module")
def pool():
    with ThreadPoolExecutor(1) as pool:
        yield pool


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("in").write_text("{x/x^2, 1/0}")  # the failure keeps the journal
    Path("out").write_text("old")


def failing(code):
    def fail(*arguments, **options):
        raise OSError(code, os.strerror(code))

    return fail


@pytest.mark.parametrize("code", [errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP])
def test_a_run_resumes_without_locks(monkeypatch, pool, code):
    for name in ("lockf", "flock"):
        monkeypatch.setattr(fcntl, name, failing(code))
    assert [shrink("in", "out", executor=pool).resumed for _ in range(2)] == [0, 1]
    assert Path("out").read_text() == "{1/x, 1/0}"


@pytest.mark.parametrize(
    ("call", "code"),
    [("fsync", code) for code in (errno.EINVAL, errno.ENOSYS, errno.EOPNOTSUPP)]
    + [("chmod", code) for code in (errno.EPERM, errno.ENOSYS, errno.EOPNOTSUPP)],
)
def test_an_unsupported_call_does_not_lose_the_result(monkeypatch, pool, call, code):
    monkeypatch.setattr(os, call, failing(code))
    shrink("in", "out", executor=pool)
    assert Path("out").read_text() == "{1/x, 1/0}"


@pytest.mark.parametrize("code", [errno.EIO, errno.EDQUOT, errno.ENOSPC])
def test_a_failed_write_is_called_by_its_name(monkeypatch, pool, code):
    monkeypatch.setattr(os, "fsync", failing(code))
    with pytest.raises(TableError, match=f"^cannot write out: {os.strerror(code)}; the same"):
        shrink("in", "out", executor=pool)
    assert Path("out").read_text() == "old"


def test_two_runs_in_one_process_are_kept_apart(pool):
    class Intruding:
        def submit(self, *arguments):
            with pytest.raises(TableError, match="another run"):
                shrink("in", os.path.abspath("out"))
            # The refused run must not have released the lock.
            assert "another run" in subprocess.run(COMMAND, capture_output=True, text=True).stderr
            return pool.submit(*arguments)

    shrink("in", "out", executor=Intruding())
    assert shrink("in", "out", executor=pool).resumed == 1


def test_a_record_cut_short_spoils_no_other():
    def session(*names):
        journal = Journal("journal", Settings("lines"))
        found = [name for name in "abc" if (o := journal.get((name,))) and name in o.value]
        journal.put(((name,), Outcome(name * (200 if name == "b" else 1))) for name in names)
        journal.close(keep=True)
        return found

    session("a")
    start = os.path.getsize("journal")
    session("b")
    whole = Path("journal").read_bytes()
    for end in range(start, len(whole)):
        for rest in (b"", bytes(len(whole) - end)):  # a power cut leaves zeros
            Path("journal").write_bytes(whole[:end] + rest)
            assert session("c") == ["a"]
            assert session("b") == ["a", "c"]
            assert session() == ["a", "b", "c"]
