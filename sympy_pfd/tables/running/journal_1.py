"""Read a journal in format 1, which is an SQLite file.

Its results were written without regard to the file's language, so each is checked before use.
"""

import contextlib
import hashlib
import json
import os
import shutil
import tempfile
import zlib
from collections.abc import Iterator
from typing import Any

from ...errors import TableError
from ..entries.reading import Settings

MAGIC = b"SQLite format 3\0"
_APPLICATION_ID = 0x70666421


def key_prefix(settings: Settings) -> Any:
    options, dialect = settings.options, settings.dialect
    relevant = [settings.format, dialect.variables, settings.style, settings.check]
    relevant += [options.method, options.nonlinear, options.order, str(options.shortest)]
    return hashlib.sha256(json.dumps([relevant, dialect.definitions]).encode())


def key(prefix: Any, arguments: tuple[Any, ...]) -> bytes:
    text, left, shape = arguments
    digest = prefix.copy()
    digest.update(f"{text}\0{left}\0{shape == '-'}".encode("utf-8", "surrogatepass"))
    return bytes(digest.digest()[:16])


def rows(path: str) -> Iterator[tuple[bytes, str, float]]:
    """Yield each key, text and time. A copy is read, since SQLite needs locks."""
    import sqlite3

    with tempfile.TemporaryDirectory() as folder:
        copy = shutil.copyfile(path, os.path.join(folder, "journal"))
        if os.path.exists(path + "-journal"):  # SQLite's own record of an unfinished write
            shutil.copyfile(path + "-journal", copy + "-journal")
        try:
            with contextlib.closing(sqlite3.connect(copy)) as database:
                names = ("application_id", "user_version")
                marks = [database.execute(f"PRAGMA {name}").fetchone()[0] for name in names]
                if marks != [_APPLICATION_ID, 1]:
                    raise TableError(f"{path} is in the way, and is not a journal; move it")
                for long_key, text, seconds, crc in database.execute("SELECT * FROM results"):
                    if zlib.crc32(long_key + text) == crc:
                        yield long_key[:16], text.decode("utf-8", "surrogatepass"), seconds
        except sqlite3.Error:
            raise TableError(f"{path} is damaged or is not a journal; move it") from None
    with contextlib.suppress(FileNotFoundError):
        os.remove(path + "-journal")
