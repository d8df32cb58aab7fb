"""What `sympy-pfd site` does to a folder, and how it fails. Nothing here is downloaded."""

import json
import sys

import pytest

from sympy_pfd.cli import main
from sympy_pfd.web.folder import GENERATOR, MANIFEST, write_site

MARK = {MANIFEST: json.dumps({"generator": GENERATOR}).encode()}


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


@pytest.mark.parametrize(
    "name, text",
    [
        ("index.html", "my homepage"),
        (".hidden", ""),
        ("pfd/manifest.json", '{"generator": "another"}'),
        ("pfd/manifest.json", "[]"),
        ("pfd/manifest.json", "{"),
    ],
)
def test_another_folder_is_left_alone(tmp_path, capsys, name, text):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text(text)
    assert main(["site", str(tmp_path)]) == 2
    assert "neither empty nor an earlier site" in capsys.readouterr().err
    assert main(["site", str(tmp_path / name)]) == 2
    assert "not a folder" in capsys.readouterr().err
    assert contents(tmp_path) == {name: text.encode()}


def test_an_earlier_site_is_replaced_and_its_neighbours_stay(tmp_path):
    write_site(tmp_path, "old", {**MARK, "old.js": b""})
    (tmp_path / "CNAME").write_text("mine")
    write_site(tmp_path, "new", {**MARK, "new.js": b""})
    after = {"CNAME": b"mine", "index.html": b"new", "pfd/new.js": b""}
    assert contents(tmp_path) == {**after, "pfd/manifest.json": MARK[MANIFEST]}


def test_a_failed_write_keeps_the_earlier_site(tmp_path):
    write_site(tmp_path, "old", MARK)
    before = contents(tmp_path)
    with pytest.raises(OSError):
        write_site(tmp_path, "new", {**MARK, "no/such/folder": b""})
    assert contents(tmp_path) == before


@pytest.mark.skipif(sys.platform == "win32", reason="the false npm is a shell script")
@pytest.mark.parametrize(
    "script, message",
    [
        (None, "needs npm"),
        ("echo no network >&2; exit 1", "no network"),
        ("exit 0", "no usable pyodide"),
    ],
)
def test_without_a_working_npm(tmp_path, monkeypatch, capsys, script, message):
    if script:
        (tmp_path / "npm").write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / "npm").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    assert main(["site", str(tmp_path / "site")]) == 2
    assert message in capsys.readouterr().err
    assert not (tmp_path / "site").exists()
