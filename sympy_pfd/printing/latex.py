"""The LaTeX style."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from flint import fmpq

from ..backends.polynomial import FlintPoly
from ..core.protocols import Monomial
from ..core.sums import Factor
from ..rational.generators import SYMBOL, Generator, greek
from ..rational.result import Powers, Result
from ..rational.space import Space
from .polynomials import short_form

_GREEK = frozenset(
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "  # noqa: SIM905
    "upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega".split()
)
_SYMBOLS_PER_TERM = 3  # in a simple term: a sign, a number and a variable
_SIMPLE = re.compile(r"([^\W\d_]+)_?([0-9]+|(?<=_)[A-Za-z0-9]+)?")
# What could end the mathematics, or start a command or a tag, is set as a symbol of its own.
_ESCAPES = {c: "\\" + c for c in "{}$%&#_"} | {"<": "{<}", ">": "{>}", "\n": r"\;"}
_ESCAPES |= {"\\": r"{\backslash}", "~": r"{\sim}", "^": r"{\wedge}"}
_PIECE = re.compile(f"[^{re.escape(''.join(_ESCAPES))}]+|.", re.DOTALL)


def latex(result: Result) -> str:
    writer = LatexWriter(result.space)
    texts = []
    for outside, terms in result.groups():
        if outside and len(terms) > 1:
            inner = join_latex([writer.term(f, powers) for f, powers in terms])
            texts.append(rf"{writer.term(result.space.ring.one, outside)} \left({inner}\right)")
        else:
            texts += [writer.term(f, powers + outside) for f, powers in terms]
    return join_latex(texts)


def join_latex(terms: Sequence[str]) -> str:
    text = " ".join(f"- {term[1:]}" if term[0] == "-" else f"+ {term}" for term in terms)
    return re.sub(r"^\+ |^(-) ", r"\1", text) or "0"


def greek_command(letter: str) -> str | None:
    """Return the command for a Greek letter, if LaTeX has one."""
    found = re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(letter, ""))
    if found is None:
        return None
    word = found[2].lower().replace("lamda", "lambda")
    word = word.title() if found[1] == "CAPITAL" else word
    return "\\" + word if word in _GREEK else None


def generator_latex(generator: Generator) -> str:
    """A name is set as mathematics only if it is a simple one; otherwise it stays text."""
    atom = generator.atom
    if generator.kind != SYMBOL and atom is not None:
        import sympy

        if re.fullmatch(r"[\w\s()\[\],.+*/^-]*", generator.text):
            names = {s: generator_latex(Generator(s.name)) for s in atom.atoms(sympy.Symbol)}
            return str(sympy.latex(atom, symbol_names=names))
    name = greek(generator.text)
    simple = _SIMPLE.fullmatch(name)
    if simple is None:
        return "".join(_ESCAPES.get(p) or rf"\text{{{p}}}" for p in _PIECE.findall(name))
    word, index = simple.groups()
    if len(word) > 1:
        word = "\\" + word if word in _GREEK else rf"\mathit{{{word}}}"
    elif word.islower():
        word = greek_command(word) or word
    return f"{word}_{{{index}}}" if index else word


class LatexWriter:
    """Polynomials wider than `longest` simple terms are cut short, with a count of the rest."""

    def __init__(
        self, space: Space, longest: int | None = None, factors: Mapping[Factor, str] | None = None
    ) -> None:
        """`factors` gives names to write for denominator factors."""
        self._space = space
        self._factors = factors or {}
        self._longest = longest
        self._names = [generator_latex(g) for g in space.generators]

    def polynomial(self, f: FlintPoly) -> str:
        return self._polynomial(self._space.ring.rational(f))

    def term(self, f: FlintPoly, powers: Powers) -> str:
        f = self._space.ring.rational(f)
        if not powers or not f:
            return self._polynomial(f)
        if self._longest and len(f) > 1:  # a lesson speaks of the numerator as it is
            c, monomial, factors = fmpq(1), f**0, [(f, 1)]
        else:
            c, monomial, factors = short_form(f).form
        top = [str(abs(c.p))] * (abs(c.p) != 1)
        top += [] if monomial.is_one() else [self._polynomial(monomial)]
        bottom = [str(c.q)] * (c.q != 1)
        bottom += [
            _raised(name, e) for q, name in self._factors.items() for p, e in powers if p is q
        ]
        rational = [
            (self._space.ring.rational(q.poly), e) for q, e in powers if q not in self._factors
        ]
        fraction = rf"\frac{{{self._product(top, factors)}}}{{{self._product(bottom, rational)}}}"
        return "-" * (c < 0) + fraction

    def _product(self, front: list[str], powers: Sequence[tuple[FlintPoly, int]]) -> str:
        pieces = list(front)
        for q, e in powers:
            text = self._polynomial(q)
            alone = not front and len(powers) == 1 and e == 1
            if not alone and (len(q) > 1 or q.leading_coefficient() != 1):
                text = rf"\left({text}\right)"
            pieces.append(_raised(text, e))
        return r"\,".join(pieces) or "1"

    def _terms(self, f: FlintPoly) -> Iterable[tuple[Monomial, Any]]:
        """Algebraic numbers are generators of the ring, but must not count towards the degree."""
        if not self._space.numbers:
            return ((f.monomial(i), f.coefficient(i)) for i in range(len(f)))
        cut = -len(self._space.numbers)
        return sorted(f.terms(), key=lambda t: (sum(t[0][:cut]), t[0][:cut]), reverse=True)

    def _polynomial(self, f: FlintPoly) -> str:
        terms: list[str] = []
        width = 0
        for i, (monomial, c) in enumerate(self._terms(f)):
            pieces = [_raised(x, int(e)) for x, e in zip(self._names, monomial) if e]
            if self._space.numbers:
                count = sum(map(bool, monomial[-len(self._space.numbers) :]))
                pieces = pieces[len(pieces) - count :] + pieces[: len(pieces) - count]
            if c.q != 1:
                pieces.insert(0, rf"\frac{{{abs(c.p)}}}{{{c.q}}}")
            elif abs(c) != 1 or not pieces:
                pieces.insert(0, str(abs(c)))
            width += len(pieces) + 1
            if self._longest and width > _SYMBOLS_PER_TERM * self._longest and 0 < i < len(f) - 1:
                terms.append(rf"\langle {len(f) - i}\text{{ more}} \rangle")
                break
            terms.append("-" * (c < 0) + r"\,".join(pieces))
        return join_latex(terms)


def _raised(base: str, e: int) -> str:
    if e == 1:
        return base
    bare = base.startswith(r"\left(") or "^" not in base
    return f"{base}^{{{e}}}" if bare else rf"\left({base}\right)^{{{e}}}"
