"""Let the idle cores help with one large entry, in copies of this process.

Only a table's worker allows this, since it has no threads. No result depends on it.
"""

import os
import pickle
import signal
from collections.abc import Callable, Sequence
from contextvars import ContextVar
from typing import Any, TypeVar

_A = TypeVar("_A")
_R = TypeVar("_R")
cores: ContextVar[int] = ContextVar("cores", default=1)
# Called in each copy, so that it dies with the original.
in_copy: ContextVar[Callable[[], None] | None] = ContextVar("in_copy", default=None)
_MAX_SHARES = 255  # each is named by one byte
_UNEVEN = 1.5


def spread(function: Callable[[_A], _R], items: Sequence[_A]) -> list[_R]:
    """Map a function whose values pickle. What a copy fails to deliver is computed here."""
    count = min(cores.get(), len(items))
    if count < 2 or not hasattr(os, "fork"):
        return list(map(function, items))
    shares = min(len(items), _MAX_SHARES)
    queue, feed = os.pipe()
    os.write(feed, bytes(range(shares)))
    os.close(feed)

    def work() -> dict[int, _R]:
        done = {}
        while share := os.read(queue, 1):
            done.update({i: function(items[i]) for i in range(share[0], len(items), shares)})
        return done

    alone = cores.set(1)
    copies = [copy for _ in range(count - 1) if (copy := _start(work))]
    try:
        done = work()
        for _, pipe in copies:
            with open(pipe, "rb", closefd=False) as answer:
                done.update(_received(answer.read()))
        return [done[i] if i in done else function(item) for i, item in enumerate(items)]
    finally:
        cores.reset(alone)
        os.close(queue)
        for pid, pipe in copies:
            os.close(pipe)
            os.kill(pid, signal.SIGKILL)
            os.waitpid(pid, 0)


def spread_by_size(
    function: Callable[[_A], _R], items: Sequence[_A], size: Callable[[_A], int], least: int
) -> list[_R]:
    """Start with the largest. One that exceeds a core's share runs alone, and may itself spread.

    A total size below `least` does not repay a copy.
    """
    if cores.get() < 2:
        return list(map(function, items))
    sizes = list(map(size, items))
    order, done = sorted(range(len(items)), key=sizes.__getitem__), {}
    total = sum(sizes)
    while order and (total < least or sizes[order[-1]] * cores.get() > _UNEVEN * total):
        i = order.pop()
        done[i], total = function(items[i]), total - sizes[i]
    order.reverse()
    done.update(zip(order, spread(function, [items[i] for i in order])))
    return [done[i] for i in range(len(items))]


def _start(work: Callable[[], object]) -> tuple[int, int] | None:
    pipe, answer = os.pipe()
    try:
        pid = os.fork()
    except OSError:
        pid = -1
    if not pid:
        try:
            if prepare := in_copy.get():
                prepare()
            with open(answer, "wb") as stream:
                pickle.dump(work(), stream)
        finally:
            os._exit(0)
    os.close(answer)
    if pid < 0:
        os.close(pipe)
    return (pid, pipe) if pid > 0 else None


def _received(data: bytes) -> dict[int, Any]:
    try:
        return dict(pickle.loads(data))
    except (EOFError, pickle.UnpicklingError):
        return {}
