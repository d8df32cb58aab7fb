"""Cut code into parts that compile quickly, and give a place to what one part leaves to another."""

from collections.abc import Sequence
from typing import NamedTuple

from .straight_line import CONSTANT, INPUT, Code

# An optimizer's time and memory grow faster than the length of a function.
PART = 400


class Step(NamedTuple):
    """Compute a register, or with a `slot` copy it to that place of the output."""

    register: int
    slot: int | None = None


class Layout(NamedTuple):
    parts: list[list[Step]]
    shared: dict[int, int]  # a register's place in the workspace
    workspace: int
    constants: list[int]


def lay_out(code: Code, outputs: Sequence[int]) -> Layout:
    """Outputs that are zero get no step: all are set to zero first."""
    instructions, slots = code.instructions, dict[int, list[int]]()
    for place, register in enumerate(outputs):
        if instructions[register] != (CONSTANT, (), (0, 1)):
            slots.setdefault(register, []).append(place)
    steps, constants = [], []
    for register in code.needed(list(slots)):
        if instructions[register].operation == CONSTANT:
            constants.append(register)
        elif instructions[register].operation != INPUT:
            steps.append(Step(register))
        steps += [Step(register, slot) for slot in slots.get(register, ())]
    parts = [steps[start : start + PART] for start in range(0, len(steps), PART)]

    last_part = {
        operand: number
        for number, part in enumerate(parts)
        for register, slot in part
        for operand in (instructions[register].operands if slot is None else [register])
    }
    shared, free, size = dict[int, int](), list[int](), 0
    released: list[list[int]] = [[] for _ in parts]
    for number, part in enumerate(parts):
        for register, slot in part:
            if slot is None and last_part[register] > number:
                shared[register] = free.pop() if free else size
                size = max(size, shared[register] + 1)
                released[last_part[register]].append(shared[register])
        free += released[number]
    return Layout(parts, shared, size, constants)
