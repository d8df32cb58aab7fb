"""The zip files that the page unpacks into Pyodide's site-packages."""

import io
import zipfile
from collections.abc import Mapping
from pathlib import Path

_PACKAGE = Path(__file__).parents[1]


def own_package() -> bytes:
    """Pack the Python files of this package, wherever it is installed."""
    paths = _PACKAGE.rglob("*.py")
    return _zipped({p.relative_to(_PACKAGE.parent).as_posix(): p.read_bytes() for p in paths})


def without_tests(*wheels: bytes) -> bytes:
    """Join wheels, less their test suites, which are a third of SymPy's size."""
    files = {name: data for wheel in wheels for name, data in members(wheel).items()}
    return _zipped({name: data for name, data in files.items() if "/tests/" not in name})


def members(archive: bytes, containing: str = "") -> dict[str, bytes]:
    with zipfile.ZipFile(io.BytesIO(archive)) as source:
        names = [name for name in source.namelist() if containing in name and name[-1] != "/"]
        return {name: source.read(name) for name in names}


def _zipped(files: Mapping[str, bytes]) -> bytes:
    """Equal files give equal bytes, so that browsers keep their copy when the site is rebuilt."""
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w") as archive:
        for name in sorted(files):
            archive.writestr(zipfile.ZipInfo(name), files[name], zipfile.ZIP_DEFLATED)
    return output.getvalue()
