"""Put a site into a folder, and harm nothing else that is there."""

import json
import tempfile
from collections.abc import Mapping
from pathlib import Path

from .fetching import SiteError

PAGE = "index.html"
ASSETS = "pfd"
MANIFEST = "manifest.json"
GENERATOR = "sympy-pfd site"


def check_target(folder: Path) -> None:
    if folder.exists() and not folder.is_dir():
        raise SiteError(f"{folder} is not a folder")
    if folder.exists() and any(folder.iterdir()) and not _is_site(folder):
        raise SiteError(f"{folder} is neither empty nor an earlier site; name a new folder")


def write_site(folder: Path, page: str, assets: Mapping[str, bytes]) -> None:
    """Replace the page and its assets. What a host keeps beside them, such as CNAME, stays."""
    check_target(folder)
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder, prefix=".building-") as name:
        staging = Path(name)
        (staging / ASSETS).mkdir()
        (staging / PAGE).write_text(page, "utf-8")
        for file, data in assets.items():
            (staging / ASSETS / file).write_bytes(data)
        if (folder / ASSETS).exists():
            (folder / ASSETS).rename(staging / "earlier")
        (staging / ASSETS).rename(folder / ASSETS)
        (staging / PAGE).replace(folder / PAGE)


def _is_site(folder: Path) -> bool:
    try:
        manifest = json.loads((folder / ASSETS / MANIFEST).read_bytes())
    except (OSError, ValueError):
        return False
    return isinstance(manifest, dict) and manifest.get("generator") == GENERATOR
