"""A sum on its way back from another process. FLINT's polynomials do not pickle."""

from collections.abc import Iterable
from itertools import starmap
from typing import Any

from flint import fmpq

from ..backends.flint import FlintRing
from ..core.sums import Factor, Sum


class Parcel:
    """It costs nothing unless it is pickled."""

    def __init__(self, terms: Sum) -> None:
        self._terms: Sum | None = terms
        self._packed: list[Any] = []

    def __getstate__(self) -> dict[str, Any]:
        packed = [
            (
                [(q.rank, e) for q, e in denominator],
                [tuple(map(int, m)) for m in f.monoms()],
                [(int(c.p), int(c.q)) for c in f.coeffs()],
            )
            for denominator, f in (self._terms or {}).items()
        ]
        return {"_terms": None, "_packed": packed}

    def open(self, ring: FlintRing, factors: Iterable[Factor]) -> Sum:
        if self._terms is not None:
            return self._terms
        known = {q.rank: q for q in factors}
        return {
            frozenset([(known[rank], e) for rank, e in powers]): ring.from_terms(
                zip(monomials, starmap(fmpq, numbers))
            )
            for powers, monomials, numbers in self._packed
        }
