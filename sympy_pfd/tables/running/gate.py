"""The first thing that a task does on a Dask worker: see that the worker has the same code.

This file is sent as text, since the worker may have any version of the package, or none, and the
scheduler needs none. So it has no relative imports, and its arguments and results are plain.
"""

import importlib.util


def enter(expected: str, run: str, payload: bytes | None) -> tuple[str, bytes]:
    """Return why this worker is refused, or else the answer to the payload."""
    if importlib.util.find_spec("sympy_pfd") is None:
        return "does not have sympy-pfd", b""
    try:
        from sympy_pfd.tables.running.fingerprint import matches

        is_same = matches(expected, run)
    except Exception as error:
        if not (getattr(error, "name", None) or "").startswith("sympy_pfd"):
            return f"cannot load sympy-pfd ({error!r})", b""
        is_same = False
    if not is_same:
        return "has another version of sympy-pfd", b""
    if payload is None:
        return "", b""
    from sympy_pfd.tables.running.cluster_task import run_task

    return "", run_task(payload)


def enter_task(expected: str, run: str, payload: bytes) -> tuple[str, str, bytes]:
    """Put the worker's address first, since the client does not know where a task has run."""
    from distributed import get_worker

    return (get_worker().address, *enter(expected, run, payload))
