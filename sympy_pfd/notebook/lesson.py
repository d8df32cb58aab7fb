"""The pages of the step explorer: what each step is, why it applies, and its certificate."""

from collections.abc import Iterable

from ..core.sums import Factor, highest_powers
from ..printing.latex import LatexWriter, join_latex
from ..rational.result import FlatStep, Quotient, Result
from ..rational.sum_arithmetic import poles_of
from . import markup
from .history import monomials, running_sums

_MOST_TERMS = 18
_MOST_BASIS = 6
_KINDS = {
    "nullstellensatz": (
        "Nullstellensatz step",
        "The factors have no common zero, so 1 is a combination of them, and multiplying by it "
        "cancels one factor from each new term.",
    ),
    "short numerator": (
        "Short numerator step",
        "The numerator is a combination of the factors, with no remainder, so each piece of it "
        "cancels one factor.",
    ),
    "dependence": (
        "Algebraic dependence step",
        "The factors satisfy a polynomial relation, and solving it for its lowest term trades one "
        "factor for another until one is gone.",
    ),
    "numerator": (
        "Numerator step",
        "The numerator is not reduced: dividing it by the factors leaves only the remainder over "
        "the full denominator.",
    ),
    "peel": (
        "Peeling",
        "On the zero set of one factor most others cancel, so the poles come off one by one.",
    ),
    "normal form": (
        "Normal form",
        "Reducing by all relations among the inverse factors gives the one form that equal "
        "functions share.",
    ),
}


class Lesson:
    """Page 0 shows the input, and page k the k-th step."""

    def __init__(self, result: Result) -> None:
        self._steps = result.steps
        self._sums = running_sums(result)
        self.sizes = list(map(monomials, self._sums))
        seen = [q for q in highest_powers(d for terms in self._sums for d in terms) if q.degree]
        listed = [q for f in result.context.listed for q in seen if q.poly == f]
        order = list(dict.fromkeys([*listed, *result.factors, *seen]))
        taken = any(g.text[0] == "q" for g in result.space.generators)
        self._names = {q: f"{'Q' if taken else 'q'}_{{{i}}}" for i, q in enumerate(order, 1)}
        self._explicit = LatexWriter(result.space, markup.LONGEST_POLYNOMIAL)
        self._brief = LatexWriter(result.space, 4)
        self._writer = self._explicit
        if len(order) > 3:
            self._writer = LatexWriter(result.space, markup.LONGEST_POLYNOMIAL, self._names)

    def __len__(self) -> int:
        return len(self._sums)

    def factors(self) -> str:
        items = [
            markup.math(rf"{name} = {self._explicit.polynomial(q.poly)}\quad")
            for q, name in self._names.items()
        ]
        return markup.row("Factors", "".join(items) or "none")

    def page(self, index: int) -> str:
        if not index:
            count = len(self._steps)
            outlook = (
                f"It takes {count} step{'s' * (count != 1)}."
                if count
                else "It is decomposed already."
            )
            return (
                f'<h4 class="pfd-title">The input</h4><p>The denominator is factored into '
                f"irreducible polynomials. {outlook}</p>"
                + markup.row("Function", markup.fractions(self._writer, self._sums[0], _MOST_TERMS))
            )
        step = self._steps[index - 1]
        name, reason = _KINDS[step.kind]
        changed = set(map(poles_of, step.results))
        marked = [d for d in self._sums[index] if poles_of(d) in changed]
        total = markup.fractions(self._writer, self._sums[index], _MOST_TERMS, marked)
        certificate = "".join(f"<div>{markup.math(line)}</div>" for line in self._certificate(step))
        return (
            f'<h4 class="pfd-title">Step {index} of {len(self._steps)}: {name}</h4>'
            + f"<p>{reason}</p>"
            + markup.row("Takes", markup.fractions(self._writer, step.term, _MOST_TERMS))
            + markup.row("Certificate", certificate) * bool(certificate)
            + markup.row("Makes", markup.fractions(self._writer, step.results, _MOST_TERMS // 2))
            + markup.row("Result" if index == len(self._steps) else "Sum so far", total)
        )

    def size(self, index: int | None) -> str:
        at = -1 if index is None else index
        terms, size = len(self._sums[at]), self.sizes[at]
        caption = f"{size} monomial{'s' * (size != 1)} in {terms} numerator{'s' * (terms != 1)}"
        return markup.row("Size", f"<div>{caption}</div>{markup.size_curve(self.sizes, index)}")

    def _certificate(self, step: FlatStep) -> list[str]:
        if step.relation:
            terms = [
                self._times(c, self._product(zip(step.factors, beta))) for beta, c in step.relation
            ]
            return [f"{self._abridged(terms)} = 0"]
        if not step.cofactors:
            return []
        whole = step.kind == "nullstellensatz"
        powers = dict(next(iter(step.term))) if whole else {}
        terms = [
            self._times(b, self._product([(q, powers.get(q, 1))]))
            for q, b in zip(step.factors, step.cofactors)
            if b[0]
        ]
        if whole:
            return [f"1 = {self._abridged(terms)}"]
        identity = rf"\text{{numerator}} = {self._abridged(terms)}"
        if step.remainder and step.remainder[0]:
            identity += rf" + r, \quad r = {self._quotient(step.remainder)}"
        basis = list(map(self._quotient, step.basis[:_MOST_BASIS]))
        basis += [r"\ldots"] * (len(step.basis) > _MOST_BASIS)
        listed = r",\; ".join(basis)
        return [identity, rf"\text{{Groebner basis: }} \left\{{{listed}\right\}}"]

    def _abridged(self, terms: list[str]) -> str:
        most = markup.LONGEST_POLYNOMIAL
        return join_latex(terms if len(terms) <= most else [*terms[:most], r"\cdots"])

    def _product(self, powers: Iterable[tuple[Factor, int]]) -> str:
        return r"\,".join(self._names[q] + f"^{{{e}}}" * (e > 1) for q, e in powers if e)

    def _quotient(self, quotient: Quotient) -> str:
        top, bottom = map(self._brief.polynomial, quotient)
        return top if bottom == "1" else rf"\frac{{{top}}}{{{bottom}}}"

    def _times(self, coefficient: Quotient, product: str) -> str:
        latex = self._quotient(coefficient)
        if not product:
            return latex
        if latex in ("1", "-1"):
            return latex[:-1] + product
        return (
            rf"\left({latex}\right) {product}"
            if len(coefficient[0]) > 1
            else rf"{latex}\,{product}"
        )
