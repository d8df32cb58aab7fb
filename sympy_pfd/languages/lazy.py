"""Patterns that are compiled on first use.

A run needs those of one language, and compiling them all is a tenth of a small table's time.
"""

import re
from typing import Any, cast


class _Lazy:
    def __init__(self, pattern: str, flags: int) -> None:
        self._source = pattern, flags

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        value = getattr(re.compile(*self._source), name)
        setattr(self, name, value)
        return value


def lazy_pattern(pattern: str, flags: int = 0) -> re.Pattern[str]:
    """The result has a pattern's methods. It cannot be passed to the functions of `re`."""
    return cast(re.Pattern[str], _Lazy(pattern, flags))
