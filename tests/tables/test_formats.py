"""Each table format, as tools write it and as people save it."""

import codecs
import gzip
import re

import pytest
from samples import SAMPLES

from sympy_pfd import TableError, shrink
from sympy_pfd.cli import main
from sympy_pfd.tables.formats.source import Source
from sympy_pfd.tables.table import Table


@pytest.mark.parametrize("name", SAMPLES)
def test_only_coefficients_change(run, name):
    text, expected = SAMPLES[name]
    assert run(text) == expected and not run.report.failures
    assert run.check() == 0


@pytest.mark.parametrize("name", SAMPLES)
def test_every_style_reads_back(run, name, options):
    result = run(SAMPLES[name][0], **options)
    assert not run.report.failures and run.check() == 0
    if options.get("shortest"):
        assert len(result) <= len(SAMPLES[name][0])


@pytest.mark.parametrize("name", SAMPLES)
def test_encodings_and_line_ends_are_kept(run, name):
    for encode in [
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: text.encode("utf-8-sig"),
        lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
        lambda text: text.replace("\n", "\r\n").encode("utf-16"),
        lambda text: text.encode("utf-16-le"),
    ]:
        text, expected = map(encode, SAMPLES[name])
        assert run(text) == expected
    assert run(gzip.compress(text)) == expected


@pytest.mark.parametrize("name", SAMPLES)
@pytest.mark.parametrize("width", [1, 7])
def test_backslash_continuations_anywhere(run, name, width):
    text, expected = SAMPLES[name]
    lines = [
        line if line[:1] in "#*" else re.sub(rf"(.{{{width}}})(?=[^\s])", "\\1\\\\\n", line)
        for line in text.split("\n")
    ]
    assert run("\n".join(lines)).replace("\\\n", "") == expected


@pytest.mark.parametrize("name", SAMPLES)
def test_chunk_boundaries_do_not_matter(tmp_path, monkeypatch, name):
    (tmp_path / "in").write_text(re.sub(r"(\d)(\d)", "\\1\\\\\n\\2", SAMPLES[name][0]))
    with Table(tmp_path / "in") as table:
        whole = [piece for piece in table.pieces() if not isinstance(piece, str)]
        monkeypatch.setattr("sympy_pfd.tables.formats.buffer._LOOKAHEAD", 30)
        chunks = Source.chunks
        for size in (1, 2, 3, 5, 11):
            monkeypatch.setattr(
                Source, "chunks", lambda s, size=size, mixed=True: chunks(s, size, mixed)
            )
            assert [piece for piece in table.pieces() if not isinstance(piece, str)] == whole


@pytest.mark.parametrize("name", ["matrix", "kira", "rules", "fire"])
@pytest.mark.parametrize("width", range(20, 29))
def test_lines_cut_at_a_fixed_width_give_the_same_result_or_a_message(run, name, width):
    text, expected = (re.sub(r"\s", "", s) for s in SAMPLES[name])
    try:
        result = run(re.sub(rf"(.{{{width}}})", "\\1\n", text))
    except TableError as error:
        assert "line" in str(error)
    else:
        assert run.report.failures or re.sub(r"\s", "", result) == expected


def test_a_long_folded_file_is_joined(run):
    text = "{" + ", ".join(f"{1234567 + i}/(eps12*(eps12+1))" for i in range(40)) + "}"
    expected = run(text)
    assert run(re.sub(r"(.{37})", "\\1\n", text)).replace("\n", "") == expected


def test_mathematica_spellings(run):
    text = "{2 x/(x^2 (x \u2212 1)), 1/(\\[Epsilon] (\\[Epsilon]+1)), ε^(-1) Sqrt[x]/(ε+1)}"
    expected = "{-2/x+2/(x-1), 1/\\[Epsilon]-1/(\\[Epsilon]+1), Sqrt[x]*(1/ε-1/(ε+1))}"
    assert run(text) == expected
    assert run(b"(* J\xfcrgen *) {x/x^2}") == b"(* J\xfcrgen *) {1/x}"
    assert run("Dispatch[{j[b,1] \u2192 j[b,0] x/x^2}]") == "Dispatch[{j[b,1] \u2192 j[b,0]*(1/x)}]"


def test_long_names_and_banners_are_read_without_backtracking(run):
    call, banner = "f" + "a" * 100 + "[x]", "#" * 100 + "\n" * 50_000
    assert run(f"{banner}{call}/(x*(x+1))\n") == f"{banner}{call}*(1/x-1/(x+1))\n"


def test_the_arguments_of_a_form_function_stay_as_they_are(run):
    result = run("id t(1) = t(0)*(num(f((a+b)*c,1*den(a)))*den(x^2+x));")
    assert result == "id t(1) = t(0)*(F*(den(x)-den(x+1)));".replace("F", "f((a+b)*c,1*den(a))")


def test_variables_can_be_named(run):
    assert run("{1/(x*(x+a))}", variables=["x"]) == "{1/(a*x)-1/(a*(x+a))}"


def test_nonlinear_factors_stay_outside_by_default(run):
    assert run("{1/(x*(x*y+1))}") == "{1/(x*(x*y+1))}"
    assert run("{1/(x*(x*y+1))}", nonlinear="decompose") == "{1/x-y/(x*y+1)}"


def test_a_bad_entry_is_copied_and_located(run):
    text = "{{1/(x*(x+1)),\n 1/(x-x)}, {12\\\n34/ab\ncd,\n  G(x)}}"
    assert run(text) == text.replace("1/(x*(x+1))", "1/x-1/(x+1)")
    messages = [message.split("in, ")[1] for message in run.report.failures]
    assert messages[0] == "line 2, column 2, entry [1,2]: a denominator is zero"
    assert messages[1].startswith("line 3, column 6, entry [2,1]: this line break is ambiguous")
    assert messages[2].startswith("line 5, column 3, entry [2,2]: this is ambiguous")
    run("{b[1] -> \n + b[2]*(x)\n + b[3]*(x\n+y)\n + b[4]*(1+?)}")
    assert "line 5, column 12, entry b[1] -> b[4]: unexpected" in run.report.failures[0]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        *((SAMPLES[name][0][:-9], "line") for name in ("matrix", "kira", "fire", "reduze", "form")),
        ("", "no coefficient"),
        ("1,5/x", "unexpected ','"),
        ("{1/x}}", "unexpected '}'"),
        ("{{1/x} {2}}", "comma"),
        ("{1/x (* ", "never closed"),
        ("id f(1) = f(0)*(s\n*den(s));", "comment"),
        (gzip.compress(b"{1/x}" * 100, mtime=0)[:-12], "cannot read"),
        (b"PK\x03\x04...", "zip archive"),
    ],
)
def test_a_broken_file_gives_an_error_and_no_output(run, tmp_path, content, words):
    with pytest.raises(TableError, match=words):
        run(content)
    assert [path.name for path in tmp_path.iterdir()] == ["in"]


def test_indexed_style_avoids_the_inputs_names(run, tmp_path):
    assert run("{q1/(x*(x+1)), 1/(x+1)}", style="indexed") == "{q1/qq1-q1/qq2, 1/qq2}"
    assert (tmp_path / "out_denominator_factors.txt").read_text() == "qq1 = x;\nqq2 = x+1;\n"


def test_the_indexed_result_of_example_a2_reads_back(tmp_path):
    files = {
        "test.txt": "{{(x+y)/(x^2-x*y), -(x^2*y+1)/y, x^2}, {(x+y+1)/(y^2), 0, (x^2*y-y^3)^(-1)}}",
        "test_pfd_indexed.txt": "{{(2)/(q2) + (-1)/(q1), (-x^2) + (-1)/(q3), (x^2)},\n"
        "{(1)/(q3) + (x+1)/(q3^2), (0), (1)/(q3*q4^2) + (2)/(q2*q4^2)}}",
        "test_denominator_factors.txt": "q1 = x;  q2 = x-y;  q3 = y;  q4 = x+y;",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    assert main(["check", *(str(tmp_path / name) for name in list(files)[:2])]) == 0
    shrink(tmp_path / "test_pfd_indexed.txt", tmp_path / "plain.txt")
    assert (tmp_path / "plain.txt").read_text().startswith("{{-1/x+2/(x-y), -x^2-1/y, x^2},")
