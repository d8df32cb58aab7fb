"""A table that is open for reading: its format, its factor file, and its pieces."""

import os
import re
from collections.abc import Callable, Iterator
from functools import partial
from types import TracebackType

from ..errors import ParseError, TableError
from ..languages.definitions import read_definitions
from ..languages.tokens import without_comments
from ..options import require_choice
from .formats import fire, form, mathematica, reduze
from .formats.buffer import Buffer, Piece
from .formats.source import FilePath, Source
from .formats.unwrap import JOINED, fixed_width, unwrapped

_SCANNERS: dict[str, Callable[[Buffer], Iterator[Piece]]] = {
    "mathematica": mathematica.scan,
    "fire": fire.scan,
    "reduze": reduze.scan,
    "form": form.scan,
    "lines": mathematica.scan,
    "expression": partial(mathematica.scan, lines=False),
}
FORMATS = ("auto", *_SCANNERS)
_FIRE = re.compile(r'\{\{\{\d+,\{(?:\{\d+,"|\}\})')
_REDUZE = re.compile(rf"\s*+(?:#.*+\s*+)*+{reduze.INTEGRAL}\n")
_FORM = re.compile(rf"(?m)^[ \t]*+{form.RULE}[A-Za-z]\w*\s*\([^=;]*\)\s*=")


def factor_file_of(path: FilePath) -> str:
    """Name the factor file that goes with an indexed table, as the paper's `pfdMat` does."""
    stem = os.path.splitext(os.fspath(path).removesuffix(".gz"))[0]
    return stem.removesuffix("_pfd_indexed") + "_denominator_factors.txt"


class Table:
    def __init__(
        self, path: FilePath, format: str = "auto", factor_file: FilePath | None = None
    ) -> None:
        require_choice("format", format, FORMATS)
        self.source = Source(path)
        self.name = self.source.name
        head = self.source.head
        try:
            self.format = _detect(head) if format == "auto" else format
            self._width = 0 if self.format in ("reduze", "form") else fixed_width(head)
            if self._width and self.format == "lines":
                self._unfold_lines(head)
            self.factor_file = factor_file or self._sibling()
            self.definitions = _read_factor_file(self.factor_file) if self.factor_file else {}
        except BaseException:
            self.source.close()
            raise

    def __enter__(self) -> "Table":
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, _: TracebackType | None
    ) -> None:
        self.source.close()

    def texts(self) -> Iterator[str]:
        """Yield the whole text, in chunks, with continued lines joined."""
        return (chunk.replace(JOINED, "") for chunk in self._unwrapped())

    def pieces(self) -> Iterator[Piece]:
        found = False
        for piece in _SCANNERS[self.format](Buffer(self.name, self._unwrapped())):
            found = found or not isinstance(piece, str) or "{" in piece
            yield piece
        if not found:
            raise TableError(f"{self.name}: there is no coefficient in it, read as {self.format!r}")

    def _unwrapped(self) -> Iterator[str]:
        return unwrapped(self._checked_chunks(), self._width, self.format == "reduze")

    def _checked_chunks(self) -> Iterator[str]:
        for chunk in self.source.chunks():
            if JOINED in chunk:
                raise TableError(f"{self.name}: it holds NUL bytes, so it is damaged or not text")
            yield chunk

    def _sibling(self) -> str | None:
        path = factor_file_of(self.source.path)
        return path if self.source.path != "-" and os.path.isfile(path) else None

    def _unfold_lines(self, head: str) -> None:
        lines = head.rstrip().split("\n")[:-1]
        if any(0 < len(line) < self._width and line.lstrip()[:2] != "(*" for line in lines):
            raise TableError(
                f"{self.name}: its lines are cut at column {self._width}, so it is unclear where "
                "each expression ends; join the lines, or give --format expression if it is one"
            )
        self.format = "expression"


def _detect(head: str) -> str:
    text = head.replace("\\\n", "")
    if _FORM.search(text):
        return "form"
    code = without_comments(text)[0]
    if _REDUZE.match(code):
        return "reduze"
    if _FIRE.match("".join(code[:5_000].split())):
        return "fire"
    if "{" in code or "->" in code:
        return "mathematica"
    # A sum with one term in each line has a line that starts with a plus.
    return "expression" if re.search(r"\S[^\S\n]*+\n\s*+\+", code) and "=" not in code else "lines"


def _read_factor_file(path: FilePath) -> dict[str, str]:
    source = Source(path)
    try:
        return read_definitions("".join(source.chunks()))
    except ParseError as error:
        raise TableError(f"{source.name}, {error}") from None
    finally:
        source.close()
