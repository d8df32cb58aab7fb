"""Normal forms of `Tagged` polynomials: vectors, or polynomials in extra variables.

A reduction divides a whole coefficient at once with the ring's own division, so the work done in
Python follows the number of tags, not the number of terms.
"""

import heapq
from collections.abc import Callable, Iterable
from operator import add, le, sub
from typing import TypeAlias

from .protocols import Monomial, Poly, Ring, Tagged, grevlex, monomial_key

# Maps (tag, monomial of the ring) to a sort key.
TermOrder: TypeAlias = Callable[[Monomial, Monomial], tuple[int, ...]]


def module_order(ring: Ring) -> TermOrder:
    """Position 0 above all; then by monomial, then later positions first, as in the paper."""
    key = monomial_key(ring.order)
    return lambda tag, monomial: (tag[0], *key(monomial), *reversed(tag))


def elimination_order(ring: Ring) -> TermOrder:
    """The ring's variables above the tag variables."""
    key = monomial_key(ring.order)
    return lambda tag, monomial: key(monomial) + grevlex(tag)


def localization_order(ring: Ring) -> TermOrder:
    """The tag variables, in grevlex, above the ring's variables."""
    key = monomial_key(ring.order)
    return lambda tag, monomial: grevlex(tag) + key(monomial)


def unit(position: int, size: int) -> Monomial:
    return (0,) * position + (1,) + (0,) * (size - position - 1)


def divides(a: Monomial, b: Monomial) -> bool:
    return all(map(le, a, b))


def leading_term(ring: Ring, order: TermOrder, f: Tagged) -> tuple[Monomial, Monomial]:
    leads = [(tag, ring.leading_monomial(c)) for tag, c in f.items()]
    if len(leads) == 1:
        return leads[0]
    return max(leads, key=lambda lead: order(*lead))


class Reducer:
    """Division by a list of tagged polynomials. `work` counts the terms it has produced."""

    def __init__(self, ring: Ring, order: TermOrder, divisors: Iterable[Tagged] = ()) -> None:
        self._ring = ring
        self._order = order
        self._divisors: list[tuple[Monomial, Tagged]] = []
        self._rules: dict[Monomial, list[tuple[Poly, list[tuple[Monomial, Poly]]]]] = {}
        self._priorities: dict[Monomial, tuple[int, ...]] = {}
        self.work = 0
        for g in divisors:
            self.add(g)

    def add(self, g: Tagged, tag: Monomial | None = None) -> None:
        """`tag` is that of the leading term, if it is known."""
        self._divisors.append((tag or leading_term(self._ring, self._order, g)[0], g))
        self._rules = {}

    def keep(self, places: Iterable[int]) -> None:
        self._divisors, self._rules = [self._divisors[i] for i in places], {}

    def reduce(self, f: Tagged) -> Tagged:
        """Return a remainder of f. It is unique if the divisors are a Groebner basis."""
        f = dict(f)
        pending = set(f)
        heap = sorted((self._priority(tag), tag) for tag in pending)
        while heap:
            tag = heapq.heappop(heap)[1]
            pending.remove(tag)
            for target in self._reduce_coefficient(f, tag):
                if target not in pending:
                    pending.add(target)
                    heapq.heappush(heap, (self._priority(target), target))
        return {tag: c for tag, c in f.items() if c}

    def _reduce_coefficient(self, f: Tagged, tag: Monomial) -> list[Monomial]:
        """Reduce f[tag] in place, and return the other tags that changed."""
        rules = self._rules_for(tag)
        ring, c = self._ring, f[tag]
        quotients: dict[int, Poly] = {}
        index = idle = 0
        while c and idle < len(rules):
            quotient, remainder = ring.divmod(c, rules[index][0])
            idle += 1
            if quotient:
                c, idle = remainder, 1
                quotients[index] = quotients[index] + quotient if index in quotients else quotient
            index = (index + 1) % len(rules)
        f[tag] = c
        changed = []
        for index, quotient in quotients.items():
            tail = rules[index][1]
            self.work += (ring.length(quotient) + 10) * (len(tail) + 1)
            for target, g in tail:
                f[target] = f.get(target, ring.zero) - quotient * g
                changed.append(target)
        return changed

    def _rules_for(self, tag: Monomial) -> list[tuple[Poly, list[tuple[Monomial, Poly]]]]:
        rules = self._rules.get(tag)
        if rules is None:
            rules = []
            for lead, g in self._divisors:
                if divides(lead, tag):
                    shift = tuple(map(sub, tag, lead))
                    tail = [(tuple(map(add, t, shift)), c) for t, c in g.items() if t != lead]
                    rules.append((g[lead], tail))
            self._rules[tag] = rules
        return rules

    def _priority(self, tag: Monomial) -> tuple[int, ...]:
        priority = self._priorities.get(tag)
        if priority is None:
            key = self._order(tag, (0,) * len(self._ring.gens))
            priority = self._priorities[tag] = tuple([-k for k in key])
        return priority
