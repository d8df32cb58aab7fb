"""Nested sums of products, written with the numbers pulled out where that saves most."""

from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from math import gcd

from flint import fmpz

_LONG = 10**18


@lru_cache(maxsize=1 << 14)
def _width(n: int) -> int:
    """The characters that a factor n adds to a product."""
    if n == 1:
        return 0
    return 1 + (len(str(n)) if n < _LONG else n.bit_length() * 30103 // 100000 + 1)


def digits(n: int) -> str:
    """Python refuses to write very long integers."""
    return str(n) if n < _LONG else str(fmpz(n))


class Product:
    """`top` over `bottom`, times an integer or a sum of further products.

    Each text in `bottom` starts with its operator, as in /x or *den(x).

    All integers of a tree are over one common denominator. A sum may be written divided by any
    `scale`, which then stands in front of it; the best scales are found by dynamic programming.
    """

    __slots__ = ("_best", "_scales", "bottom", "content", "number", "parts", "top")

    def __init__(
        self, top: list[str], bottom: list[str], number: int = 1, parts: Sequence["Product"] = ()
    ) -> None:
        self.top = top
        self.bottom = bottom
        self.number = number
        self.parts = parts
        self.content = abs(number)
        if parts:
            contents = [part.content for part in parts]
            self.content = gcd(*contents)
            self._scales: dict[int, int | None] = {self.content: None}
            if len(parts) > 2 and 1 < len(set(contents)) < len(contents):
                self._scales[Counter(contents).most_common(1)[0][0]] = None
            self._best: dict[int, tuple[int, int]] = {}

    def text(self, outer: int) -> str:
        """Write the product divided by `outer`."""
        number, top = self.number, self.top
        if self.parts:
            number = self._choose(outer)[1]
            texts = [part.text(number) for part in self.parts]
            if number == outer and not top and not self.bottom:
                return _join(texts)
            if all(text[0] == "-" for text in texts) and all(p._is_product() for p in self.parts):
                number, texts = -number, [text[1:] for text in texts]
            top = [*top, f"({_join(texts)})"]
        shared = gcd(number, outer)
        p, q = abs(number) // shared, outer // shared
        numerator = "*".join(top if p == 1 and top else [digits(p), *top])
        bottom = "".join(self.bottom)
        text = bottom[1:] if numerator == "1" and bottom[:1] == "*" else numerator + bottom
        return "-" * (number < 0) + (text if q == 1 else f"{text}/{digits(q)}")

    def _is_product(self) -> bool:
        return bool(self.top or self.bottom or not self.parts)

    def _cost(self, outer: int) -> int:
        """The characters spent on numbers, when the product is divided by `outer`."""
        if self.parts:
            return self._choose(outer)[0]
        shared = gcd(self.content, outer)
        return max(_width(self.content // shared), 0 if self.top else 2) + _width(outer // shared)

    def _choose(self, outer: int) -> tuple[int, int]:
        """Return the least cost, and the scale that gives it."""
        best = self._best.get(outer)
        if best is None:
            best = sum([part._cost(outer) for part in self.parts]), outer
            brackets = 0 if self.top or self.bottom else 2
            for scale, inside in self._scales.items():
                if inside is None:
                    inside = self._scales[scale] = sum([part._cost(scale) for part in self.parts])
                shared = gcd(scale, outer)
                cost = inside + _width(scale // shared) + _width(outer // shared) + brackets
                if cost < best[0]:
                    best = cost, scale
            self._best[outer] = best
        return best


class WholeNumber(Product):
    """A term that is only a number, in a language where 1/2 is a float."""

    __slots__ = ()

    def _cost(self, outer: int) -> int:
        return _LONG if self.content % outer else super()._cost(outer)


def _join(texts: list[str]) -> str:
    texts.sort(key=lambda text: text[0] == "-")  # a leading minus would cost a character
    return texts[0] + "".join([text if text[0] == "-" else "+" + text for text in texts[1:]])
