"""Straight-line code, in which nothing is computed twice."""

import zlib
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from flint import fmpq

INPUT, CONSTANT, IMAGINARY, COPY, NEGATE = "input", "constant", "imaginary", "copy", "negate"
ARITHMETIC = ("+", "-", "*", "/")
# Every constant lies between 2^-RANGE and 2^RANGE, and so fits even single precision.
RANGE = 100


class Instruction(NamedTuple):
    """Its register is its place in the code. Any operation not named above is a function."""

    operation: str
    operands: tuple[int, ...] = ()
    value: Any = None  # an input's name, or a constant's numerator and denominator, both >= 0


class Code:
    def __init__(self) -> None:
        self.instructions: list[Instruction] = []
        # A rank depends only on what a register holds. Choices that follow the ranks come out
        # alike in every process, so that equal parts of different entries merge.
        self.ranks: list[int] = []
        self._registers: dict[Instruction, int] = {}
        self._powers: dict[tuple[int, int], int] = {}

    def emit(self, operation: str, *operands: int, value: Any = None) -> int:
        if operation in ("+", "*") and operands[0] > operands[1]:
            operands = operands[::-1]
        instruction = Instruction(operation, operands, value)
        register = self._registers.setdefault(instruction, len(self.instructions))
        if register == len(self.instructions):
            self.instructions.append(instruction)
            word = operation + value if operation == INPUT else operation
            parts = value if operation == CONSTANT else sorted(self.ranks[r] for r in operands)
            self.ranks.append(hash((zlib.crc32(word.encode(errors="replace")), *parts)))
        return register

    def input(self, name: str) -> int:
        return self.emit(INPUT, value=name)

    def pi(self) -> int:
        return self.scaled(4, self.emit("atan", self.emit(COPY, self._constant(fmpq(1)))))

    def power(self, register: int, e: int) -> int:
        if e > 1 and (register, e) not in self._powers:
            halves = self.power(register, e // 2), self.power(register, e - e // 2)
            self._powers[register, e] = self.emit("*", *halves)
        return self._powers.get((register, e), register)

    def inverse(self, register: int) -> int:
        return self.emit("/", self.scaled(1, None), register)

    def scaled(self, c: Any, register: int | None) -> int:
        """Multiply by a rational number; None stands for 1.

        A number out of range is applied in steps, so only a product that is out of range overflows.
        """
        c = fmpq(c)
        if c < 0:
            return self.emit(NEGATE, self.scaled(-c, register))
        steps = []
        while c and abs(bits := c.p.bit_length() - c.q.bit_length()) >= RANGE:
            steps.append(fmpq(2) ** (RANGE if bits > 0 else -RANGE))
            c /= steps[-1]
        if register is None:
            register = self._constant(c)
            register = self.emit(COPY, register) if steps else register
        elif c != 1:
            steps.append(c)
        for step in steps:
            register = self.emit("*", self._constant(step), register)
        return register

    def merge(self, instructions: Iterable[Instruction]) -> list[int]:
        """Take in another code, and return where each of its registers went."""
        places: list[int] = []
        for operation, operands, value in instructions:
            places.append(self.emit(operation, *(places[r] for r in operands), value=value))
        return places

    def needed(self, outputs: Sequence[int]) -> list[int]:
        """List in order the registers that the outputs depend on."""
        found = set(outputs)
        for register in reversed(range(len(self.instructions))):
            if register in found:
                found.update(self.instructions[register].operands)
        return sorted(found)

    def operations(self, outputs: Sequence[int]) -> int:
        """Count the arithmetic and the calls. A change of sign is free."""
        free = (INPUT, CONSTANT, IMAGINARY, COPY, NEGATE)
        return sum(self.instructions[r].operation not in free for r in self.needed(outputs))

    def _constant(self, c: Any) -> int:
        return self.emit(CONSTANT, value=(int(c.p), int(c.q)))
