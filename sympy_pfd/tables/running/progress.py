"""A progress bar with the size so far and the time left, on standard error."""

import sys
import time

_WIDTH = 16
_INTERVAL = 0.2


def human_size(size: float) -> str:
    for unit in ("B", "kB", "MB"):
        if size < 999.5:
            return f"{size:.3g} {unit}"
        size /= 1000
    return f"{size:.1f} GB"


def _clock(seconds: float) -> str:
    minutes, seconds = divmod(round(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"


class Progress:
    def __init__(self, shown: bool) -> None:
        self._shown = shown
        self._start = time.monotonic()
        self._last = 0.0
        self._length = 0

    def update(self, fraction: float, entries: int, before: int, after: int) -> None:
        if not self._shown or (now := time.monotonic()) - self._last < _INTERVAL:
            return
        self._last = now
        left = _clock((now - self._start) * (1 / fraction - 1)) if fraction > 0 else "?"
        size = f"{human_size(before)} -> {human_size(after)}"
        bar = ("#" * int(fraction * _WIDTH)).ljust(_WIDTH, "-")
        self._draw(f"[{bar}] {fraction:4.0%}  {entries:,} entries  {size}  {left} left")

    def close(self) -> None:
        if self._length:
            self._draw("")

    def _draw(self, line: str) -> None:
        print(f"\r{line.ljust(self._length)}\r{line}", end="", file=sys.stderr, flush=True)
        self._length = len(line)
