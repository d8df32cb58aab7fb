"""Text as students type it."""

import pytest
from sympy.abc import a, b, t, x, y

from sympy_pfd import LimitError, ParseError, decompose, shrink
from sympy_pfd.languages.handwriting import product_hints


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1/(t²-1)", 1 / (t**2 - 1)),
        ("-x²+x¹⁰", -(x**2) + x**10),
        ("x⁻¹+y⁺³", 1 / x + y**3),
        ("1/(x+1)²", 1 / (x + 1) ** 2),
        ("2x²y³", 2 * x**2 * y**3),
        ("x²^3", x**6),
        ("x^3²", x**9),
        ("6÷x·y×2÷3", 4 * y / x),
        ("1/(x(x+1))", 1 / (x * (x + 1))),
        ("2x(x+1)²", 2 * x * (x + 1) ** 2),
        ("a(b+1)-b(a-1)", a + b),
        ("1/q1 where q1 = x(x²+1);", 1 / (x**3 + x)),
    ],
)
def test_values(text, value):
    assert (decompose(text).as_expr() - value).cancel() == 0
    assert decompose(decompose(text, shortest=True).format("nested")) == value


def test_names_in_backticks_stay():
    assert [g.name for g in decompose("1/`x²÷y`").gens] == ["x²÷y"]


@pytest.mark.parametrize(
    ("text", "column", "words"),
    [
        ("f(x)", 1, "ambiguous"),
        ("f(x)+f(y)", 1, "ambiguous"),
        ("f(x)+f[1] (* f *)", 1, "ambiguous"),
        ("f(x)+ff", 1, "ambiguous"),
        ("1/x(x+1)", 4, "after '/'"),
        ("1÷2x", 4, "after '/'"),
        ("1+sin²(x)", 3, "sin(...)²"),
        ("x²3", 3, "missing"),
        ("x⁻", 2, "'⁻'"),
        ("x²+÷y", 4, "'÷'"),
    ],
)
def test_what_has_two_readings_or_none(text, column, words):
    with pytest.raises(ParseError) as caught:
        decompose(text)
    assert caught.value.column == column and words in caught.value.reason


@pytest.mark.parametrize("digits", [9, 5_000])
def test_huge_superscripts(digits):
    with pytest.raises(LimitError):
        decompose("(x+y)" + "⁹" * digits)


@pytest.mark.parametrize("entry", ["1/(x(x+1))", "1/(x²-1)", "1÷(x*(x+1))+1/x"])
def test_tables_do_not_guess(entry, tmp_path):
    table, out = tmp_path / "table.txt", tmp_path / "out.txt"
    table.write_text(f"1/(y*(y+1))\n1/(y*(y+2))\n{entry}\n", "utf-8")
    report = shrink(table, out, format="lines", language="text", jobs=1)
    assert len(report.failures) == 1 and out.read_text("utf-8").endswith(f"\n{entry}\n")


@pytest.mark.parametrize(
    ("text", "declared", "products"),
    [
        ("(a+b)/(a^2+2ab+b^2)", (), ["a*b"]),
        ("1/(xy+1)", (), ["x*y"]),
        ("1/(s+t+st²)", (), ["s*t"]),
        ("1/(x1x2+x1+x2)", (), ["x1*x2"]),
        ("1/(a+b+ab)", ("ab",), []),
        ("1/(a+b+`ab`)", (), []),
        ("1/(s*eps*(mt+t)*x2*x)", (), []),
        ("sin(s)/(i*n)", (), []),
    ],
)
def test_hints(text, declared, products):
    assert [hint.split()[-1] for hint in product_hints(text, declared)] == products
