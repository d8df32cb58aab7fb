"""Keep two runs off one file, as far as the file system allows."""

import contextlib
import errno
import os
import threading
from collections.abc import Iterator
from io import FileIO

from ...errors import TableError

_claimed: set[tuple[int, str]] = set()
_claiming = threading.Lock()


@contextlib.contextmanager
def claim(path: str) -> Iterator[None]:
    """Keep this process's other runs from opening the file.

    A POSIX lock does not stop them, and is lost when they close the file. One from `flock` would,
    but forked processes inherit it, and may hold it long after the run was killed.
    """
    key = os.getpid(), os.path.realpath(path)
    with _claiming:
        if key in _claimed:
            raise _in_use(path)
        _claimed.add(key)
    try:
        yield
    finally:
        _claimed.remove(key)


def open_locked(path: str) -> FileIO:
    """Open or create the file, and lock it against other processes if there are locks."""
    file = FileIO(os.open(path, os.O_RDWR | os.O_CREAT, 0o666), "r+")
    try:
        import fcntl

        fcntl.lockf(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except ImportError:
        pass
    except OSError as error:
        if error.errno in (errno.EACCES, errno.EAGAIN):
            file.close()
            raise _in_use(path) from None
    return file


def _in_use(path: str) -> TableError:
    return TableError(f"another run is using the journal {path}")
