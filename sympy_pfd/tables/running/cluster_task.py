"""A batch on a Dask worker. Dask cannot stop a task that has begun, so the task stops itself."""

import pickle
import threading

from .worker import own_worker

_INTERVAL = 0.2


def run_task(payload: bytes) -> bytes:
    """Dask drops a task when its client cancels it or is gone, even after `kill -9`."""
    from distributed import get_worker

    host, worker, done = get_worker(), own_worker(), threading.Event()
    key = host.get_current_task()

    def watch() -> None:
        while not done.wait(_INTERVAL):
            task = host.state.tasks.get(key)
            is_closing = host.status.name in ("closing", "closed")
            if task is None or task.state == "cancelled" or is_closing:
                worker.close()

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        function, arguments = pickle.loads(payload)
        return pickle.dumps(function(*arguments))
    finally:
        done.set()
        watcher.join()
