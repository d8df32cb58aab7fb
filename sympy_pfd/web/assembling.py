"""Build the site from its parts."""

import gzip
import hashlib
import html
import json
import tempfile
from collections.abc import Callable
from pathlib import Path

from ..teaching.gallery import EXAMPLES
from ..teaching.view import STYLE
from . import archives, fetching
from .folder import GENERATOR, MANIFEST, PAGE, check_target, write_site
from .licences import licences

_STATIC = Path(__file__).with_name("static")
_PYODIDE = [
    "pyodide.mjs",
    "pyodide.asm.mjs",
    "pyodide.asm.wasm",
    "python_stdlib.zip",
    "pyodide-lock.json",
]
_FONT = ["files/stix-two-math-latin-400-normal.woff2", "LICENSE"]


def build_site(folder: Path, tell: Callable[[str], None]) -> int:
    """Write the site into `folder`, and return its size in bytes."""
    check_target(folder)
    with tempfile.TemporaryDirectory() as name:
        tell("fetching Pyodide and a font with npm")
        loader, module, wasm, stdlib, lock = fetching.npm_files(
            fetching.PYODIDE, _PYODIDE, Path(name)
        )
        font, font_licence = fetching.npm_files(fetching.FONT, _FONT, Path(name))
        tell("fetching python-flint, SymPy and mpmath with pip")
        wheels = fetching.wheels(Path(name))
    # Some hosts compress nothing, or know no type for .wasm, .mjs and .whl.
    downloads = {
        "pyodide.bin": gzip.compress(wasm, mtime=0),
        "python.zip": stdlib,
        "flint.zip": wheels["python-flint"],
        "sympy.zip": archives.without_tests(wheels["sympy"], wheels["mpmath"]),
        "sympy-pfd.zip": archives.own_package(),
    }
    manifest = {
        "generator": GENERATOR,
        "pyodide": json.loads(lock)["info"],
        "downloads": [
            {"name": name, "size": len(data), "sha256": hashlib.sha256(data).hexdigest()}
            for name, data in downloads.items()
        ],
    }
    assets = {
        **{p.name: p.read_bytes() for p in _STATIC.iterdir() if p.suffix in (".js", ".css")},
        **downloads,
        "pyodide.js": loader,
        "pyodide.asm.js": module,
        "explanation.css": STYLE.encode(),
        "math.woff2": font,
        "licences.txt": licences(wheels, font_licence),
        MANIFEST: json.dumps(manifest, indent=1).encode(),
    }
    page = _page()
    write_site(folder, page, assets)
    return len(page.encode()) + sum(map(len, assets.values()))


def _page() -> str:
    """The gallery is part of the page, so that it works while Python loads."""
    options = "".join(
        f'<option value="{html.escape(text)}">{html.escape(title)}</option>'
        for title, text in EXAMPLES
    )
    return (_STATIC / PAGE).read_text("utf-8").replace("<!-- examples -->", options)
