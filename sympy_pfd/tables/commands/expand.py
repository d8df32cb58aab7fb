"""`expand`: substitute into every coefficient of a table, and expand it in a small variable."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ...errors import OptionError, ParseError
from ...languages.base import NUMERATOR
from ...languages.dialect import Dialect
from ...languages.parser import parse
from ...rational.generators import NUMBER, SYMBOL
from ...rational.program import Program
from ...rational.series import MAX_ORDERS
from ..entries.expanding import expanded
from ..entries.reading import Expansion, Settings
from ..entries.tasks import NO_FRACTION, Shrunk
from ..formats.buffer import Comment, Entry
from ..report import Report
from ..running.worker import Job
from ..table import Table
from .rewriting import rewrite
from .shrink import variable_names

_COMMENTS = {"form": "* %s", "maple": "# %s", "python": "# %s"}
_WITHOUT_COMMENTS = ("fire", "reduze", "kira", "listnumden", "ssi")


def expand_entry(settings: Settings, text: str, left: str, shape: str) -> Shrunk:
    assert settings.expansion is not None
    dialect, expansion = settings.dialect, settings.expansion
    is_involved = dialect.definitions or any(name in text for name in expansion.names)
    if dialect.language.is_program and expansion.order > 0 and not is_involved:
        return Shrunk(
            None, NO_FRACTION if not dialect.may_have_fraction(text) else "it is constant"
        )
    return expanded(settings, text, shape)


def expand(
    table: Table,
    target: str,
    job: Job,
    variable: str,
    order: int,
    values: Sequence[str],
    **run: Any,
) -> Report:
    """`values` are texts such as d=4-2*ep, and `run` the keywords of `rewrite`."""
    if abs(order) > MAX_ORDERS:
        raise OptionError(f"the order must be within {MAX_ORDERS:,} of zero, not {order}")
    expansion = Expansion(_name(table, variable), order, tuple(_value(table, v) for v in values))
    if table.ring and (new := _names_in(table, expansion).difference(table.ring.names)):
        raise OptionError(f"the ring of {table.name} has no variable {', '.join(sorted(new))}")
    inside, outside = _occurrences(table, expansion)
    if not inside:
        names = " or ".join(expansion.names)
        raise OptionError(f"no coefficient of {table.name} has {names}; see --in and --set")
    if unused := [name for name, _ in expansion.values if name not in inside]:
        raise OptionError(f"--set names {unused[0]}, which no coefficient of {table.name} has")
    # Kira keeps a common factor of a coefficient in this function.
    named = {"prefactor": NUMERATOR, **job.settings.dialect.named}
    dialect = replace(job.settings.dialect, named=named)
    job = job._replace(settings=replace(job.settings, dialect=dialect, expansion=expansion))
    statement = "".join(f"{name} = {value}; " for name, value in expansion.values)
    statement += f"expanded in {expansion.variable}, and cut off at O({expansion.variable}^{order})"
    comment = _COMMENTS.get(table.language.name, "(* %s *)") % statement
    ending = "" if table.format in _WITHOUT_COMMENTS else f"\n{comment}\n"
    report = rewrite(table, target, job, ending=ending, **run)
    report.notices.insert(0, statement)
    for name, line in outside.items():
        report.notices.append(
            f"{name} also stands outside the coefficients, after line {line}, and stays there"
        )
    return report


def _name(table: Table, text: str) -> str:
    names = variable_names([text], table.language)
    if not re.fullmatch(table.language.NAME, names[0]) or names[0] == table.language.imaginary:
        raise OptionError(f"expected the name of a variable, not {text!r}")
    return names[0]


def _value(table: Table, assignment: str) -> tuple[str, str]:
    name, sign, value = assignment.partition("=")
    language, program = table.language, Program()
    value = language.squeezed(value).replace("**", "^").replace("^", language.notation.power)
    try:
        if sign:
            parse(program, value, Dialect(language))
    except ParseError as error:
        raise OptionError(f"--set {assignment}: {error.reason}") from None
    if (
        not sign
        or program.spellings
        or any(g.kind not in (SYMBOL, NUMBER) for g in program.typed.values())
    ):
        raise OptionError(
            f"--set takes a name and a rational function, as in d=4-2*ep, not {assignment!r}"
        )
    return _name(table, name.strip()), value


def _names_in(table: Table, expansion: Expansion) -> set[str]:
    values = " ".join(value for _, value in expansion.values)
    return {*expansion.names, *re.findall(table.language.NAME, values)}


def _occurrences(table: Table, expansion: Expansion) -> tuple[set[str], dict[str, int]]:
    """Return the names that some coefficient has, and where each first stands elsewhere."""
    if table.ring:
        return set(expansion.names), {}
    pattern = re.compile(rf"(?<![\w$])(?:{'|'.join(map(re.escape, expansion.names))})(?![\w\[])")
    inside = set(pattern.findall(" ".join(table.definitions.values())))
    outside: dict[str, int] = {}
    line = 1
    for piece in table.pieces():
        if isinstance(piece, Entry) and not piece.skipped:
            line = piece.line
            if len(inside) < len(expansion.names):
                inside.update(
                    name
                    for name in expansion.names
                    if name in piece.text and name in pattern.findall(piece.text)
                )
        elif not isinstance(piece, Comment):
            for name in pattern.findall(piece if isinstance(piece, str) else piece.text):
                outside.setdefault(name, line)
    inside.update(
        name for _, value in expansion.values if inside for name in pattern.findall(value)
    )
    return inside, outside
