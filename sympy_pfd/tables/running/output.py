"""Write a file so that it appears whole or not at all."""

import codecs
import contextlib
import errno
import gzip
import os
import shutil
import stat
import sys
import tempfile
from collections.abc import Iterator, Mapping
from typing import IO

from ...errors import OptionError
from ..formats.source import Encoding, FilePath

PARTIAL = ".partial"
_FLUSH = 1 << 16
_UTF8 = Encoding()
_UNSUPPORTED = (errno.EINVAL, errno.ENOSYS, errno.ENOTSUP, errno.EOPNOTSUPP, errno.EROFS)


def is_stream(path: str) -> bool:
    """Standard output, a pipe or a device cannot be replaced by renaming."""
    return path == "-" or (
        os.path.exists(path) and not (os.path.isfile(path) or os.path.isdir(path))
    )


def require_distinct(
    inputs: Mapping[str, FilePath | None], outputs: Mapping[str, str | None]
) -> None:
    """Refuse to write over an input, or to write two things to one file."""
    taken = {role: os.fspath(path) for role, path in inputs.items() if path}
    files = {role: _identity(path, sys.stdin) for role, path in taken.items()}
    for role, path in outputs.items():
        if path is None:
            continue
        identity = _identity(path, sys.stdout)
        for other in (other for other in files if identity and files[other] == identity):
            name = "on standard output" if path == "-" else path
            raise OptionError(f"{role} {name} would overwrite {other}; choose another name")
        files[role] = identity
        if is_stream(path):
            continue
        if os.path.isdir(path):
            raise OptionError(f"{role} {path} is a directory")
        if not os.path.isdir(folder := os.path.dirname(os.path.abspath(path))):
            raise OptionError(f"the folder {folder} for {role} does not exist")
        for other, known in taken.items():
            if known != "-" and os.path.realpath(path) == os.path.realpath(known):
                raise OptionError(f"{role} {path} would overwrite {other}; choose another name")
        taken[role] = path


def _identity(path: str, stream: IO[str]) -> tuple[int, int] | None:
    """Identify a regular file. For "-" that is the one which the shell has opened as the stream."""
    try:
        status = os.fstat(stream.fileno()) if path == "-" else os.stat(path)
    except (OSError, ValueError, AttributeError):
        return None
    return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else None


class TextWriter:
    def __init__(self, stream: IO[bytes] | gzip.GzipFile, encoding: Encoding) -> None:
        self._stream = stream
        self._newline = encoding.newline
        self._encoder = codecs.getincrementalencoder(encoding.name)(encoding.errors)
        self._held: list[str] = []
        self._flushed = 0
        self.characters = 0
        stream.write(encoding.mark)

    def write(self, text: str) -> None:
        self._held.append(text)
        self.characters += len(text)
        if self.characters - self._flushed > _FLUSH:
            self.flush()

    def flush(self) -> None:
        self._stream.write(self._encoder.encode("".join(self._held).replace("\n", self._newline)))
        self._held, self._flushed = [], self.characters


@contextlib.contextmanager
def atomic_output(path: str, encoding: Encoding = _UTF8) -> Iterator[TextWriter]:
    """A name that ends in .gz is compressed, with no time stamp, so equal runs give equal bytes."""
    with contextlib.ExitStack() as stack:
        stream: IO[bytes] | gzip.GzipFile
        stream = stack.enter_context(_spooled(path) if is_stream(path) else _renamed(path))
        if path.endswith(".gz"):
            stream = stack.enter_context(gzip.GzipFile("", "wb", 6, stream, mtime=0))
        writer = TextWriter(stream, encoding)
        yield writer
        writer.flush()


@contextlib.contextmanager
def _renamed(path: str) -> Iterator[IO[bytes]]:
    path = os.path.realpath(path)
    try:
        with open(path + PARTIAL, "wb") as stream:
            yield stream
            stream.flush()
            _sync(stream)
        with contextlib.suppress(OSError):  # there is no old file, or the file system has no modes
            shutil.copymode(path, path + PARTIAL)
        os.replace(path + PARTIAL, path)
    finally:
        with contextlib.suppress(OSError):
            os.remove(path + PARTIAL)


def _sync(stream: IO[bytes]) -> None:
    """Some file systems cannot do this. Any other error means that the data may be lost."""
    try:
        os.fsync(stream.fileno())
    except OSError as error:
        if error.errno not in _UNSUPPORTED:
            raise


@contextlib.contextmanager
def _spooled(path: str) -> Iterator[IO[bytes]]:
    with tempfile.TemporaryFile() as spool:
        yield spool
        spool.seek(0)
        with (
            contextlib.nullcontext(sys.stdout.buffer) if path == "-" else open(path, "wb") as stream
        ):
            shutil.copyfileobj(spool, stream)
            stream.flush()
