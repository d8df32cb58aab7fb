"""The short cut for plain brackets, against the scan that knows strings and comments."""

import random
import re

import pytest

from sympy_pfd.languages import base
from sympy_pfd.languages.form import Form
from sympy_pfd.languages.maple import Maple
from sympy_pfd.languages.mathematica import Mathematica
from sympy_pfd.languages.python import Python
from sympy_pfd.languages.text import TEXT, Braces, Kira, Pairs

PIECES = [*"((())))**//xr+ \n#[]\"'`", "(x)", "(*", "*)"]


@pytest.mark.parametrize(
    "kind", [Form, Maple, Mathematica, Python, Braces, Kira, Pairs, type(TEXT)]
)
def test_the_short_cut_finds_the_same_end(kind, monkeypatch):
    rng, language = random.Random(0), kind()
    texts = ["(x" + "".join(rng.choices(PIECES, k=rng.randrange(14))) for _ in range(5000)]
    assert sum(bool(base._ARITHMETIC.match(text)) for text in texts) > 500
    found = [language.bracket_end(text, 0) for text in texts]
    monkeypatch.setattr(base, "_ARITHMETIC", re.compile("(?!)"))
    assert found == [language.bracket_end(text, 0) for text in texts]
