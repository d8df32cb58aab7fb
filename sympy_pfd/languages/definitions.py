"""The factor definitions of indexed text: `q1 = x; q2 = x-y;`, as in the paper's example A.2."""

import re
from collections.abc import Collection, Mapping

from . import tokens
from .lazy import lazy_pattern

_WHERE = lazy_pattern(r"\swhere\s+(?=q+\d+\s*=)")
_DEFINITION = lazy_pattern(r"\s*([A-Za-z]\w*)\s*:?=([^;=]+)(?:;|\Z)")
INDEX_NAME = lazy_pattern(r"(?<![A-Za-z_])(q+)\d+(?!\w)")


def free_prefix(taken: Collection[str]) -> str:
    """Return the first of q, qq, qqq, ... that is not taken."""
    prefix = "q"
    while prefix in taken:
        prefix += "q"
    return prefix


def write_definitions(definitions: Mapping[str, str], sign: str = "=") -> str:
    return "".join(f"{name} {sign} {factor};\n" for name, factor in definitions.items())


def read_definitions(text: str, position: int = 0) -> dict[str, str]:
    definitions: dict[str, str] = {}
    end = len(text.rstrip())
    while position < end:
        match = _DEFINITION.match(text, position)
        if match is None or match[1] in definitions:
            reason = "expected the definition of a new factor, like 'q1 = x-y;'"
            raise tokens.error_at(text, end - len(text[position:end].lstrip()), reason)
        definitions[match[1]], position = match[2].strip(), match.end()
    return definitions


def split_definitions(text: str) -> tuple[str, dict[str, str]]:
    """Split `2/q1 where q1 = x-y;` into the expression and the definitions."""
    where = _WHERE.search(text) if "=" in text else None
    if where is None:
        return text, {}
    return text[: where.start()], read_definitions(text, where.end())


def expand_definitions(text: str, definitions: Mapping[str, str]) -> str:
    """Put each factor in for its name."""

    def factor(name: re.Match[str]) -> str:
        defined = definitions.get(name[0], name[0])
        enclosed = text[name.start() - 1 : name.end() + 1] == f"({name[0]})"
        return defined if enclosed or re.fullmatch(r"\w+", defined) else f"({defined})"

    return re.sub(r"(?<![\w\[])[A-Za-z]\w*", factor, text) if definitions else text
