"""The licence notices that a site must carry."""

from collections.abc import Iterator, Mapping
from pathlib import Path

from .archives import members
from .fetching import FONT, PYODIDE, WHEELS, SiteError

_NOTICES = Path(__file__).with_name("notices")
# Pyodide's npm package holds no licence texts.
_PYODIDE = {"Pyodide": "MPL-2.0.txt", "Python": "Python.txt", "Emscripten": "Emscripten.txt"}


def licences(wheels: Mapping[str, bytes], font_licence: bytes) -> bytes:
    versions = ", ".join([PYODIDE, *map(" ".join, WHEELS.items()), FONT])
    parts = [(_NOTICES / "preface.txt").read_text("utf-8").format(versions=versions)]
    for title, data in [*_texts(wheels), ("STIX Two Math", font_licence)]:
        parts.append(f"{title}\n{'=' * len(title)}\n\n{data.decode('utf-8', 'replace')}")
    return "\n\n".join(parts).encode("utf-8-sig")  # hosts often state no encoding for .txt


def _texts(wheels: Mapping[str, bytes]) -> Iterator[tuple[str, bytes]]:
    yield "sympy-pfd", _own_licence()
    for title, name in _PYODIDE.items():
        yield title, (_NOTICES / name).read_bytes()
    for wheel in wheels.values():
        for name, data in members(wheel, ".dist-info/").items():
            if "LICENSE" in name or "COPYING" in name:
                yield name.replace(".dist-info", "").replace("/licenses", ""), data


def _own_licence() -> bytes:
    root = Path(__file__).parents[2]
    for path in [*root.glob("sympy_pfd-*.dist-info/licenses/LICENSE"), root / "LICENSE"]:
        if path.is_file():
            return path.read_bytes()
    raise SiteError("this copy of sympy-pfd has lost its LICENSE; install it again")
