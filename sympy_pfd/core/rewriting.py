"""Apply steps to the terms of a sum until nothing changes."""

import heapq
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

from .algebra import Algebra
from .protocols import Poly
from .steps import Rewrite
from .sums import Denominator, Factor, Sum, add_term

Step: TypeAlias = Callable[[Algebra, Sequence[Factor], Denominator, Poly], Rewrite | None]


def rewrite(
    algebra: Algebra,
    terms: Sum,
    steps: Sequence[Step],
    numbering: Sequence[Factor],
    trace: list[Rewrite] | None,
    *,
    steps_add_factors: bool = False,
) -> Sum:
    """Rewrite until no step applies. `numbering` is the paper's q_1, q_2, ...

    Every step lowers denominators in the order of `priority`. Taking the highest first thus
    merges all that a denominator will receive before it is worked on, once. A step may leave a
    remainder on its own denominator, which goes on to the steps after it.
    """
    number = {q: i for i, q in enumerate(numbering)}

    def priority(denominator: Denominator) -> tuple[Any, ...]:
        powers = sorted([(number[q], e) for q, e in denominator], reverse=True)
        size = 0 if steps_add_factors else len(powers)
        return -size, -sum([e for _, e in powers]), powers

    pending = dict(terms)
    heap = sorted((priority(denominator), denominator) for denominator in pending)
    done: Sum = {}
    while heap:
        key, denominator = heapq.heappop(heap)
        f = pending.pop(denominator)
        factors = [numbering[i] for i, _ in reversed(key[2])]
        for step in steps:
            if not f or not factors:
                break
            change = step(algebra, factors, denominator, f)
            if change is None:
                continue
            if trace is not None:
                trace.append(change)
            f = change.results.get(denominator, algebra.ring.zero)
            for lower, g in change.results.items():
                if lower == denominator:
                    continue
                if lower in pending:
                    pending[lower] = pending[lower] + g
                else:
                    pending[lower] = g
                    heapq.heappush(heap, (priority(lower), lower))
        add_term(done, denominator, f)
    return done
