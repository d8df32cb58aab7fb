"""Where batches run: on this machine's cores, on a Dask cluster, or on the user's executor."""

import contextlib
import os
from collections.abc import Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from typing import Any

from ...errors import BackendError, OptionError, TableError
from .children import can_fork
from .worker import Worker, adopt


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextlib.contextmanager
def local_pool(jobs: int) -> Iterator[Executor]:
    """Threads that each wait on one child process."""
    workers = [Worker(fork=can_fork()) for _ in range(jobs)]
    idle = list(workers)
    pool = ThreadPoolExecutor(jobs, initializer=lambda: adopt(idle.pop()))
    try:
        yield pool
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        for worker in workers:
            worker.close()
        pool.shutdown()


@contextlib.contextmanager
def open_executor(executor: Any, jobs: int | None) -> Iterator[tuple[Executor, int]]:
    """Yield an executor, and the number of batches that it can run at once."""
    if jobs is not None and (not isinstance(jobs, int) or jobs < 1):
        raise OptionError(f"argument 'jobs' must be a positive integer, not {jobs!r}")
    with contextlib.ExitStack() as stack:
        if isinstance(executor, str):
            executor = stack.enter_context(_connect(executor))
        if executor is None:
            jobs = jobs or available_cores()
            executor = stack.enter_context(local_pool(jobs))
        elif hasattr(executor, "get_executor"):
            jobs = jobs or sum(executor.nthreads().values())
            executor = executor.get_executor(pure=False)
        elif not hasattr(executor, "submit"):
            raise OptionError(
                "argument 'executor' must be a concurrent.futures executor, a distributed.Client "
                f"or a scheduler's address, not {executor!r}"
            )
        yield executor, jobs or available_cores()


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise BackendError(
            "a scheduler needs Dask, this package's 'cluster' extra: pip install distributed"
        ) from None
    try:
        return Client(address, set_as_default=False)
    except (OSError, ValueError) as error:
        raise TableError(f"cannot reach the scheduler at {address}: {error}") from None
