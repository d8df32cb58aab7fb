"""The short text of one polynomial: factored where that helps, in Horner form otherwise."""

from ..backends.polynomial import FlintPoly
from ..backends.texts import compact
from .polynomials import Factored, Speller, factor_fully, pull_content, raised
from .tree import Product, WholeNumber

_MAX_DEPTH = 100


class Horner:
    """Writes the polynomials of one space, over Q."""

    def __init__(self, speller: Speller) -> None:
        self._gens = speller.space.ring.rational_context.gens()
        self._widths = [len(g.text) + 1 for g in speller.space.generators]
        # The other half of a language's limit is for the fractions around the polynomial.
        self._max_depth = speller.notation.max_depth // 2 or _MAX_DEPTH
        self._number = Product if speller.notation.exact_division else WholeNumber
        self._texts: dict[str, str] = {}
        self._forms: dict[str, Factored] = {}
        self.parts: dict[str, list[Product]] = {}  # the summands of each bracket written so far

    def form(self, f: FlintPoly, depth: int = 0) -> Factored:
        """Return f as a number, a monomial and sums, which are factored if that is shorter."""
        form = pull_content(f)
        if not form.powers:
            return form
        key = compact(form.powers[0][0])
        best = self._forms.get(key)
        if best is None:
            best = Factored(1, form.monomial, form.powers)
            full = factor_fully(best)
            if full and (len(f) > 12 or self._length(full, depth) <= self._length(best, depth)):
                best = full
            self._forms[key] = best
        return Factored(form.coefficient * best.coefficient, form.monomial, best.powers)

    def text(self, f: FlintPoly, depth: int = 0) -> str:
        """Write a sum with integer coefficients."""
        key = compact(f)
        text = self._texts.get(key)
        if text is None:
            text = key
            if depth < self._max_depth:
                parts = self._parts(f, depth)
                text = min(Product([], [], parts=parts).text(1), key, key=len)
                self.parts[f"({text})"] = parts
            self._texts[key] = text
        return text

    def leaf(self, top: list[str], number: int) -> Product:
        return (Product if top else self._number)(top, [], number)

    def _length(self, form: Factored, depth: int) -> int:
        return sum(len(self.text(q, depth + 1)) + (3 if e == 1 else 5) for q, e in form.powers)

    def _parts(self, f: FlintPoly, depth: int) -> list[Product]:
        parts = []
        while len(f) > 1 and (variable := self._best_variable(f)) is not None:
            inside, f = divmod(f, variable)
            parts.append(self._product(self.form(inside * variable, depth), depth))
            if len(f) > 3:
                rest = self.form(f, depth)
                if sum(e for _, e in rest.powers) > 1:
                    return [*parts, self._product(rest, depth)]
        context = f.context()
        for monomial, c in f.terms():
            top = [compact(context.term(exp_vec=monomial))] if any(monomial) else []
            parts.append(self.leaf(top, int(c)))
        return parts

    def _product(self, form: Factored, depth: int) -> Product:
        top = [] if form.monomial.is_one() else [compact(form.monomial)]
        top += [raised(f"({self.text(q, depth + 1)})", e) for q, e in form.powers]
        return Product(top, [], int(form.coefficient))

    def _best_variable(self, f: FlintPoly) -> FlintPoly | None:
        """Return the variable whose pulling out saves most, if any does."""
        best, most = None, 0
        for i, (x, width) in enumerate(zip(self._gens, self._widths)):
            saving = (len(f.derivative(i)) - 1) * width - 2
            if saving > most:
                best, most = x, saving
        return best
