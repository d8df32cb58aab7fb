"""The entries of an `ssi` file, to a program and back."""

from typing import Any

from ...backends.polynomial import FlintPoly
from ...core.sums import highest_powers
from ...rational.generators import Generator
from ...rational.program import ADD, CONSTANT, PRODUCT, TERMS, Program
from ...rational.result import Result
from ..formats import ssi
from ..formats.buffer import Buffer

_SMALL = 1 << 27  # Singular reads integers below this as machine words on every platform


def read(program: Program, text: str, ring: ssi.Ring) -> int:
    """Append an entry to the program, and return its node."""
    generators = [program.typed.setdefault(name, Generator(name)) for name in ring.names]
    nodes: dict[int, int] = {}

    def polynomial(terms: ssi.Terms) -> int:
        if id(terms) not in nodes:
            listed = [(c, [(g, e) for g, e in zip(generators, m) if e]) for c, m in terms]
            nodes[id(terms)] = program.add(TERMS, listed)
            program.shared.add(nodes[id(terms)])
        return nodes[id(terms)]

    fractions = ssi.fractions(_reader(text, ring).value()) or []
    products = [
        program.add(PRODUCT, [(polynomial(top), 1), *((polynomial(q), -e) for q, e in powers)])
        for top, powers in fractions
    ]
    return program.add(ADD, [(p, 1) for p in products]) if products else program.add(CONSTANT, 0)


def write(result: Result, original: str, ring: ssi.Ring) -> str:
    """Write a sum as `pfd` returns it. If the original declared the ring, so does the new text."""
    reader = _reader(original, ring)
    reader.value()
    index = {g.text: i for i, g in enumerate(result.space.generators)}
    places = [index[name] for name in ring.names]

    def polynomial(f: FlintPoly) -> str:
        terms = [([int(m[i]) for i in places], c) for m, c in f.terms()]
        terms.sort(key=lambda term: _rank(ring, term[0]), reverse=True)
        words = (f"{_number(c)} 0 {_words(m)}" for m, c in terms)
        return " ".join([str(len(terms)), *words])

    factors = sorted(highest_powers(result.terms), key=lambda q: q.rank)
    numbers = {q: i for i, q in enumerate(factors, 1)}
    terms = []
    for f, powers in result.ordered_terms():
        pairs = sorted((numbers[q], e) for q, e in powers)
        columns = (_words([ssi.INTVEC, len(pairs), *(p[i] for p in pairs)]) for i in (0, 1))
        terms.append(_words([ssi.LIST, 3, ssi.POLY, polynomial(f), *columns]))
    ideal = [polynomial(q.poly) for q in factors] or ["0"]
    start = f"{ssi.LIST} 2 {reader.declared}{ssi.IDEAL}"
    return _words([start, len(ideal), *ideal, ssi.LIST, len(terms), *terms])


def _reader(text: str, ring: ssi.Ring) -> ssi.Reader:
    return ssi.Reader(Buffer("the entry", iter([text])), ring)


def _words(items: list[Any]) -> str:
    return " ".join(map(str, items))


def _number(c: Any) -> str:
    p, q = int(c.p), int(c.q)
    if q != 1:
        return f"6 {p:x} {q:x}"
    return f"4 {p}" if abs(p) < _SMALL else f"8 {p:x}"


def _rank(ring: ssi.Ring, exponents: list[int]) -> list[int]:
    """Singular takes the terms of a polynomial to be in the ring's order."""
    rank: list[int] = []
    for code, first, last, weights in ring.blocks:
        block = exponents[first:last]
        if code != ssi.LEX:
            rank.append(sum(e * w for e, w in zip(block, weights or [1] * len(block))))
        is_reversed = code in (ssi.GREVLEX, ssi.WEIGHTED_GREVLEX)
        rank += [-e for e in reversed(block)] if is_reversed else block
    return rank
