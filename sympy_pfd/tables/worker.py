"""A child process that works on entries.

Entries run in a child on every kind of executor. Only so can a time limit or a crash inside native
code cost one entry and nothing more.
"""

import contextlib
import faulthandler
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
import weakref
from collections.abc import Sequence
from typing import Any, NamedTuple

from ..errors import ParseError, PartialFractionError, TableError
from .tasks import TASKS, Settings

_ATTEMPTS = 3
# python-flint 0.9 never frees the text of a polynomial that it prints. So that memory does not
# follow the size of the file, a child is replaced between batches after this many seconds.
_LIFETIME = 15.0
_MAX_REMEMBERED = 20_000
_MAX_REMEMBERED_LENGTH = 400
_PR_SET_PDEATHSIG = 1


class Job(NamedTuple):
    task: str
    settings: Settings
    timeout: float | None = None


class Outcome(NamedTuple):
    """The task's value, or what went wrong. `place` is the line and column of a syntax error."""

    value: Any = None
    seconds: float = 0.0
    error: str = ""
    place: tuple[int, int] | None = None


def serve() -> None:
    """The child's main loop: read a batch, and answer entry by entry."""
    answers = os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_WRONLY)
    os.dup2(nowhere, 1)  # native code prints there before it aborts
    if sys.platform == "linux":
        import ctypes

        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    remembered: dict[tuple[Any, ...], Outcome] = {}  # tables repeat their short entries
    previous = None
    with contextlib.suppress(EOFError, BrokenPipeError):
        while True:
            job, batch = pickle.load(sys.stdin.buffer)
            if job != previous or len(remembered) > _MAX_REMEMBERED:
                remembered, previous = {}, job
            for arguments in batch:
                outcome = remembered.get(arguments)
                if outcome is None:
                    if job.timeout:  # this watchdog is a C thread, and needs no interpreter lock
                        faulthandler.dump_traceback_later(job.timeout, exit=True, file=nowhere)
                    outcome = _attempt(job, arguments)
                    faulthandler.cancel_dump_traceback_later()
                    if len(arguments[0]) <= _MAX_REMEMBERED_LENGTH:
                        remembered[arguments] = outcome._replace(seconds=0.0)
                pickle.dump(tuple(outcome), answers)
                answers.flush()


def _attempt(job: Job, arguments: tuple[Any, ...]) -> Outcome:
    start = time.perf_counter()
    try:
        return Outcome(TASKS[job.task](job.settings, *arguments), time.perf_counter() - start)
    except ParseError as error:
        reason, place = f"{error.reason}\n{error.excerpt}", (error.line, error.column)
    except PartialFractionError as error:
        reason, place = str(error), None
    except Exception as error:  # one entry must not bring down a run of days
        reason, place = f"internal error, please report it: {error!r}", None
    return Outcome(None, time.perf_counter() - start, reason, place)


class Worker:
    """The parent's end. A child that dies is replaced, and its entry is tried again."""

    def __init__(self) -> None:
        self._children: list[subprocess.Popen[bytes]] = []  # at most one
        self._born = 0.0
        self._closed = False
        self._lock = threading.Lock()
        weakref.finalize(self, _stop, self._children)

    def run(self, job: Job, batch: Sequence[tuple[Any, ...]]) -> list[Outcome]:
        outcomes: list[Outcome] = []
        deaths = 0
        if time.monotonic() - self._born > _LIFETIME:
            _stop(self._children)
        while len(outcomes) < len(batch):
            child, since = self._child(), time.monotonic()
            assert child.stdin and child.stdout
            try:
                pickle.dump((job, batch[len(outcomes) :]), child.stdin)
                child.stdin.flush()
                while len(outcomes) < len(batch):
                    outcomes.append(Outcome(*pickle.load(child.stdout)))
                    since, deaths = time.monotonic(), 0
            except (EOFError, OSError, pickle.UnpicklingError):
                status, waited = child.wait(), time.monotonic() - since
                _stop(self._children)
                deaths += 1
                if job.timeout and status == 1 and waited >= 0.9 * job.timeout:
                    reason = f"it passed the time limit of {job.timeout:g} s"
                elif deaths == _ATTEMPTS:
                    reason = f"its worker died {deaths} times (status {status}); out of memory?"
                else:
                    continue
                outcomes.append(Outcome(None, waited, reason))
                deaths = 0
        return outcomes

    def close(self) -> None:
        """Kill the child at once. This may be called from another thread."""
        with self._lock:
            self._closed = True
            for child in list(self._children):
                child.kill()

    def _child(self) -> "subprocess.Popen[bytes]":
        with self._lock:
            if self._closed:
                raise TableError("the run was stopped")
            if not self._children:
                command = [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"]
                child = subprocess.Popen(
                    command,
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    env={
                        **os.environ,
                        "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path)),
                    },
                    start_new_session=True,  # Ctrl-C is the parent's business
                )
                self._children.append(child)
                self._born = time.monotonic()
            return self._children[0]


def _stop(children: "list[subprocess.Popen[bytes]]") -> None:
    while children:
        child = children.pop()
        child.kill()
        with contextlib.suppress(OSError), child:  # closes the pipes, and waits
            pass


_local = threading.local()


def own_worker() -> Worker:
    """Return this thread's worker. A forked process must not share its parent's."""
    if getattr(_local, "pid", None) != os.getpid():
        _local.pid, _local.worker = os.getpid(), Worker()
    return _local.worker


def run_batch(job: Job, batch: Sequence[tuple[Any, ...]]) -> list[Outcome]:
    """What executors are given to call."""
    return own_worker().run(job, batch)
