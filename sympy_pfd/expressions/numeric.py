"""A numerical function for a result, which computes each inverse factor and each power once."""

from collections.abc import Callable, Sequence
from typing import Any

import sympy
from flint import fmpq

from ..core.protocols import Monomial
from ..core.sums import highest_powers
from ..errors import InputError, OptionError
from ..rational.result import Result
from .replacing import replace_free
from .writer import atoms_of

# NumPy arrays are worked through in blocks that stay in the processor's cache.
_BLOCK = 8_192
# (coefficient, {atom: exponent}), where an atom is a register
_Term = tuple[Any, dict[int, int]]


def lambdify(result: Result, arguments: Sequence[Any], modules: str) -> Callable[..., Any]:
    space = result.space
    if space.ring.characteristic:
        raise InputError("a function over a finite field has no floating-point values")
    polys = [*result.terms.values(), *(q.poly for q in highest_powers(result.terms))]
    used = [i for i in range(len(space.generators)) if any(f.degrees()[i] > 0 for f in polys)]
    atoms = [atom for i, atom in enumerate(atoms_of(space)) if i in used]
    dummies = [sympy.Dummy() for _ in arguments]  # so that no name of the user's becomes code
    hidden = [replace_free(atom, dict(zip(arguments, dummies))) for atom in atoms]
    missing = set().union(*(atom.free_symbols for atom in hidden)) - set(dummies)
    if missing:
        raise OptionError(f"the arguments lack {', '.join(sorted(map(str, missing)))}")
    generators = sympy.lambdify(dummies, hidden, modules)
    code = _Code(len(used))
    output = code.build(result, used)

    def require(values: Sequence[Any]) -> None:
        if len(values) != len(arguments):
            raise OptionError(f"expected values for {list(arguments)}, but got {len(values)}")

    def with_mpmath(*values: Any) -> Any:
        import mpmath

        require(values)
        constants = [mpmath.mpf(int(c.p)) / int(c.q) for c in code.constants]
        return code.run(generators(*map(mpmath.mpmathify, values)), constants, output)

    def with_numpy(*values: Any) -> Any:
        import numpy

        require(values)
        constants = [int(c.p) / int(c.q) for c in code.constants]
        arrays = numpy.broadcast_arrays(*(numpy.asarray(v) * 1.0 for v in values), 0.0)
        flat = [array.ravel() for array in arrays]
        blocks = []
        for start in range(0, max(flat[0].size, 1), _BLOCK):
            *block, zeros = (array[start : start + _BLOCK] for array in flat)
            blocks.append(code.run(generators(*block), constants, output) + zeros)
        return numpy.concatenate(blocks).reshape(arrays[0].shape)[()]

    return with_mpmath if modules == "mpmath" else with_numpy


class _Code:
    """Straight-line code. Registers from 0 up hold the generators, then the results of
    instructions; those from -1 down hold the constants."""

    def __init__(self, inputs: int) -> None:
        self.constants: list[Any] = []
        self._inputs = inputs
        self._instructions: dict[tuple[str, int, int], int] = {}  # equal ones are merged
        self._registers: dict[Any, int] = {}
        self._last_use: dict[int, int] = {}

    def build(self, result: Result, used: Sequence[int]) -> int:
        def terms_of(f: Any) -> list[_Term]:
            return [(c, powers(m)) for m, c in result.space.ring.terms(f)]

        def powers(monomial: Monomial) -> dict[int, int]:
            return {register: monomial[i] for register, i in enumerate(used) if monomial[i]}

        inverses = {
            q: self._emit("/", self._constant(1), self._horner(terms_of(q.poly)))
            for q in highest_powers(result.terms)
        }
        terms = [
            (c, monomial | {inverses[q]: e for q, e in denominator})
            for denominator, f in result.terms.items()
            for c, monomial in terms_of(f)
        ]
        return self._horner(terms) if terms else self._constant(0)

    def run(self, inputs: Sequence[Any], constants: Sequence[Any], output: int) -> Any:
        values: list[Any] = [*inputs, *[None] * len(self._instructions), *reversed(constants)]
        for (operation, a, b), target in self._instructions.items():
            x, y = values[a], values[b]
            values[target] = x * y if operation == "*" else x + y if operation == "+" else x / y
            for register in (a, b):
                if self._last_use[register] == target and register != output:
                    values[register] = None
        return values[output]

    def _horner(self, terms: list[_Term]) -> int:
        """Pull out the most frequent atom, again and again."""
        parts = []
        while terms:
            counts: dict[int, int] = {}
            for _, monomial in terms:
                for atom in monomial:
                    counts[atom] = counts.get(atom, 0) + 1
            if not counts:
                parts.append(self._constant(sum(c for c, _ in terms)))
                break
            atom = max(counts, key=lambda a: (counts[a], a))
            inside = [term for term in terms if atom in term[1]]
            terms = [term for term in terms if atom not in term[1]]
            e = min(monomial[atom] for _, monomial in inside)
            lowered = [
                (c, {a: j for a, k in monomial.items() if (j := k - e * (a == atom))})
                for c, monomial in inside
            ]
            factor = self._power(atom, e)
            if lowered != [(1, {})]:
                factor = self._emit("*", factor, self._rest(lowered, atom))
            parts.append(factor)
        total = parts[0]
        for part in parts[1:]:
            total = self._emit("+", total, part)
        return total

    def _rest(self, terms: list[_Term], atom: int) -> int:
        """Horner's rule in one atom, as a loop, so that high degrees need no deep recursion."""
        levels: dict[int, list[_Term]] = {}
        for c, monomial in terms:
            levels.setdefault(monomial.pop(atom, 0), []).append((c, monomial))
        previous, *lower = sorted(levels, reverse=True)
        total = self._horner(levels[previous])
        for e in lower:
            total = self._emit("*", total, self._power(atom, previous - e))
            total, previous = self._emit("+", total, self._horner(levels[e])), e
        return total

    def _power(self, register: int, e: int) -> int:
        if e == 1:
            return register
        return self._emit("*", self._power(register, e // 2), self._power(register, e - e // 2))

    def _constant(self, c: Any) -> int:
        c = fmpq(c)
        if c not in self._registers:
            self.constants.append(c)
            self._registers[c] = -len(self.constants)
        return self._registers[c]

    def _emit(self, operation: str, a: int, b: int) -> int:
        key = (operation, a, b)
        if key not in self._instructions:
            target = self._instructions[key] = self._inputs + len(self._instructions)
            self._last_use[a] = self._last_use[b] = target
        return self._instructions[key]
