"""What the adapter returns for ring elements. Sage would recombine a real sum of fractions."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

from sympy_pfd import Decomposition

from ._printing import latex_of, text_of
from ._rings import RingConverter


class Summands(Sequence[Any]):
    """The partial fractions, each in the caller's parent. It prints and typesets as their sum."""

    def __init__(self, decomposition: Decomposition, converter: RingConverter, parent: Any) -> None:
        self.decomposition = decomposition
        self._converter = converter
        self._parent = parent

    @cached_property
    def _parts(self) -> list[Any]:
        result = self.decomposition._result
        return [
            self._converter.element(result.space, f, powers + outside, self._parent)
            for outside, terms in result.groups()
            for f, powers in terms
        ]

    def __getitem__(self, index: Any) -> Any:
        return self._parts[index]

    def __len__(self) -> int:
        return len(self.decomposition._result.terms)

    def __repr__(self) -> str:
        shortest = self.decomposition._result.context.options.shortest
        return text_of(self.decomposition, "nested" if shortest else "plain", self._converter)

    def _latex_(self) -> str:
        return latex_of(self.decomposition)

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self._latex_()}$"


class Rows(list[Any]):
    """A matrix of results, as a list of rows that also takes `[i, j]`."""

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, tuple):
            return self[index[0]][index[1]]
        return super().__getitem__(index)

    def _latex_(self) -> str:
        def entry(x: Any) -> str:
            return latex_of(x.decomposition if isinstance(x, Summands) else x)

        body = r" \\ ".join(" & ".join(map(entry, row)) for row in self)
        return rf"\begin{{pmatrix}}{body}\end{{pmatrix}}"

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self._latex_()}$"
