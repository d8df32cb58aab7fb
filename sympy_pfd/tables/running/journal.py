"""Finished entries, kept on disk so that a run that was cut short can go on.

The journal is an SQLite file. A row's key is a hash of the entry's text and of all options, so an
edited input is never served a stale result. A change to the layout or the key needs a new
`VERSION`, and the old ones must still be read.
"""

import contextlib
import hashlib
import json
import os
import sqlite3
import zlib
from collections.abc import Iterable, Iterator
from typing import Any

from ...errors import TableError
from ..entries.tasks import Settings
from .worker import Outcome

VERSION = 1
_APPLICATION_ID = 0x70666421


class Journal:
    """It is locked while open, which also keeps two runs off one output."""

    def __init__(self, path: str, settings: Settings) -> None:
        self.path = path
        self.resumed = 0
        options = settings.options
        relevant = [settings.format, settings.variables, settings.style, settings.check]
        relevant += [options.method, options.nonlinear, options.order, str(options.shortest)]
        self._prefix = hashlib.sha256(json.dumps([relevant, settings.definitions]).encode())
        with self._errors():
            self._db = sqlite3.connect(path, timeout=0, isolation_level=None)
            try:
                self._prepare()
            except BaseException:
                self._db.close()
                raise

    def _prepare(self) -> None:
        run = self._db.execute
        run("PRAGMA locking_mode = EXCLUSIVE")
        run("PRAGMA synchronous = OFF")  # a row's checksum guards against a power cut
        run("BEGIN EXCLUSIVE")
        (application,), (version,) = (
            run(f"PRAGMA {name}").fetchone() for name in ("application_id", "user_version")
        )
        if not run("SELECT 1 FROM sqlite_master").fetchone():
            run(f"PRAGMA application_id = {_APPLICATION_ID}")
            run(f"PRAGMA user_version = {VERSION}")
            run("CREATE TABLE results (key BLOB PRIMARY KEY, text BLOB, seconds REAL, crc INTEGER)")
        elif application != _APPLICATION_ID:
            raise TableError(f"{self.path} is in the way, and is not a journal; move it")
        elif version != VERSION:
            raise TableError(
                f"{self.path} is a journal in format {version}, and this release reads format "
                f"{VERSION}: upgrade sympy-pfd, or delete the journal to start again"
            )
        run("COMMIT")
        self._was_empty = self._is_empty = not run("SELECT 1 FROM results LIMIT 1").fetchone()

    def get(self, arguments: tuple[Any, ...]) -> Outcome | None:
        if self._was_empty:
            return None
        key = self._key(arguments)
        with self._errors():
            query = "SELECT text, seconds, crc FROM results WHERE key = ?"
            row = self._db.execute(query, (key,)).fetchone()
        if row is None or zlib.crc32(key + row[0]) != row[2]:
            return None
        self.resumed += 1
        return Outcome(row[0].decode("utf-8", "surrogatepass"), row[1])

    def put(self, finished: Iterable[tuple[tuple[Any, ...], Outcome]]) -> None:
        rows = []
        for arguments, outcome in finished:
            if not outcome.error:
                key, text = self._key(arguments), outcome.value.encode("utf-8", "surrogatepass")
                rows.append((key, text, outcome.seconds, zlib.crc32(key + text)))
        with self._errors():
            self._db.execute("BEGIN")
            self._db.executemany("INSERT OR REPLACE INTO results VALUES (?, ?, ?, ?)", rows)
            self._db.execute("COMMIT")
        self._is_empty = self._is_empty and not rows

    def close(self, keep: bool) -> None:
        self._db.close()
        if self._is_empty or not keep:
            with contextlib.suppress(FileNotFoundError):
                os.remove(self.path)

    def _key(self, arguments: tuple[Any, ...]) -> bytes:
        digest = self._prefix.copy()
        digest.update("\0".join(map(str, arguments)).encode("utf-8", "surrogatepass"))
        return digest.digest()

    @contextlib.contextmanager
    def _errors(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.Error as error:
            name = getattr(error, "sqlite_errorname", "")
            if name == "SQLITE_BUSY":
                raise TableError(f"another run is using the journal {self.path}") from None
            if name in ("SQLITE_NOTADB", "SQLITE_CORRUPT"):
                raise TableError(f"{self.path} is damaged or is not a journal; move it") from None
            reason = "the disk is full" if name == "SQLITE_FULL" else f"{error} (is the disk full?)"
            raise OSError(0, reason, self.path) from None
