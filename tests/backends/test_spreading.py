"""Copies of a process that share the work."""

import contextlib
import itertools
import os
import random
import signal
import time

import pytest

from sympy_pfd.backends import spreading

pytestmark = pytest.mark.filterwarnings("ignore:.*fork")


@pytest.fixture(autouse=True)
def three_cores():
    with spreading.allowed(3):
        yield


def test_what_a_dead_copy_left_is_done_by_the_original():
    own = os.getpid()
    with contextlib.closing(
        spreading.Team(lambda n: n * n if os.getpid() == own else os._exit(1))
    ) as team:
        for count in (600, 2, 300):
            assert team.map(range(count)) == [n * n for n in range(count)]


def test_a_team_keeps_its_copies_and_leaves_nothing_behind():
    def slowly(n):
        time.sleep(0.02)
        return -n, os.getpid()

    files, pids = os.listdir("/dev/fd"), set()
    with spreading.allowed(3), contextlib.closing(spreading.Team(slowly)) as team:
        for items in (range(20), range(50, 55), range(100, 120)):
            values, workers = zip(*team.map(items))
            assert list(values) == [-n for n in items]
            pids.update(workers)
    assert 1 < len(pids) <= 3
    assert len(os.listdir("/dev/fd")) <= len(files)
    for pid in pids - {os.getpid()}:
        with pytest.raises(ProcessLookupError):
            os.kill(pid, 0)


def test_what_is_kept_is_fetched_from_its_process_or_lost_with_it():
    def keep(n):
        time.sleep(0.02)
        team.kept[n] = -n
        return os.getpid()

    with contextlib.closing(spreading.Team(keep)) as team:
        holders = team.map(range(30))
        assert [team.fetch(n) for n in range(31)] == [*range(0, -30, -1), None]
        killed = max(set(holders) - {os.getpid()})
        os.kill(killed, signal.SIGKILL)
        left = [None if pid == killed else -n for n, pid in enumerate(holders)]
        assert [team.fetch(n) for n in range(30)] == left


def test_an_error_is_raised_here_and_does_not_spoil_the_next_list():
    with contextlib.closing(spreading.Team(lambda n: 60 // n)) as team:
        with pytest.raises(ZeroDivisionError):
            team.map([1, 2, 0, 3, 4, 5])
        assert team.map([6, 10, 12]) == [10, 6, 5]


@pytest.mark.parametrize("seed", range(6))
def test_nested_lists_of_uneven_sizes_are_each_done_once(seed, tmp_path):
    rng, numbers = random.Random(seed), itertools.count()

    def tree(depth):
        is_leaf = depth == 0 or (depth < 3 and rng.random() < 0.6)
        return next(numbers) if is_leaf else [tree(depth - 1) for _ in range(rng.randint(1, 6))]

    def size(item):
        return sum(map(size, item)) if isinstance(item, list) else 1

    def copied(item):
        if isinstance(item, list):
            return spreading.spread_by_size(copied, item, size, least=seed)
        (tmp_path / str(item)).touch(exist_ok=False)
        return item

    given = [tree(3), tree(0), tree(1)]
    assert copied(given) == given


def test_a_large_item_takes_the_waiting_ones_along(monkeypatch):
    def work(n):
        return sum(spreading.spread_by_size(abs, [-1] * n, abs, 0)) if n > 1 else n

    forks, fork = [], os.fork
    monkeypatch.setattr(os, "fork", lambda: forks.append(1) or fork())
    assert spreading.spread_by_size(work, [1, 1, 50, 1], abs, 0) == [1, 1, 50, 1]
    assert len(forks) == 2
