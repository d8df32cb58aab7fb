"""How many cores this process may use, which in a container is fewer than it sees."""

import os
import re
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

_PROCESS = Path("/proc/self")


def available_cores() -> int:
    seen = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    try:
        return min([seen, *filter(None, map(_quota, _groups()))])
    except (OSError, ValueError, IndexError):  # there are no control groups as Linux has them
        return seen


def _groups() -> Iterator[Path]:
    """Yield the folders of this process's control groups, and of their parents, which bind too."""
    paths = {}
    for line in _lines("cgroup"):
        _, controllers, path = line.split(":", 2)
        if not controllers or "cpu" in controllers.split(","):
            paths["cgroup" if controllers else "cgroup2"] = PurePosixPath(path)
    for line in _lines("mountinfo"):
        mount, _, system = line.partition(" - ")
        kind, *_, options = system.split(" ")
        if kind not in paths or (kind == "cgroup" and "cpu" not in options.split(",")):
            continue
        root, folder = map(_unescaped, mount.split(" ")[3:5])
        # A container mounts only its own group, and may know it by another name.
        below = paths[kind].relative_to(root).parts if paths[kind].is_relative_to(root) else ()
        for depth in range(len(below) + 1):
            yield Path(folder, *below[:depth])


def _quota(group: Path) -> int | None:
    """Return the group's limit in cores, rounded up."""
    for names in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
        try:
            quota, period = map(int, " ".join((group / n).read_text() for n in names).split())
        except (OSError, ValueError):  # the other version's files, or "max"
            continue
        if quota > 0 and period > 0:
            return -(-quota // period)
    return None


def _lines(name: str) -> list[str]:
    return os.fsdecode((_PROCESS / name).read_bytes()).splitlines()


def _unescaped(path: str) -> str:
    return re.sub(r"\\([0-7]{3})", lambda code: chr(int(code[1], 8)), path)
