"""A sum written as rat(a,b)+rat(c,d), with integer coefficients as FORM's PolyRatFun wants."""

from collections.abc import Iterable

from ..backends.polynomial import FlintPoly
from ..backends.texts import compact
from ..rational.result import Powers
from .horner import Horner
from .polynomials import Speller, raised, short_form


def ratios(
    terms: Iterable[tuple[FlintPoly, Powers]], speller: Speller, horner: Horner | None = None
) -> str:
    """Return a draft. With `horner`, the numerators are nested."""
    notation, texts = speller.notation, []
    for f, powers in terms:
        if horner:
            c, variables, sums = horner.form(f)
            top = [raised(*power) for power in variables + sums]
        else:
            (c, monomial, _), factors, _ = short_form(f)
            top = [] if monomial.is_one() else [compact(monomial)]
            top += [raised(*power) for power in factors]
        bottom = [raised(speller.factor(q), e) for q, e in powers]
        top = [str(abs(c.p))] * (abs(c.p) != 1) + top
        bottom = [str(c.q)] * (c.q != 1) + bottom
        texts.append(notation.ratio % f"{_product(top, c < 0)},{_product(bottom, False)}")
    if notation.listed:
        return ",".join(texts) or notation.ratio % "0,1"
    return "+".join(texts) or "0"


def _product(factors: list[str], negative: bool) -> str:
    if len(factors) == 1 and not negative and factors[0][0] + factors[0][-1] == "()":
        return factors[0][1:-1]
    return "-" * negative + ("*".join(factors) or "1")
