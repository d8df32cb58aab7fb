"""The nested style: shared factors are pulled out of sums, as in (a+b/q2)/q1."""

from math import lcm

from ..core.sums import Factor, Sum
from ..rational.result import Result
from .horner import Horner
from .polynomials import Speller
from .ratios import ratios
from .tree import Product

_MAX_DEPTH = 60
_MAX_SPREAD = 6  # summands that a number may be multiplied into
# An atom is the text of a factor of a term. That of a denominator factor starts with a slash.
_Term = tuple[int, dict[str, int]]


def nested(result: Result, speller: Speller) -> str:
    return speller.finish(Nester(speller).text(result.terms))


class Nester:
    """Writes sums of one space. It remembers the polynomials it has seen, for a search's sake."""

    def __init__(self, speller: Speller, strategies: int = 1) -> None:
        self._speller = speller
        self._factors: dict[Factor, str] = {}
        self._widths: dict[str, int] = {}
        self._max_depth = speller.notation.max_depth // 3 or _MAX_DEPTH
        self.horner = Horner(speller, strategies)

    def text(self, terms: Sum) -> str:
        if self._speller.notation.ratio:
            listed = [(f, sorted(d, key=lambda power: power[0].rank)) for d, f in terms.items()]
            listed.sort(key=lambda term: [(q.rank, e) for q, e in term[1]])
            return ratios(listed, self._speller, self.horner)
        if not terms:
            return "0"
        ring, horner = self._speller.space.ring, self.horner
        found, forms = [], horner.forms([ring.rational(f) for f in terms.values()])
        for denominator, (c, variables, sums) in zip(terms, forms):
            below = [(self._factors.get(q) or self._factor(q), e) for q, e in denominator]
            found.append((c, dict(sorted(below + variables) + sorted(sums))))
        found.sort(key=lambda term: (len(term[1]), list(term[1].items())))
        common = lcm(*[int(c.q) for c, _ in found])
        parts = self._parts([(int(c * common), atoms) for c, atoms in found], 0)
        return (Product([], [], parts=parts) if len(parts) > 1 else parts[0]).text(common)

    def _factor(self, q: Factor) -> str:
        text = self._speller.factor(q)
        if q.degree > 1 and text[0] == "(" and "/" not in text:  # the user may list x^2+1/2
            text = self.horner.text(self._speller.space.ring.rational(q.poly))
        self._factors[q] = "/" + text
        return "/" + text

    def _parts(self, terms: list[_Term], depth: int) -> list[Product]:
        """Pull out the atom that saves most from the terms that have it, and repeat on the rest."""
        holders: dict[str, dict[int, _Term]] = {}
        for i, term in enumerate(terms):
            for atom in term[1]:
                holders.setdefault(atom, {})[i] = term
        holders = {atom: held for atom, held in holders.items() if len(held) > 1}
        left, parts = dict(enumerate(terms)), []
        while holders and depth < self._max_depth:
            atom = max(holders, key=lambda a: (len(holders[a]) - 1) * self._width(a))
            group = dict(holders[atom])
            if (len(group) - 1) * self._width(atom) < 2:
                break
            for i, (_, atoms) in group.items():
                del left[i]
                for other in atoms:
                    held = holders.get(other)
                    if held is not None:
                        del held[i]
                        if len(held) < 2:
                            del holders[other]
            parts.append(self._pulled(list(group.values()), depth))
        return [*(self._leaf(*term) for term in left.values()), *parts]

    def _pulled(self, group: list[_Term], depth: int) -> Product:
        shared = dict(group[0][1])
        for _, atoms in group[1:]:
            shared = {a: min(e, atoms[a]) for a, e in shared.items() if a in atoms}
        rest = [
            (n, {a: k for a, e in atoms.items() if (k := e - shared.get(a, 0))})
            for n, atoms in group
        ]
        return Product(*self._sides(shared), parts=self._parts(rest, depth + 1))

    def _leaf(self, number: int, atoms: dict[str, int]) -> Product:
        """If the term has one bracket, the number may do better inside it."""
        if not atoms:
            return self.horner.leaf([], number)
        top, bottom = self._sides(atoms)
        parts = self.horner.summands.get(top[-1]) if top else None
        if parts is None or len(parts) > _MAX_SPREAD or (len(top) > 1 and top[-2][0] == "("):
            return Product(top, bottom, number)
        inside = [self.horner.leaf(factors, n * number) for factors, n in parts]
        return Product(top[:-1], bottom, parts=inside)

    def _width(self, atom: str) -> int:
        width = self._widths.get(atom)
        if width is None:
            width = self._widths[atom] = len(self._speller.finish(atom)) + (atom[0] != "/")
        return width

    def _sides(self, atoms: dict[str, int]) -> tuple[list[str], list[str]]:
        speller = self._speller
        top = [speller.upper(a, e) for a, e in atoms.items() if a[0] != "/"]
        return top, [speller.division(a[1:], e) for a, e in atoms.items() if a[0] == "/"]
