"""The source file for one decomposition."""

from collections.abc import Iterable
from typing import Any

from ...errors import OptionError
from ...rational.result import Result
from .lowering import Lowering, used_generators
from .straight_line import Code


def export_result(
    result: Result,
    language: str,
    variables: Iterable[Any] | None = None,
    name: str = "evaluate",
    complex: bool = False,
) -> str:
    """Return code that evaluates the terms of a result as they stand.

    `variables` defaults to the symbols among the result's variables, then the other symbols by
    name. With `complex`, C and Fortran take and give complex numbers.
    """
    from ...expressions.writer import atoms_of
    from ...results.calculus import find_atom, symbols_of
    from .functions import lower_atom
    from .sources import printer_for

    printer = printer_for(language, name, complex)
    if variables is None:
        variables = symbols_of(result)
    elif isinstance(variables, str) or not isinstance(variables, Iterable):
        variables = [variables]
    arguments = [find_atom(result, v) for v in variables]
    labels = [str(argument) for argument in arguments]
    if len(set(arguments)) < len(arguments):
        raise OptionError(f"the variables must be distinct, not {', '.join(labels)}")
    code, missing = Code(), set[str]()

    def variable(expr: Any) -> int | None:
        if expr in arguments:
            return code.input(str(arguments.index(expr)))
        if not expr.is_Symbol:
            return None
        missing.add(str(expr))
        return code.input("")

    atoms, used = atoms_of(result.space), used_generators(result.space, result.terms)
    registers = {i: lower_atom(code, atoms[i], variable) for i in used}
    if missing:
        raise OptionError(f"the arguments lack {', '.join(sorted(missing))}")
    output = Lowering(code, result.space, registers).fractions(result.terms)
    inputs = {str(place): label for place, label in enumerate(labels)}
    return "".join(printer.lines(code, inputs, [("the function", output)]))
