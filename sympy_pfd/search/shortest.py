"""The search for the shortest equal form.

A plan says which factors to peel, in which order, and how to order the variables. A few standard
plans are tried, and a seeded hill climb changes one choice at a time. Plans are judged by an
estimate; the best are polished term by term, and only those are written. The search stops on counts
and never on the clock, so its result is the same on every machine. Parameters and numbers count as
variables here, so no pole is new.
"""

import contextlib
import random
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import NamedTuple, TypeVar

from ..backends.spreading import cores, spread
from ..core.poles import drop_false_poles
from ..core.sums import Factor, Sum, highest_powers, monomials
from ..languages.notation import USUAL, Notation
from ..options import USUAL_EFFORT
from ..printing.nested import Nester
from ..printing.plain import plain
from ..printing.polynomials import Speller
from ..rational.decomposing import respelled
from ..rational.result import Context, Result
from ..rational.sum_arithmetic import as_one_fraction, common_denominator_is_small
from .estimate import Estimator
from .parcels import Parcel
from .plans import Plan, view_of
from .polishing import Polisher
from .trials import Outcome, Score, Trials

_T = TypeVar("_T")


class _Effort(NamedTuple):
    small: int  # a numerator with so few terms gets only two plans
    moves: int  # of the hill climb, for each factor
    work: int  # of peeling, as a multiple of the numerator's terms times the denominator's
    costlier: int  # how many times the first plan's work another may take
    written: int  # candidates
    tries: int  # changes in polishing, for each term
    splits: bool  # whether polishing takes terms apart too
    strategies: int  # of Horner's rule


_EFFORTS = {
    1: _Effort(40, 0, 20, 1, 1, 0, False, 1),
    2: _Effort(12, 1, 50, 3, 1, 1, False, 1),
    3: _Effort(0, 4, 200, 4, 2, 4, False, 2),
    4: _Effort(0, 10, 600, 6, 3, 30, True, 3),
    5: _Effort(0, 30, 2_000, 10, 6, 100, True, 6),
}
_LEAST_WORK = 7_000
_MOST_WORK = 120_000  # for each unit of an effort's `work`
_POLISHED = 40  # times the size of a small numerator, from which polishing pays
_MAX_POLISHED = 1_000  # terms; looking for neighbours is quadratic
_LARGE = 3_000  # terms
_ROUND = 6
_MAX_NONLINEAR_DEGREE = 40  # of the product, for a plan that peels them all
_RIVAL = 1.2  # how much longer than the best a candidate may be guessed, and still be written


class _Candidate(NamedTuple):
    score: Score
    plan: Plan
    terms: Sum | None = None  # unless the trials have them


def search(context: Context, source: Sum, text: str | None, notation: Notation = USUAL) -> Result:
    """Return the shortest form found. If the input's own `text` is shorter, that is printed."""
    space = context.space
    if len(source) == 1 or common_denominator_is_small(source):
        terms = as_one_fraction(space, source)
    else:
        terms = drop_false_poles(space.ring, source, highest_powers(source))
    best, peeled, written = _Search(context, respelled(context, terms), notation).run(
        respelled(context, source)
    )
    factors = [q for q in highest_powers(best) if q.degree]
    result = Result(context, source, best, factors, frozenset(factors).difference(peeled))
    texts = {"nested": written}
    if text is not None:
        texts["plain"] = plain(result, Speller(space, notation))
        texts = {style: min(own, text, key=len) for style, own in texts.items()}
    return replace(result, texts=texts)


class _Search:
    def __init__(self, context: Context, terms: Sum, notation: Notation) -> None:
        self._space = space = context.space
        self._effort = _EFFORTS[context.options.effort or USUAL_EFFORT]
        self._terms = terms
        self._speller = Speller(space, notation)
        self._estimator = Estimator(space)
        keep = context.options.nonlinear == "keep"
        poles = highest_powers(terms)
        self._free = [q for q in poles if q.degree == 1 or (q.degree and not keep)]
        self._start = Plan((), _variable_order(terms, poles, len(space.generators)))
        self._found: dict[Plan, _Candidate | None] = {}
        self._best = _Candidate(Score(), self._start, terms)
        size = monomials(terms) * sum(len(q.poly) * e for q, e in poles.items())
        self._trials = Trials(space, terms, self._estimator)
        self._ahead: dict[Plan, Outcome] = {}
        self._work = 0
        self._most = self._effort.work * min(size + _LEAST_WORK, _MOST_WORK)
        self._most_for_one = self._most

    def run(self, source: Sum) -> tuple[Sum, tuple[Factor, ...], str]:
        """Return the terms, the factors that were peeled, and the text."""
        with contextlib.closing(self._trials):
            self._climb()
            rivals = [
                (c.plan, self._trials.terms(c.plan) if c.terms is None else Parcel(c.terms))
                for c in self._rivals(source)
            ]
        written = zip(spread(lambda rival: self._write(*rival), rivals), rivals)
        (parcel, text), (plan, _) = min(written, key=lambda pair: len(pair[0][1]))
        factors = highest_powers([*source, *self._terms])
        return parcel.open(self._space.ring, factors), plan.peeled, text

    def _rivals(self, source: Sum) -> list[_Candidate]:
        """Return the candidates that are worth writing."""
        if len(source) > 1:
            self._judge(self._start._replace(variables=()), source)
        self._judge(self._start, self._terms)
        candidates = sorted(filter(None, self._found.values()), key=lambda c: c.score.length)
        distinct = list({c.score.length: c for c in reversed(candidates)}.values())[::-1]
        limit = _RIVAL * self._best.score.length
        return [c for c in distinct[: self._effort.written] if c.score.length <= limit]

    def _write(self, plan: Plan, parcel: Parcel) -> tuple[Parcel, str]:
        view = view_of(self._space, plan.variables) if plan.peeled else None
        terms = parcel.open((view or self._space).ring, highest_powers(self._terms))
        if view:
            terms = {denominator: view.back(f) for denominator, f in terms.items()}
        nester, written = Nester(self._speller, self._effort.strategies), []
        for version in self._versions(terms):
            version = {d: g for d, f in version.items() if (g := self._space.reduce(f))}
            written.append((Parcel(version), self._speller.finish(nester.text(version))))
        return min(written, key=lambda pair: len(pair[1]))

    def _versions(self, terms: Sum) -> list[Sum]:
        effort = self._effort
        if not effort.tries or monomials(self._terms) < _POLISHED * effort.small:
            return [terms]
        if len(terms) > _MAX_POLISHED or (len(terms) < 2 and not effort.splits):
            return [terms]
        polisher = Polisher(self._space, self._estimator, terms, effort.tries * len(terms))
        polished = polisher.run(2 + 2 * effort.splits, self._free if effort.splits else ())
        is_same = polished.keys() == terms.keys() and polished == terms
        return [polished] if is_same or effort.written == 1 else [terms, polished]

    def _climb(self) -> None:
        linear = tuple(q for q in self._free if q.degree == 1)
        sums = tuple(q for q in linear if len(q.poly) > 1)
        first, second = (self._start._replace(peeled=peeled) for peeled in (linear, sums))
        if cores.get() > 1 and sums and sums != linear and monomials(self._terms) >= _LARGE:
            self._ahead = self._trials.outcomes([first, second], self._most, Score())
        self._try(first)
        self._judge(self._start, self._terms)
        if monomials(self._terms) <= self._effort.small:
            return
        if linear:
            self._most_for_one = self._effort.costlier * (self._work + _LEAST_WORK)
        self._try(second)
        if sum(q.degree for q in self._free if q.degree > 1) <= _MAX_NONLINEAR_DEGREE:
            self._try(self._start._replace(peeled=tuple(self._free)))
        moves = list(islice(self._moves(), self._effort.moves * len(self._free)))
        if moves and monomials(self._terms) > 3 * self._effort.small:  # each variable in front
            moves[:0] = [("variables", i, 0) for i in range(1, len(self._space.generators))]
        if monomials(self._terms) < _LARGE:
            for move in moves:
                self._try(self._moved(self._best.plan, *move))
            return
        left = iter(moves)
        while new := self._next_plans(left):
            self._round(new)
            if self._work > self._most:
                return

    def _next_plans(self, moves: Iterator[tuple[str, int, int]]) -> list[Plan]:
        """Take moves until there is a round of new plans, so that no core is left without one."""
        plans: dict[Plan, tuple[str, int, int]] = {}
        for move in moves:
            if (plan := self._moved(self._best.plan, *move)).peeled and plan not in self._found:
                plans.setdefault(plan, move)
            if len(plans) == _ROUND:
                break
        return sorted(plans, key=plans.__getitem__)

    def _round(self, new: list[Plan]) -> None:
        """Take the best of some plans. They all come from one, so that cores can share them."""
        outcomes = self._trials.outcomes(new, self._most_for_one, self._best.score)
        self._work += sum(outcome.work for outcome in outcomes.values())
        self._found.update((plan, None) for plan in new if not outcomes[plan].score)
        better = [_Candidate(o.score, plan) for plan, o in outcomes.items() if o.score]
        if better:
            self._best = min(better, key=lambda candidate: candidate.score.length)
            self._found[self._best.plan] = self._best

    def _try(self, plan: Plan) -> None:
        """Give up on a plan that takes far more work than the first: it is seldom short."""
        if plan in self._found or not plan.peeled or self._work >= self._most:
            return
        ahead, limit = self._ahead.pop(plan, None), self._most_for_one
        if ahead and (limit == self._most or ahead.work <= min(limit, self._most)):
            work, self._found[plan] = ahead.work, None
            if ahead.score and self._best.score.leaves_hope(plan, ahead.score.size):
                self._admit(_Candidate(ahead.score, plan))
        else:
            terms, work = self._trials.carry_out(plan, limit)
            if terms is not None:
                self._judge(plan, terms)
            self._found.setdefault(plan)
        self._work += work

    def _judge(self, plan: Plan, terms: Sum) -> None:
        """Estimating is spared where the count of monomials leaves no hope."""
        if plan in self._found:
            return
        self._found[plan] = None
        if self._best.score.leaves_hope(plan, size := monomials(terms)):
            score = Score(self._estimator.total(terms, self._longest()), size)
            self._admit(_Candidate(score, plan, terms))

    def _admit(self, candidate: _Candidate) -> None:
        if candidate.score.length <= self._longest():
            self._found[candidate.plan] = candidate
        if candidate.score.length < self._best.score.length:
            self._best = candidate

    def _longest(self) -> float:
        """Return the estimate up to which a candidate may be written."""
        return self._best.score.length * (_RIVAL if self._effort.written > 1 else 1)

    def _moves(self) -> Iterator[tuple[str, int, int]]:
        """Whether to peel a factor matters most, so each is tried first, the simplest first."""
        rng, factors, variables = random.Random(0), len(self._free), len(self._space.generators)
        yield from (("toggle", i, 0) for i in range(factors))
        while True:
            yield "variables", rng.randrange(variables), rng.randrange(variables)
            yield "order", rng.randrange(factors), rng.choice((0, factors, rng.randrange(factors)))
            yield "toggle", rng.randrange(factors), 0

    def _moved(self, plan: Plan, kind: str, i: int, j: int) -> Plan:
        if kind == "variables":
            return plan._replace(variables=_shifted(plan.variables, i, j))
        if kind == "order":
            return (
                plan._replace(peeled=_shifted(plan.peeled, i % len(plan.peeled), j))
                if plan.peeled
                else plan
            )
        q = self._free[i]
        if q in plan.peeled:
            return plan._replace(peeled=tuple(p for p in plan.peeled if p is not q))
        place = sum(p.rank < q.rank for p in plan.peeled)
        return plan._replace(peeled=(*plan.peeled[:place], q, *plan.peeled[place:]))


def _variable_order(terms: Sum, poles: dict[Factor, int], count: int) -> tuple[int, ...]:
    """Eliminate first the variables in which the function grows least."""
    growth = [max(column) for column in zip(*[f.degrees() for f in terms.values()])] or [0] * count
    for q, e in poles.items():
        growth = [g - e * d for g, d in zip(growth, q.poly.degrees())]
    return tuple(sorted(range(count), key=growth.__getitem__))


def _shifted(items: tuple[_T, ...], i: int, j: int) -> tuple[_T, ...]:
    rest = items[:i] + items[i + 1 :]
    return (*rest[:j], items[i], *rest[j:])
