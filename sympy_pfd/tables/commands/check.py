"""`check`: compare a result with the table that it came from."""

from collections.abc import Iterator
from itertools import zip_longest
from typing import Any

from ...errors import TableError
from ...languages.tokens import without_comments
from ...options import require_choice
from ..entries.tasks import IN_RESULT, Settings
from ..formats.buffer import Entry
from ..running.runner import Arguments, describe_failure, run_in_order
from ..running.worker import Job
from ..table import Table


class Mismatch(TableError):
    """The tables differ in more than their coefficients."""


def paired_entries(before: Table, after: Table) -> Iterator[tuple[Entry, Entry]]:
    """Pair the entries of two tables, which must agree in all else but layout and comments."""
    for left, right in zip_longest(_framed(before), _framed(after)):
        (frame, entry), (other_frame, other) = left, right
        if frame != other_frame or (entry is None) != (other is None):
            where = f"before entry {entry.label}" if entry else "after the last entry"
            lines = [f"{t.name}, line {e.line}" for t, e in ((before, entry), (after, other)) if e]
            raise Mismatch(
                f"the tables differ in their integrals or their shape {where}"
                + f" ({'; '.join(lines)})" * bool(lines)
            )
        if entry is not None and other is not None:
            yield entry, other


def _framed(table: Table) -> Iterator[tuple[str, Entry | None]]:
    """Yield each entry with the text before it, and lastly the text after them all."""
    between: list[str] = []
    for piece in table.pieces():
        if isinstance(piece, Entry):
            yield _frame(table, between), piece
            between = []
        elif not piece.lstrip().startswith(("#", "*") if table.format == "form" else "#"):
            between.append(piece)
    yield _frame(table, between), None


def _frame(table: Table, between: list[str]) -> str:
    blank = " " if table.format == "reduze" else ""
    return blank.join(without_comments("".join(between))[0].split())


def differences(
    before: Table,
    after: Table,
    *,
    variables: tuple[str, ...] = (),
    method: str = "exact",
    jobs: int | None = None,
    executor: Any = None,
) -> Iterator[str | None]:
    """Yield a message for each entry that differs or cannot be read, and None for each other."""
    require_choice("check", method, ("exact", "random"))
    settings = Settings(
        before.format,
        variables=variables,
        check=method,
        definitions=before.definitions,
        result_definitions=after.definitions,
    )
    same_meaning = before.definitions == after.definitions

    def items() -> Iterator[tuple[tuple[Entry, Entry] | str, Arguments | None]]:
        try:
            for a, b in paired_entries(before, after):
                same = a.text == b.text and (same_meaning or a.text.isdigit())
                yield (a, b), None if same else (a.text, b.text, a.left)
        except Mismatch as error:
            yield str(error), None

    for pair, outcome in run_in_order(Job("compare", settings), items(), executor, jobs):
        if isinstance(pair, str):
            yield pair
        elif outcome and outcome.error:
            side = int(outcome.error.startswith(IN_RESULT))
            outcome = outcome._replace(error=outcome.error.removeprefix(IN_RESULT))
            yield describe_failure((before, after)[side].name, pair[side], outcome)
        elif outcome and outcome.value:
            integrals = ", ".join(filter(None, outcome.value))
            which = f" in the coefficient of {integrals}" if integrals else ""
            yield (
                f"entry {pair[0].label} differs{which}"
                f" ({before.name}, line {pair[0].line}; {after.name}, line {pair[1].line})"
            )
        else:
            yield None
