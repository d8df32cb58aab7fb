"""`shrink`: decompose every coefficient of a table, and leave all else as it is."""

import contextlib
import os
import re
import time
from collections.abc import Iterator, Sequence
from typing import IO, Any

from ...errors import OptionError, TableError
from ...languages.definitions import INDEX_NAME, expand_definitions, free_prefix, write_definitions
from ...options import Method, Nonlinear, Options, Order, require_choice
from ...rational.program import Program
from ...rational.reading import parse_variable
from ..entries.integrals import split_in_place
from ..entries.spelling import FactorNames
from ..entries.tasks import Settings
from ..formats.buffer import Entry, Piece
from ..formats.source import FilePath
from ..report import Report
from ..running.journal import Journal
from ..running.output import PARTIAL, atomic_output, is_stream, require_distinct
from ..running.progress import Progress
from ..running.runner import Arguments, check_timeout, describe_failure, run_in_order
from ..running.worker import Job, Outcome
from ..table import Table, factor_file_of

STYLES = ("plain", "nested", "indexed")
CHECKS = ("exact", "random", "none")
INTEGER = re.compile(r"\s*+[-+]?\s*+[0-9]++\s*")


def shrink(
    source: FilePath,
    target: FilePath,
    *,
    format: str = "auto",
    variables: Sequence[Any] = (),
    style: str | None = None,
    nonlinear: Nonlinear | None = None,
    shortest: bool = False,
    method: Method = "auto",
    order: Order = "grevlex",
    check: str = "exact",
    factor_file: FilePath | None = None,
    log: FilePath | None = None,
    jobs: int | None = None,
    executor: Any = None,
    timeout: float | None = None,
    progress: bool = False,
) -> Report:
    """Write the table `source` to `target` with every coefficient in partial fractions.

    This is the command `sympy-pfd shrink`. An entry that fails is copied unchanged and named in
    the report's `failures`. After an interruption, the same call resumes.

    Parameters
    ----------
    source, target
        File names, perhaps ending in .gz, or "-" for the standard streams.
    format
        "auto", "mathematica", "fire", "reduze", "form", "lines" or "expression".
    variables
        The variables in order; other names are then parameters. By default all are variables.
    style
        "plain", "nested" or "indexed". The default is "plain", or "nested" with `shortest`.
    nonlinear
        "keep" or "decompose". The default is "keep", or with `shortest` whichever is shorter.
    shortest, method, order
        As for `decompose`.
    check
        How each new text is compared with the old: "exact", "random" or "none".
    factor_file
        The factors of an indexed source, if they are not in the usual file beside it.
    log
        A file for each entry's time and sizes, separated by tabs.
    jobs, executor
        The number of processes, by default one per core; or a `concurrent.futures` executor, a
        `distributed.Client` or a Dask scheduler's address to run on.
    timeout
        The seconds that one entry may take.
    progress
        Show a progress bar on standard error.
    """
    began = time.perf_counter()
    style = style or ("nested" if shortest else "plain")
    require_choice("style", style, STYLES)
    require_choice("check", check, CHECKS)
    check_timeout(timeout)
    nonlinear = nonlinear or ("decompose" if shortest else "keep")
    options = Options(method, nonlinear, order=order, shortest=shortest)
    names = variable_names(variables)
    target, log = os.fspath(target), os.fspath(log) if log else None
    if style == "indexed" and is_stream(target):
        raise OptionError("the indexed style writes a factor file too, so it needs an output file")
    with Table(source, format, factor_file) as table, contextlib.ExitStack() as stack:
        report = Report(table.format)
        report.factor_file = factor_file_of(target) if style == "indexed" else None
        journal_path = None if is_stream(target) else target + ".journal"
        require_distinct(
            {"the input": source, "the input's factor file": table.factor_file},
            {
                "the output": target,
                "the factor file": report.factor_file,
                "the log": log,
                "the journal": journal_path,
                "the unfinished output": journal_path and target + PARTIAL,
            },
        )
        settings = Settings(table.format, options, names, style, check, table.definitions)
        journal, complete = None, False
        try:
            if journal_path:
                journal = opened = Journal(journal_path, settings)
                stack.callback(lambda: opened.close(keep=not complete))
            log_file = None
            if log:
                log_file = stack.enter_context(open(log, "w", 1, "utf-8", "backslashreplace"))
                log_file.write("entry\tline\tseconds\tbefore\tafter\tstatus\n")
            job = Job("shrink", settings, timeout)
            outcomes = run_in_order(job, _items(table), executor, jobs, journal)
            with contextlib.closing(outcomes), contextlib.closing(Progress(progress)) as bar:
                _write(table, target, outcomes, report, log_file, bar)
        except OSError as error:
            resume = "; the same command resumes from the journal" if journal else ""
            reason = f"cannot write {error.filename or target}: {error.strerror or error}{resume}"
            raise TableError(reason) from error
        complete = not report.failures
        report.resumed = journal.resumed if journal else 0
    report.seconds = time.perf_counter() - began
    return report


def variable_names(variables: Sequence[Any] | str) -> tuple[str, ...]:
    if isinstance(variables, str):
        variables = re.findall(r"(?:[^,\s\[\]]|\[[^\]]*\])+", variables)
    names = tuple(parse_variable(Program(), str(name)).text for name in variables)
    if len(set(names)) < len(names):
        raise OptionError(f"the variables must be distinct, not {', '.join(names)}")
    return names


def _items(table: Table) -> Iterator[tuple[Piece, Arguments | None]]:
    for whole in table.pieces():
        for piece in split_in_place(whole) if isinstance(whole, Entry) and whole.left else (whole,):
            if isinstance(piece, str) or INTEGER.fullmatch(piece.text):
                yield piece, None
            else:
                yield piece, (piece.text, piece.left, piece.leads_with_minus)


def _write(
    table: Table,
    target: str,
    outcomes: Iterator[tuple[Piece, Outcome | None]],
    report: Report,
    log: IO[str] | None,
    progress: Progress,
) -> None:
    names = FactorNames(_free_prefix(table)) if report.factor_file else None
    with atomic_output(target, table.source.encoding) as out:
        for piece, outcome in outcomes:
            if isinstance(piece, str):
                report.size_before += len(piece)
                out.write(piece)
                continue
            text = piece.text
            if outcome and outcome.error:
                report.failures.append(describe_failure(table.name, piece, outcome))
                text = expand_definitions(text, table.definitions)
            elif outcome:
                text = names.fill_in(outcome.value) if names else outcome.value
            out.write(text)
            report.entries += 1
            report.size_before += len(piece.text)
            if outcome:
                progress.update(table.source.fraction(report.size_before), report.entries)
            if outcome and log:
                status = outcome.error.split("\n")[0] or "ok"
                row = piece.label, piece.line, f"{outcome.seconds:.6f}", len(piece.text), len(text)
                print(*row, status, sep="\t", file=log)
        report.size_after = out.characters
        if names and report.factor_file:
            out.flush()  # a full disk must show before the old factor file is replaced
            with atomic_output(report.factor_file) as factors:
                factors.write(write_definitions(names.definitions))
            report.size_after += factors.characters


def _free_prefix(table: Table) -> str:
    taken = set(INDEX_NAME.findall(" ".join(table.definitions.values())))
    tail = ""
    for text in table.texts():
        text = tail + text
        taken.update(m[1] for m in INDEX_NAME.finditer(text) if m[0] not in table.definitions)
        tail = text[-100:]
    return free_prefix(taken)
