import gzip
import json
import os
import pty
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from samples import SAMPLES

from sympy_pfd.cli import main

COMMAND = [sys.executable, "-m", "sympy_pfd"]


@pytest.fixture
def cli(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def cli(*arguments):
        status = main(arguments)
        cli.out, cli.err = capsys.readouterr()
        return status

    return cli


def test_apart(cli):
    assert cli("apart", "-1/(x*(x+1))") == 0 and cli.out == "-1/x+1/(x+1)\n"
    cli("apart", "1/(x*(a-x))", "--vars", "x", "--factor", "-x+a", "--style", "nested")
    assert cli.out == "(1/(-x+a)+1/x)/a\n"
    cli("apart", "4/(x^2-2)", "--extension", "sqrt(2)")
    assert cli.out == "-sqrt(2)/(x+sqrt(2))+sqrt(2)/(x-sqrt(2))\n"


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["apart", "1/(x-x)"], "denominator is zero"),
        (["apart", "1/(x+"], "line 1, column 6"),
        (["apart", "x", "--modulus", "4"], "prime"),
        (["apart", "(x+y+z)^(10^9)"], "limit"),
        (["shrink", "missing", "-o", "out"], "cannot read missing"),
        (["shrink", "in", "-o", "./in"], "would overwrite the input"),
        (["shrink", "in", "-o", "link"], "would overwrite the input"),
        (["shrink", "in", "-o", "out", "--log", "in"], "would overwrite the input"),
        (["shrink", "in", "-o", "no/out"], "does not exist"),
        (["shrink", "in", "-o", "out", "--jobs", "0"], "'jobs'"),
        (["shrink", "in", "-o", "out", "--timeout", "-1"], "'timeout'"),
        (["shrink", "in", "--style", "indexed"], "needs an output file"),
    ],
)
def test_errors(cli, tmp_path, arguments, words):
    (tmp_path / "in").write_text("{1/x}")
    (tmp_path / "link").symlink_to("in")
    assert cli(*arguments) == 2
    assert words in cli.err and cli.err.startswith("sympy-pfd: error: ") and not cli.out
    assert sorted(os.listdir(tmp_path)) == ["in", "link"]
    assert (tmp_path / "in").read_text() == "{1/x}"


def test_pipes_are_quiet_but_for_the_closing_line():
    text, expected = SAMPLES["kira"]
    done = subprocess.run(
        [*COMMAND, "shrink", "-"], input=gzip.compress(text.encode()), capture_output=True
    )
    assert done.returncode == 0 and done.stdout.decode() == expected
    assert done.stderr.count(b"\n") == 1 and b"\r" not in done.stderr and b"%" in done.stderr


def test_a_terminal_gets_a_progress_bar(tmp_path):
    (tmp_path / "in").write_text(SAMPLES["kira"][0])
    screen, terminal = pty.openpty()
    subprocess.run(
        [*COMMAND, "shrink", "in", "-o", "out.gz"], cwd=tmp_path, stderr=terminal, check=True
    )
    assert b" left" in os.read(screen, 10_000)
    assert gzip.decompress((tmp_path / "out.gz").read_bytes()).decode() == SAMPLES["kira"][1]


def test_log_status_and_advice(cli, tmp_path):
    (tmp_path / "in").write_text("{1/(x*(x+1))^3, 0, 1/0}")
    assert cli("shrink", "in", "-o", "out", "--log", "log") == 1
    assert "--shortest" in cli.err and "entry [3]" in cli.err
    rows = [line.split("\t") for line in (tmp_path / "log").read_text().splitlines()]
    assert [(row[0], row[3], row[5]) for row in rows[1:]] == [
        ("[1]", "13", "ok"),
        ("[3]", "3", "a denominator is zero"),
    ]


@pytest.mark.parametrize("method", ["exact", "random"])
@pytest.mark.parametrize(
    ("name", "old", "new", "words"),
    [
        ("matrix", "2/(x-y)", "3/(x-y)", "entry [1,1] differs"),
        ("matrix", "-12", "-13", "entry [2,3,2] differs"),
        ("matrix", ", -12", "", "shape"),
        ("matrix", "2/(x-y)", "2/(x-?)", "out, line 2, column 21"),
        ("kira", "d-5", "d-6", "box[1,2] differs in the coefficient of box[1,1]"),
        ("kira", "box[1,1]", "box[1,3]", "box[1,3]"),
        ("kira", "box[1,2]", "box[1,3]", "integrals"),
        ("fire", "d-5", "d-6", "113005002001001001000000000001 -> 2127127 differs"),
        ("fire", "{1,{0,1}}", "{1,{1,1}}", "after the last entry"),
        ("reduze", "3  2 0  1 1", "3  2 0  11", "out, line"),
        ("form", "den(s)", "den(t)", "topo(1,0,0)"),
        ("lines", "-1/x+1/(x+1)\n", "", "shape"),
    ],
)
def test_check_catches_one_change(cli, tmp_path, name, old, new, words, method):
    text, result = SAMPLES[name]
    (tmp_path / "in").write_text(text)
    (tmp_path / "out").write_text(result.replace(old, new))
    assert cli("check", "in", "out", "--check", method, "-j", "1") != 0
    assert words in cli.out + cli.err


def test_poles(cli, tmp_path):
    (tmp_path / "in").write_text(
        "{G[2] -> G[1]/((4-d)^2*s) + G[0]*(t+1)/((t+1)*(d*s+t)*(d-4)),"
        " G[3] -> G[1]*(1/(t*(t+2)) - 1/(2*t))/(s^2+t)}"
    )
    (tmp_path / "letters").write_text("{Log[-s/(t+2)], t}")
    assert cli("poles", "in", "--json", "--letters", "letters") == 0
    assert [tuple(row.values()) for row in json.loads(cli.out)["poles"]] == [
        ("d-4", 2, 2, "dimension", True, None),
        ("s", 1, 1, "kinematic", True, True),
        ("t+2", 1, 1, "kinematic", True, True),
        ("s^2+t", 1, 1, "kinematic", False, False),
        ("d*s+t", 1, 1, "mixed", False, False),
    ]
    (tmp_path / "letters").write_text("s, t+2\n")
    cli("poles", "in", "--letters", "letters")
    assert cli.out.endswith("Not symbol letters: s^2+t, d*s+t\n")


@pytest.mark.parametrize("name", ["matrix", "fire", "form"])
def test_stats_gives_the_sizes_of_both_styles_from_either(cli, tmp_path, name):
    (tmp_path / "in").write_text(SAMPLES[name][0])
    cli("shrink", "in", "-o", "plain")
    cli("shrink", "in", "-o", "indexed", "--style", "indexed")
    size = {path.name: path.stat().st_size for path in tmp_path.iterdir()}
    for result in ("plain", "indexed"):
        assert cli("stats", "in", result, "--json") == 0
        sizes = json.loads(cli.out)
        assert sizes["input"]["bytes"] == size["in"]
        assert sizes["input"]["zipped"] == len(gzip.compress(SAMPLES[name][0].encode(), 6))
        assert sizes["plain"]["bytes"] == size["plain"]
        assert (
            sizes["indexed"]["bytes"] == size["indexed"] + size["indexed_denominator_factors.txt"]
        )
    cli("stats", "in", "plain")
    assert "zipped" in cli.out and "%" in cli.out


def test_a_factor_file_that_another_table_needs_is_never_replaced(cli, tmp_path):
    for source, target, text in [("a", "out.m", "{1/(x+1)}"), ("b", "out.txt", "{1/(y+2)}")] * 2:
        (tmp_path / source).write_text(text)
        assert cli("shrink", source, "-o", target, "--style", "indexed") == 0
    assert cli("check", "a", "out.m") == cli("check", "b", "out.txt") == 0
    assert (tmp_path / "out_denominator_factors.txt").read_text() == "q1 = x+1;\n"


def test_a_factor_file_left_over_does_not_change_a_new_result(cli, tmp_path):
    (tmp_path / "a").write_text("{1/(x+1)}")
    (tmp_path / "b").write_text("{q1/(y+2)}")
    assert cli("shrink", "a", "-o", "out.m", "--style", "indexed") == 0
    assert cli("shrink", "b", "-o", "out.txt") == 0 and cli("check", "b", "out.txt") == 0
    assert cli("shrink", "b", "-o", "out.m") == 0 and cli("check", "b", "out.m") == 0


@pytest.mark.parametrize("redirection", ["- -o in < in", "in >> in"])
def test_the_shell_cannot_make_it_overwrite_its_input(tmp_path, redirection):
    (tmp_path / "in").write_text("{x/x^2}")
    command = f"{shlex.join(COMMAND)} shrink {redirection}"
    done = subprocess.run(command, shell=True, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 2 and "would overwrite the input" in done.stderr
    assert (tmp_path / "in").read_text() == "{x/x^2}"


def test_the_progress_bar_is_gone_before_the_result_is_shown(tmp_path):
    (tmp_path / "in").write_text("{x/x^2}\n")
    screen, terminal = pty.openpty()
    subprocess.run([*COMMAND, "shrink", "in"], cwd=tmp_path, stdout=terminal, stderr=terminal)
    assert b" \r{1/x}\r\nsympy-pfd: " in os.read(screen, 10_000)


def test_the_summary_counts_and_gives_reasons(cli, tmp_path):
    (tmp_path / "in.m").write_text("{x/x^2, 1/x, 0, 0.5/x, 1/0}")
    assert cli("shrink", "in.m", "-o", "out") == 1
    assert "1 rewritten, 3 left unchanged (" in cli.err and "), 1 failed" in cli.err
    assert "1: it holds an inexact number" in cli.err


def test_poles_in_a_prefactor(cli):
    assert cli("poles", str(Path(__file__).parents[1] / "data/cases/prefactor.m"), "--json") == 0
    assert [row["factor"] for row in json.loads(cli.out)["poles"]] == ["d-4", "s", "d-s-t"]
