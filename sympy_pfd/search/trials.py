"""Try plans on one fraction, here or on several cores."""

import sys
from collections.abc import Sequence
from math import inf
from typing import NamedTuple

from ..backends.spreading import Team
from ..core.sums import Factor, Sum, highest_powers, monomials
from ..rational.space import Space
from .estimate import Estimator
from .parcels import Parcel
from .plans import OverBudget, Peeler, Plan, view_of


class Score(NamedTuple):
    """The estimated length of a sum, and the number of its monomials."""

    length: float = inf
    size: int = 0

    def leaves_hope(self, plan: Plan, size: int) -> bool:
        """A fraction that is left whole may factor, and so be far shorter than it looks."""
        most = self.size * 5 // 4 + 3 if plan.peeled else self.size * 3 + 30
        return self.length == inf or size <= most


class Outcome(NamedTuple):
    """A plan that did not beat the score that it was given has none."""

    work: int
    score: Score | None = None


_Name = tuple[tuple[int, ...], tuple[int, ...]]  # the places of a plan's factors, and its variables
_Task = tuple[_Name, int, Score]  # with the limit of work, and the score to beat


class Trials:
    def __init__(self, space: Space, terms: Sum, estimator: Estimator) -> None:
        self._space = space
        self._terms = terms
        self._estimator = estimator
        self._factors: list[Factor] = list(highest_powers(terms))
        self._viewed: tuple[tuple[int, ...], Sum] = (), {}
        self._team: Team[_Task, Outcome] | None = None

    def carry_out(self, plan: Plan, limit: int) -> tuple[Sum | None, int]:
        """Return the terms, or None if the work passes the limit; and the work."""
        peeler = Peeler(self._space, limit)
        try:
            return peeler.carry_out(plan, self._in_view(plan.variables)), peeler.work
        except OverBudget:
            return None, peeler.work

    def outcomes(self, plans: Sequence[Plan], limit: int, best: Score) -> dict[Plan, Outcome]:
        """Share the plans among the cores, which stay at hand until `close`.

        The last plans go first: they have the larger factors, and so take longest.
        """
        self._team = self._team or Team(self._outcome)
        tasks = [(self._name(plan), limit, best) for plan in plans]
        return dict(zip(plans, self._team.map(tasks[::-1])[::-1]))

    def terms(self, plan: Plan) -> Parcel:
        """Return those of an outcome with a score. Few are needed, so only now do they travel."""
        found = self._team and self._team.fetch(self._name(plan))
        return found or Parcel(self.carry_out(plan, sys.maxsize)[0] or {})

    def close(self) -> None:
        if self._team:
            self._team.close()
        self._team = None

    def _name(self, plan: Plan) -> _Name:
        return tuple(map(self._factors.index, plan.peeled)), plan.variables

    def _outcome(self, task: _Task) -> Outcome:
        (places, variables), limit, best = task
        plan = Plan(tuple([self._factors[i] for i in places]), variables)
        terms, work = self.carry_out(plan, limit)
        if terms is None or not best.leaves_hope(plan, size := monomials(terms)):
            return Outcome(work)
        score = Score(self._estimator.total(terms, best.length), size)
        if score.length >= best.length:
            return Outcome(work)
        assert self._team
        self._team.kept[places, variables] = Parcel(terms)
        return Outcome(work, score)

    def _in_view(self, variables: tuple[int, ...]) -> Sum:
        if self._viewed[0] != variables:
            into = view_of(self._space, variables).into
            self._viewed = variables, {d: into(f) for d, f in self._terms.items()}
        return self._viewed[1]
