"""The work on one entry. This is what runs in the worker processes."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ...core.poles import drop_false_poles
from ...core.sums import Sum, highest_powers
from ...errors import InputError, ParseError
from ...languages.parser import Dialect, parse
from ...languages.tokens import tidy, without_comments
from ...options import Options
from ...printing.plain import join_terms
from ...printing.polynomials import Speller
from ...printing.styles import format_result, with_named_factors
from ...rational.decomposing import decompose_sum
from ...rational.evaluation import evaluate
from ...rational.program import Program
from ...rational.reading import parse_variable
from ...rational.result import Context, Result
from ...rational.sum_arithmetic import equal, probably_equal
from ...results.building import result_of
from .integrals import collect
from .spelling import in_form, leading_minus, marked, unmarked

IN_RESULT = "in the result: "  # starts the reason of a syntax error in the second of two texts
_INSIDE_TOKEN = re.compile(r"(?<=\w)\n(?=\w)")


@dataclass(frozen=True)
class Settings:
    """All that the outcome of an entry depends on, besides its text."""

    format: str
    options: Options = field(default_factory=Options)
    variables: tuple[str, ...] = ()
    style: str = "plain"
    check: str = "exact"
    definitions: Mapping[str, str] = field(default_factory=dict)
    result_definitions: Mapping[str, str] = field(default_factory=dict)  # of a second table


class Pole(NamedTuple):
    factor: str
    power: int
    degree: int
    names: tuple[str, ...]


def read_coefficients(
    settings: Settings, texts: Sequence[str], left: str
) -> tuple[Context, list[dict[str, Sum]], Program]:
    """Read an entry, and perhaps its result, into {integral: coefficient}."""
    program = Program()
    named = [parse_variable(program, name) for name in settings.variables]
    roots = []
    for text, definitions in zip(texts, (settings.definitions, settings.result_definitions)):
        try:
            roots.append(parse(program, _joined(settings, text), _dialect(settings, definitions)))
        except ParseError as error:
            error.reason = IN_RESULT * len(roots) + error.reason
            raise
    parts = collect(program, roots, left) if left else [{"": root} for root in roots]
    space = program.space(named, settings.options.order, 0)
    sums = iter(evaluate(program, space, [node for part in parts for node in part.values()]))
    context = Context(space, settings.options, named=bool(named))
    return context, [{name: next(sums) for name in part} for part in parts], program


def _joined(settings: Settings, text: str) -> str:
    """FIRE and Reduze always write `*`, so a line break between two letters splits a word."""
    return _INSIDE_TOKEN.sub("\\\\\n", text) if settings.format in ("fire", "reduze") else text


def _dialect(settings: Settings, definitions: Mapping[str, str]) -> Dialect:
    return Dialect(settings.variables, definitions, settings.format == "form")


def shrink_entry(settings: Settings, text: str, left: str, minus: bool) -> str:
    """Return the entry's new text. In the indexed style its factors are `marked`."""
    context, (coefficients,), program = read_coefficients(settings, [text], left)
    terms, has_poles = [], False
    for integral, source in coefficients.items():
        result = result_of(context, source)
        has_poles = has_poles or any(source)
        written = _write(settings, result, text)
        _check(settings, result, unmarked(written))
        if integral and written != "0":
            spelled = program.spellings[integral]
            terms.append(spelled if written == "1" else f"{spelled}*({written})")
        elif written != "0":
            terms.append(written)
    new = join_terms(terms)
    if minus:
        new = leading_minus(new)
    may_stay = not has_poles or (settings.options.shortest and settings.style != "indexed")
    if may_stay and not settings.definitions:
        if len(text) <= len(new):
            return text
        if (
            settings.options.shortest
            and not left
            and len(own := tidy(_joined(settings, text))) < len(new)
        ):
            new = own
    kept = "".join(terms) if left else ""  # comments inside an integral are there already
    return " ".join([new, *(c for c in without_comments(text)[1] if c not in kept)])


def _write(settings: Settings, result: Result, original: str) -> str:
    uses_den = (
        settings.format == "form" and "den" in original and re.search(r"\bden\s*\(", original)
    )
    if settings.style != "indexed" and not uses_den:
        return format_result(result, settings.style)
    nest = settings.style == "nested" or (settings.style == "indexed" and settings.options.shortest)
    text = with_named_factors(result, marked, nest)
    if uses_den:
        has_calls = any("(" in g.text for g in result.space.generators)  # num must stay out of them
        uses_num = not has_calls and bool(re.search(r"\bnum\s*\(", original))
        text = in_form(text, uses_num, keep_marks=settings.style == "indexed")
    return text


def _check(settings: Settings, result: Result, written: str) -> None:
    """Read the new text back, so that the printer is checked along with the algorithm."""
    if settings.check == "none":
        return
    program = Program()
    root = parse(program, written, _dialect(settings, {}))
    (terms,) = evaluate(program, result.space, [root])
    same = equal if settings.check == "exact" else probably_equal
    if not same(result.space, result.source, terms):
        raise InputError("the result failed its check; please report this entry")


def compare_entry(settings: Settings, before: str, after: str, left: str) -> list[str]:
    """Return the integrals whose coefficients differ, with "" for a bare coefficient."""
    context, (a, b), _ = read_coefficients(settings, [before, after], left)
    same = equal if settings.check == "exact" else probably_equal
    return [name for name in a | b if not same(context.space, a.get(name, {}), b.get(name, {}))]


def entry_poles(settings: Settings, text: str, left: str) -> list[Pole]:
    """List the poles of each coefficient, in lowest terms."""
    context, (coefficients,), _ = read_coefficients(settings, [text], left)
    space, speller = context.space, Speller(context.space)
    poles = []
    for terms in coefficients.values():
        if space.field is None:
            terms = drop_false_poles(space.ring, terms, highest_powers(terms))
        else:
            terms = decompose_sum(context, terms).terms
        for q, e in highest_powers(terms).items():
            used = [g.text for g, d in zip(space.variables, q.poly.degrees()) if d]
            poles.append(Pole(speller.polynomial(q.poly), e, q.degree, tuple(used)))
    return poles


TASKS: dict[str, Any] = {"shrink": shrink_entry, "compare": compare_entry, "poles": entry_poles}
