"""The command `sympy-pfd`."""

import argparse
import gc
import json
import os
import signal
import sys
from collections.abc import Sequence

from .. import __version__
from ..api import decompose
from ..errors import InputError, PartialFractionError
from ..options import CHOICES
from ..printing.styles import STYLES
from ..tables.commands import shrink as shrinking
from ..tables.commands.check import differences
from ..tables.commands.poles import DIMENSION_NAMES, format_poles, list_poles
from ..tables.commands.stats import entry_sizes, format_sizes, total_sizes
from ..tables.formats.source import Source
from ..tables.running.output import require_distinct
from ..tables.running.progress import human_size
from ..tables.table import FORMATS, Table

_STATUS = """exit status: 0 all is well; 1 some entries differ, or failed and were copied unchanged;
2 an error, and nothing was written; 130 interrupted"""


def main(argv: Sequence[str] | None = None) -> int:
    if argv is None:
        argv = sys.argv[1:]
        gc.freeze()  # the process is ours, and exits sooner if the modules are not collected
    arguments = _parser().parse_args(_shield_expression(argv))
    try:
        return int(arguments.run(arguments))
    except PartialFractionError as error:
        _say(f"error: {error}")
        return 2
    except KeyboardInterrupt:
        _say("interrupted" + "; the same command resumes" * (arguments.run is _shrink))
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except (OSError, MemoryError) as error:
        _say(f"error: {error or 'out of memory'}")
        return 2


def _say(message: str) -> None:
    print(f"sympy-pfd: {message}", file=sys.stderr)


def _entries(count: int) -> str:
    return "1 entry" if count == 1 else f"{count:,} entries"


def _shield_expression(argv: Sequence[str]) -> list[str]:
    """Keep argparse from taking an expression such as -1/x for an option."""
    return [
        f" {word}"
        if "apart" in argv[:1] and word[:1] == "-" and word[:2] not in ("-", "--") and word != "-h"
        else word
        for word in argv
    ]


def _apart(arguments: argparse.Namespace) -> int:
    text = arguments.expression
    if text == "-":
        text = "".join(Source("-").chunks())
    if not text.strip():
        raise InputError("the expression is empty")
    # Nothing needs cleaning up, and the default action ends even a long call into FLINT.
    previous = signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        result = decompose(
            text.removeprefix(" "),
            *shrinking.variable_names(arguments.vars),
            method=arguments.method,
            nonlinear=arguments.nonlinear or "decompose",
            backend=arguments.backend,
            order=arguments.order,
            factors=arguments.factor,
            extension=arguments.extension,
            modulus=arguments.modulus,
            shortest=arguments.shortest,
        )
    finally:
        signal.signal(signal.SIGINT, previous)
    print(result.format(arguments.style or ("nested" if arguments.shortest else "plain")))
    return 0


def _shrink(arguments: argparse.Namespace) -> int:
    report = shrinking.shrink(
        arguments.file,
        arguments.output,
        format=arguments.format,
        variables=arguments.vars,
        style=arguments.style,
        nonlinear=arguments.nonlinear,
        shortest=arguments.shortest,
        method=arguments.method,
        order=arguments.order,
        check=arguments.check,
        factor_file=arguments.factor_file,
        log=arguments.log,
        jobs=arguments.jobs,
        executor=arguments.scheduler,
        timeout=arguments.timeout,
        progress=sys.stderr.isatty(),
    )
    for failure in report.failures:
        _say(failure)
    before, after = report.size_before, report.size_after
    _say(
        f"{_entries(report.entries)} ({report.format}), {human_size(before)} -> "
        f"{human_size(after)} ({after / before:.1%}) in {report.seconds:.1f} s"
        + f", {report.resumed:,} from the journal" * bool(report.resumed)
        + f"; factors in {report.factor_file}" * bool(report.factor_file)
    )
    if after > before and not arguments.shortest:
        _say("the result is longer than the input; with --shortest no entry grows")
    if report.failures:
        _say(f"failed, and copied unchanged: {len(report.failures):,} of {report.entries:,}")
    return bool(report.failures)


def _open_pair(arguments: argparse.Namespace) -> tuple[Table, Table]:
    before = Table(arguments.input, arguments.format)
    return before, Table(arguments.result, before.format, arguments.factor_file)


def _check(arguments: argparse.Namespace) -> int:
    before, after = _open_pair(arguments)
    total = wrong = 0
    with before, after:
        for message in differences(
            before,
            after,
            variables=shrinking.variable_names(arguments.vars),
            method=arguments.check,
            jobs=arguments.jobs,
            executor=arguments.scheduler,
        ):
            total += 1
            if message:
                wrong += 1
                print(message)
    print(f"{_entries(total)} checked: " + (f"{wrong:,} different" if wrong else "all equal"))
    return bool(wrong)


def _poles(arguments: argparse.Namespace) -> int:
    dimension = shrinking.variable_names(arguments.dimension) or DIMENSION_NAMES
    with Table(arguments.file, arguments.format, arguments.factor_file) as table:
        rows, failures = list_poles(table, dimension, arguments.letters, arguments.jobs)
    print(json.dumps({"poles": rows}, indent=1) if arguments.json else format_poles(rows))
    for failure in failures:
        _say(failure)
    return bool(failures)


def _stats(arguments: argparse.Namespace) -> int:
    before, after = _open_pair(arguments)
    with before, after:
        inputs = {"the input": arguments.input, "the result": arguments.result}
        require_distinct(inputs, {"the plot": arguments.plot})
        sizes = total_sizes(before, after)
        if arguments.plot:
            from ..notebook.plots import save_summary

            save_summary(list(entry_sizes(before, after)), sizes, arguments.plot)
    as_json = json.dumps({name: size._asdict() for name, size in sizes.items()}, indent=1)
    print(as_json if arguments.json else format_sizes(sizes))
    return 0


def _parser() -> argparse.ArgumentParser:
    def group() -> argparse.ArgumentParser:
        return argparse.ArgumentParser(add_help=False)

    variables, algorithm, reading, cores, cluster, as_json, pair = (group() for _ in range(7))
    add = variables.add_argument
    add("--vars", default="", metavar="X,Y", help="the variables in order; others are parameters")
    add = algorithm.add_argument
    add("--method", choices=CHOICES["method"], default="auto", help="default: auto, the fastest")
    add("--order", choices=CHOICES["order"], default="grevlex", help="the monomial order")
    add("--nonlinear", choices=CHOICES["nonlinear"], help="default: apart decomposes, shrink keeps")
    add("--shortest", action="store_true", help="search for the shortest equal form, nested")
    add = reading.add_argument
    add("--format", choices=FORMATS, default="auto", help="default: found from the content")
    add("--factor-file", metavar="FILE", help="the factors q1, q2, ... of an indexed table")
    cores.add_argument("-j", "--jobs", type=int, metavar="N", help="processes; default: all cores")
    cluster.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler")
    as_json.add_argument("--json", action="store_true", help="print JSON")
    pair.add_argument("input", metavar="IN", help="the table")
    pair.add_argument("result", metavar="OUT", help="its result")

    parser = argparse.ArgumentParser(
        "sympy-pfd", description="Multivariate partial fractions.", epilog=_STATUS
    )
    parser.add_argument("--version", action="version", version=f"sympy-pfd {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(
        run: object, summary: str, *parents: argparse.ArgumentParser
    ) -> argparse.ArgumentParser:
        name = run.__name__.lstrip("_")  # type: ignore[attr-defined]
        sub = commands.add_parser(
            name, help=summary, description=summary, parents=parents, allow_abbrev=False
        )
        sub.set_defaults(run=run)
        return sub

    add = command(_apart, "decompose one expression", variables, algorithm).add_argument
    add("expression", metavar="EXPR", help="such as '1/(x*(x+y)*y)', or - for standard input")
    add("--style", choices=STYLES, help="default: plain")
    add("--backend", choices=CHOICES["backend"], default="auto", help="all give the same result")
    add("--factor", action="append", metavar="POLY", help="a preferred factor; may be repeated")
    add("--extension", action="append", metavar="NUMBER", help="such as 'sqrt(2)'; may be repeated")
    add("--modulus", type=int, metavar="P", help="compute modulo this prime")

    parents = (reading, variables, algorithm, cores, cluster)
    add = command(_shrink, "decompose every coefficient of a table", *parents).add_argument
    add("file", metavar="FILE", help="the table, perhaps gzipped, or - for standard input")
    add("-o", "--output", default="-", metavar="OUT", help="default: standard output")
    add("--style", choices=shrinking.STYLES, help="default: plain; indexed writes a factor file")
    add("--check", choices=shrinking.CHECKS, default="exact", help="default: exact")
    add("--timeout", type=float, metavar="SECONDS", help="copy an entry that takes longer")
    add("--log", metavar="FILE", help="write each entry's time and sizes")

    parents = (pair, reading, variables, cores, cluster)
    add = command(_check, "verify a result against its input", *parents).add_argument
    add("--check", choices=("exact", "random"), default="exact", help="default: exact")

    add = command(
        _poles, "list a table's denominator factors", reading, cores, as_json
    ).add_argument
    add("file", metavar="FILE", help="the table")
    add("--letters", metavar="FILE", help="the symbol letters, as a list or one in each line")
    add("--dimension", default="", metavar="NAME", help="default: d, D, e, ep, eps and the like")

    add = command(
        _stats, "compare the sizes of a table and its result", pair, reading, as_json
    ).add_argument
    add("--plot", metavar="FILE", help="draw the sizes into a .png, .pdf or .svg file")
    return parser
