"""The search for the shortest equal form.

A plan says in which order to peel the factors, which to leave whole, and how to order the
variables. A plan is judged by the length of its nested text, and a seeded hill climb changes one
choice at a time. The search counts the terms that it handles and stops on that count, so its result
is the same on every machine. Parameters and numbers count as variables here, so no pole is new.
"""

import random
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import NamedTuple, TypeVar

from ..backends.choose import flint_algebra
from ..backends.flint import FlintRing
from ..backends.polynomial import FlintPoly
from ..core.algebra import Algebra
from ..core.auto import peeling_order
from ..core.peel import peel
from ..core.poles import drop_false_poles
from ..core.sums import Factor, Sum, add, add_term, cancel, highest_powers
from ..errors import LimitError
from ..languages.notation import USUAL, Notation
from ..printing.nested import Nester
from ..printing.plain import plain
from ..printing.polynomials import Speller
from ..rational.decomposing import respelled
from ..rational.division_limits import check_division
from ..rational.result import Context, Result
from ..rational.sum_arithmetic import as_one_fraction, common_denominator_is_small

_T = TypeVar("_T")
# A unit of work is one product of two terms. Writing a term, per level of nesting, costs:
_WRITING = 400
_LEAST_WORK = 400_000
_USUAL_WORK = 12_000_000
_MOST_WORK = 200_000_000
_MOST_PLANS = 120


class _Plan(NamedTuple):
    order: tuple[Factor, ...]
    whole: frozenset[Factor]
    variables: tuple[int, ...]


class _Candidate(NamedTuple):
    plan: _Plan
    terms: Sum
    text: str


class _OverBudget(Exception):
    pass


def search(context: Context, source: Sum, text: str | None, notation: Notation = USUAL) -> Result:
    """Return the shortest form found. If the input's own `text` is shorter, that is printed."""
    space = context.space
    if common_denominator_is_small(source) or len(source) == 1:
        terms = as_one_fraction(space, source)
    else:
        terms = drop_false_poles(space.ring, source, highest_powers(source))
    best = _Search(context, respelled(context, terms), notation).run(respelled(context, source))
    factors = [q for q in highest_powers(best.terms) if q.degree]
    result = Result(context, source, best.terms, factors, best.plan.whole.intersection(factors))
    texts = {"nested": best.text}
    if text is not None:
        texts["plain"] = plain(result, Speller(space, notation))
        texts = {style: min(own, text, key=len) for style, own in texts.items()}
    return replace(result, texts=texts)


class _Search:
    def __init__(self, context: Context, terms: Sum, notation: Notation) -> None:
        self._space = context.space
        self._terms = terms
        self._speller = Speller(context.space, notation)
        self._nester = Nester(self._speller)
        self._poles = list(highest_powers(terms))
        keep = context.options.nonlinear == "keep"
        self._free = [q for q in self._poles if q.degree == 1 or (q.degree and not keep)]
        self._free = [q for q in self._free if self._can_divide(q)]
        self._orders: dict[tuple[int, ...], _Reordered] = {}
        self._meter = _Meter()

    def run(self, source: Sum) -> _Candidate:
        climber, longest = self._opening()
        used = self._meter.used
        # A long result has more to gain, and gets more rounds.
        allowed = max(6 * used, min(used * longest**2 // 500, _USUAL_WORK), _LEAST_WORK)
        self._meter.limit = min(allowed, _MOST_WORK)
        seen = {climber.plan}
        for move in islice(self._moves(), min(8 * len(self._free), _MOST_PLANS)):
            plan = self._moved(climber.plan, *move)
            if plan in seen:
                continue
            seen.add(plan)
            if (terms := self._peel(plan)) is None:
                break
            if _may_compete(terms, climber.terms):
                climber = min(self._write(plan, terms), climber, key=_length)
        if len(source) > 1 and _may_compete(source, climber.terms):
            as_given = self._write(climber.plan._replace(whole=frozenset()), source)
            return min(climber, as_given, key=_length)
        return climber

    def _opening(self) -> tuple[_Candidate, int]:
        """Return the best of a few standard plans, and the size of the longest."""
        order = tuple(peeling_order(self._free))
        start = _Plan(order, frozenset(self._poles), tuple(range(len(self._space.generators))))
        linear = [q for q in order if q.degree == 1]
        sums = [q for q in linear if len(q.poly) > 1]
        found = {start: self._terms}
        self._meter.limit = _MOST_WORK
        for peeled in (linear, sums, order):
            plan = start._replace(whole=start.whole.difference(peeled))
            if plan not in found and (terms := self._peel(plan)) is not None:
                found[plan] = terms
            self._meter.limit = min(5 * self._meter.used + _LEAST_WORK, _MOST_WORK)
        least = min(found.values(), key=_size)
        tried = [self._write(plan, t) for plan, t in found.items() if _may_compete(t, least)]
        return min(tried, key=_length), max(_size(candidate.terms) for candidate in tried)

    def _moves(self) -> Iterator[tuple[str, int, int]]:
        """Whether to peel a factor matters most, so each is tried first, the simplest first."""
        rng, factors, variables = random.Random(0), len(self._free), len(self._space.generators)
        yield from (("toggle", i, 0) for i in range(factors))
        while True:
            yield "variables", rng.randrange(variables), rng.randrange(variables)
            yield "order", rng.randrange(factors), rng.choice((0, factors, rng.randrange(factors)))
            yield "toggle", rng.randrange(factors), 0

    def _moved(self, plan: _Plan, kind: str, i: int, j: int) -> _Plan:
        if kind == "toggle":
            return plan._replace(whole=plan.whole ^ {self._free[i]})
        if kind == "order":
            return plan._replace(order=_shifted(plan.order, i, j))
        return plan._replace(variables=_shifted(plan.variables, i, j))

    def _can_divide(self, q: Factor) -> bool:
        try:
            for f in self._terms.values():
                check_division(f, q.poly)
        except LimitError:
            return False
        return True

    def _peel(self, plan: _Plan) -> Sum | None:
        """Carry out a plan, or return None when the work runs out."""
        flat = self._space.ring
        if plan.variables not in self._orders:
            self._orders[plan.variables] = _Reordered(
                flat, plan.variables, self._terms, self._meter
            )
        view = self._orders[plan.variables]
        total: Sum = {}
        for denominator, f in view.terms.items():
            powers = dict(denominator)
            whole = frozenset(power for power in denominator if power[0] in plan.whole)
            peeled = [q for q in plan.order if q in powers and q not in plan.whole]
            try:
                parts = peel(view.algebra, f, [(view.factors[q], powers[q]) for q in peeled])
            except _OverBudget:
                return None
            for poles, g in add(*parts).items():
                left, g = cancel(flat, whole, flat.rename(g, view.ring, plan.variables))
                add_term(total, left | {(view.originals[q], e) for q, e in poles}, g)
        return total

    def _write(self, plan: _Plan, terms: Sum) -> _Candidate:
        terms = {d: g for d, f in terms.items() if (g := self._space.reduce(f))}
        self._meter.used += _WRITING * sum(
            (len(f) + 1) * len(f).bit_length() for f in terms.values()
        )
        return _Candidate(plan, terms, self._speller.finish(self._nester.text(terms)))


def _size(terms: Sum) -> int:
    return sum(map(len, terms.values()))


def _may_compete(terms: Sum, best: Sum) -> bool:
    """Writing is the costly part, so it is spared where the count of monomials leaves no hope."""
    return _size(terms) <= 3 * _size(best) + 30


def _length(candidate: _Candidate) -> int:
    return len(candidate.text)


def _shifted(items: tuple[_T, ...], i: int, j: int) -> tuple[_T, ...]:
    rest = items[:i] + items[i + 1 :]
    return (*rest[:j], items[i], *rest[j:])


class _Meter:
    used = 0
    limit = 0


class _MeteredRing(FlintRing):
    meter: _Meter

    def divmod(self, f: FlintPoly, g: FlintPoly) -> tuple[FlintPoly, FlintPoly]:
        limbs = f.leading_coefficient().height_bits() // 64 if f and not self.characteristic else 0
        self.meter.used += (len(f) * len(g) + 100) * (1 + limbs) * (1 + limbs // 4)
        if self.meter.used > self.meter.limit:
            raise _OverBudget
        return divmod(f, g)


class _Reordered:
    """The function in a ring with the variables in another order.

    The ring and its caches are new, so that the work counted does not depend on earlier inputs.
    """

    def __init__(self, flat: FlintRing, order: tuple[int, ...], terms: Sum, meter: _Meter) -> None:
        self.ring = _MeteredRing([flat.names[i] for i in order], flat.order, flat.characteristic)
        self.ring.meter = meter
        self.algebra: Algebra = flint_algebra(self.ring)
        places = [order.index(i) for i in range(len(order))]
        self.terms = {d: self.ring.rename(f, flat, places) for d, f in terms.items()}
        self.factors = {
            q: Factor(self.ring.rename(q.poly, flat, places), q.degree, q.rank)
            for q in highest_powers(terms)
        }
        self.originals = {moved: q for q, moved in self.factors.items()}
