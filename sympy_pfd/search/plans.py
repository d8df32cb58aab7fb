"""Carry out a plan: peel some factors in some order, and leave the others whole."""

from typing import Any, NamedTuple

from ..backends.choose import flint_algebra
from ..backends.flint import FlintRing
from ..backends.polynomial import FlintPoly
from ..core.algebra import Algebra
from ..core.peel import peel
from ..core.sums import Denominator, Factor, Sum, add, add_term, cancel
from ..errors import LimitError
from ..rational.division_limits import check_division
from ..rational.space import Space

_MAX_VIEWS = 64
_MAX_FACTORS = 2_000
_PRODUCTS_PER_TERM = 3
_CALL = 100  # a call into FLINT costs about as much as this many products of terms


class Plan(NamedTuple):
    peeled: tuple[Factor, ...]
    variables: tuple[int, ...]  # their order, which says what a linear factor eliminates


class OverBudget(Exception):
    pass


class View:
    """A space's ring with the variables in another order. All searches in the space share it."""

    def __init__(self, flat: FlintRing, variables: tuple[int, ...], order: str) -> None:
        self.is_same = variables == tuple(range(len(variables))) and order == flat.order
        self.ring = FlintRing([flat.names[i] for i in variables], order, flat.characteristic)
        self.algebra = flint_algebra(self.ring)
        self._flat = flat
        self._variables = variables
        self._places = [variables.index(i) for i in range(len(variables))]
        self._moved: dict[Factor, Factor] = {}
        self.originals: dict[Factor, Factor] = {}

    def into(self, f: FlintPoly) -> FlintPoly:
        return f if self.is_same else self.ring.rename(f, self._flat, self._places)

    def back(self, f: FlintPoly) -> FlintPoly:
        return f if self.is_same else self._flat.rename(f, self.ring, self._variables)

    def factor(self, q: Factor) -> Factor:
        moved = self._moved.get(q)
        if moved is None:
            moved = Factor(self.into(q.poly), q.degree, q.rank)
            self.originals[moved] = q
            moved = self._moved.setdefault(q, moved)
        return moved


def view_of(space: Space, variables: tuple[int, ...], order: str | None = None) -> View:
    views: dict[Any, View] = space.cache.setdefault(View, {})
    view = views.get((variables, order))
    if view is None or len(view.originals) > _MAX_FACTORS:
        if len(views) >= _MAX_VIEWS:
            views.clear()
        view = views[variables, order] = View(space.ring, variables, order or space.ring.order)
    return view


class Peeler:
    """Counts its `work` in products of two terms, and stops at the `limit`.

    Residues of factors are cached and not counted, so the count does not depend on earlier inputs.
    """

    def __init__(self, space: Space, limit: int) -> None:
        self._space = space
        self._ring = _MeteredRing(space.ring, self)
        self.work = 0
        self.limit = limit

    def carry_out(self, plan: Plan, terms: Sum) -> Sum:
        """The numerators come and go in the plan's view, since few results are ever written."""
        view, total = view_of(self._space, plan.variables), dict[Denominator, FlintPoly]()
        algebra: Any = _MeteredAlgebra(self._ring, view.algebra)
        for denominator, f in terms.items():
            powers = dict(denominator)
            poles = [(view.factor(q), powers.pop(q)) for q in plan.peeled if q in powers]
            whole = frozenset([(view.factor(q), e) for q, e in powers.items()])
            for peeled, g in add(*peel(algebra, f, poles)).items():
                left, g = cancel(view.ring, whole, g)
                add_term(total, frozenset([(view.originals[q], e) for q, e in left | peeled]), g)
        return total


class _MeteredRing:
    """What `peel` needs of a ring."""

    def __init__(self, ring: FlintRing, peeler: Peeler) -> None:
        self._peeler = peeler
        self._has_limbs = not ring.characteristic
        self.quotient = ring.quotient

    def exact_quotient(self, f: FlintPoly, g: FlintPoly) -> FlintPoly:
        """The dividend was multiplied out over a common denominator, which is counted here."""
        self._count(f, _PRODUCTS_PER_TERM * len(g))
        return f / g

    def divmod(self, f: FlintPoly, g: FlintPoly) -> tuple[FlintPoly, FlintPoly]:
        self._count(f, len(g))
        try:
            check_division(f, g)
        except LimitError:
            raise OverBudget from None
        return divmod(f, g)

    def _count(self, f: FlintPoly, times: int) -> None:
        peeler, work = self._peeler, len(f) * times
        if work > 10 * _CALL and self._has_limbs:
            limbs = f.leading_coefficient().height_bits() // 64
            work *= (1 + limbs) * (1 + limbs // 4)
        peeler.work += work + _CALL
        if peeler.work > peeler.limit:
            raise OverBudget


class _MeteredAlgebra:
    def __init__(self, ring: _MeteredRing, shared: Algebra) -> None:
        self.ring = ring
        self.root = shared.root
        self.residue = shared.residue
