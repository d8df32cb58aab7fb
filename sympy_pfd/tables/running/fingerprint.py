"""Tell two copies of this package apart by their code, since a version number may cover many."""

import functools
import hashlib
from pathlib import Path

_PACKAGE = Path(__file__).parents[2]


def _on_disk() -> str:
    digest = hashlib.sha256()
    for name in sorted(path.relative_to(_PACKAGE).as_posix() for path in _PACKAGE.rglob("*.py")):
        if all(part.isidentifier() for part in name.removesuffix(".py").split("/")):
            code = (_PACKAGE / name).read_bytes().replace(b"\r\n", b"\n")
            digest.update(b"%s\0%s\0" % (name.encode(), code))
    return digest.hexdigest()


LOADED = _on_disk()


@functools.lru_cache(maxsize=16)
def matches(expected: str, run: str) -> bool:
    """Each `run` looks at the disk anew: child processes load what an upgrade has put there."""
    return expected == LOADED == _on_disk()
