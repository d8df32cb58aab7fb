"""An input as a list of operations: what the parser and the expression reader both produce.

The ring cannot be made before all generators are known, so reading comes first and arithmetic
after. A flat list also lets deep nests be evaluated without recursion.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from ..errors import LimitError, OptionError
from .generators import NUMBER, OPAQUE, SYMBOL, Generator, natural_order
from .limits import MAX_FIELD_DEGREE
from .number_field import primitive_element
from .space import Space, get_space

# A node is (operation, argument). The arguments are:
CONSTANT = 0  # an int, fmpz or fmpq
GENERATOR = 1  # a Generator
RUN = 2  # validated text of a polynomial, for FLINT's reader
TERMS = 3  # [(coefficient, [(Generator, positive exponent)])]
ADD = 4  # [(earlier node, 1 or -1)]
PRODUCT = 5  # [(earlier node, integer exponent)]
LITERAL = 6  # (Space, Sum)


@dataclass
class Program:
    """`typed` generators come from text, and yield to a generator of the same name in `given`.

    An alias says that one generator is a power of another, as x is of sqrt(x).
    """

    nodes: list[tuple[int, Any]] = field(default_factory=list)
    shared: set[int] = field(default_factory=set)  # nodes that are used more than once
    given: dict[Generator, None] = field(default_factory=dict)
    typed: dict[str, Generator] = field(default_factory=dict)
    spellings: dict[str, str] = field(default_factory=dict)  # of calls, with their white space
    aliases: dict[Generator, tuple[Generator, int]] = field(default_factory=dict)

    def add(self, operation: int, argument: Any) -> int:
        self.nodes.append((operation, argument))
        return len(self.nodes) - 1

    def space(self, named: Sequence[Generator], order: str, characteristic: int) -> Space:
        """Make the space for all that was read. With `named` variables, the rest are parameters."""
        generators = {self.resolve(g)[0] for g in self._all_generators()}
        variables = list(dict.fromkeys(self.resolve(g)[0] for g in named))
        rest = sorted(generators.difference(variables), key=natural_order)
        numbers = tuple(g for g in rest if g.kind == NUMBER)
        if numbers and characteristic and not numbers[0].minimal_polynomial:
            raise OptionError(f"argument 'modulus' does not go with the number {numbers[0].text}")
        if numbers and primitive_element(numbers) is None:
            numbers = ()  # as independent unknowns they still give an equal result
        rest = [g for g in rest if g not in numbers]
        parameters = tuple(g for g in rest if named and _is_constant(g, variables))
        variables += [g for g in rest if g not in parameters]
        return get_space(tuple(variables), parameters, numbers, order, characteristic)

    def resolve(self, generator: Generator) -> tuple[Generator, int]:
        return self.aliases.get(generator, (generator, 1))

    def _all_generators(self) -> list[Generator]:
        if self.given:
            by_text: dict[str, list[Generator]] = {}
            for g in self.given:
                by_text.setdefault(g.text, []).append(g)
            for text, g in self.typed.items():
                if len(twins := by_text.get(text, [])) == 1 and twins[0] != g:
                    self.aliases[g] = self.resolve(twins[0])
        return [*self.given, *self.typed.values()]


def require_field(space: Space, numbers: Sequence[Generator]) -> None:
    if not set(numbers).issubset(space.numbers):
        raise LimitError(f"the extension passes the limit of degree {MAX_FIELD_DEGREE}")


def _is_constant(generator: Generator, variables: Sequence[Generator]) -> bool:
    """Say whether a generator is known not to depend on the variables."""
    if generator.kind != OPAQUE or generator.atom is None:
        return generator.kind == SYMBOL
    inside = generator.atom.free_symbols
    names = {str(symbol) for symbol in inside}
    return not any(
        v.text in names or (v.atom is not None and generator.atom.has(v.atom)) for v in variables
    )
