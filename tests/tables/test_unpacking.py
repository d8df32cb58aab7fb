"""The limit on what one entry of a gzipped file unpacks to, scaled down."""

import contextlib
import gzip

import pytest

from sympy_pfd import TableError, shrink
from sympy_pfd.tables.formats import source
from sympy_pfd.tables.formats.buffer import Entry
from sympy_pfd.tables.table import Table

LIMIT = 2_000_000


@pytest.fixture
def packed(tmp_path, monkeypatch):
    monkeypatch.setattr(source, "UNPACKED_LIMIT", LIMIT)

    def packed(text, cut=None):
        (path := tmp_path / "in.gz").write_bytes(gzip.compress(text.encode(), 1)[:cut])
        return path

    return packed


def lengths(path):
    with Table(path) as table:
        return [len(piece.text) for piece in table.pieces() if isinstance(piece, Entry)]


@pytest.mark.parametrize(
    ("start", "unit"),
    [
        ("{1/x, ", "x+"),
        ("{1/x, ", "1"),
        ("{1/x, ", " "),
        ("{1/x, ", "\n"),
        ("{1/x, ", "12\\\n"),
        ("{1/x, (*", "words "),
        ("{1/x, ", f"(*{'-' * 10_000}*)"),
        ("{1/x, (* \U0001f600 *)", "x+"),
        ("id f = ", "x+"),
    ],
    ids=range(9),
)
def test_reading_stops_at_the_limit(packed, start, unit):
    # The file's end is damaged, so reading that far would give another error.
    path = packed(start + unit * (4 * LIMIT // len(unit)), cut=-20)
    with pytest.raises(TableError, match=r"more than [\d,]+ .* the limit in a gzipped file"):
        lengths(path)


@pytest.mark.parametrize("unit", ["(x)*f[1]+", "(**)"])
def test_many_brackets_are_refused_early_only_if_they_repeat(packed, unit):
    with pytest.raises(TableError, match="more than 4,000 brackets"):
        lengths(packed("{1/x, " + unit * 100_000 + "1}"))
    varied = "+".join(f"(x)*f[{k}]" for k in range(10_000))
    assert lengths(packed("{" + varied + "}")) == [len(varied)]


def test_other_ways_of_reading_stop_too(packed, tmp_path):
    path = packed("{1/x, " + "x+" * 2 * LIMIT, cut=-20)
    with pytest.raises(TableError, match="2,000,000 characters"):
        shrink(path, tmp_path / "out", style="indexed")
    with contextlib.closing(source.Source(path)) as file, pytest.raises(TableError, match="limit"):
        file.joined(file.chunks())


@pytest.mark.parametrize(("count", "length"), [(3, LIMIT), (1_000, 10_000)])
def test_the_limit_is_for_each_entry(packed, count, length):
    assert lengths(packed("{" + ", ".join(["x" * length] * count) + "}")) == [length] * count


def test_a_plain_file_has_no_limit(packed, tmp_path):
    text = "{" + "x" * (LIMIT + 1) + "}"
    with pytest.raises(TableError, match="limit"):
        lengths(packed(text))
    (tmp_path / "in").write_text(text)
    assert lengths(tmp_path / "in") == [LIMIT + 1]
