"""FORM, as Kira writes it: `id topo(0,1) = + topo(1,0)*(num(d-4)*den(s-1));`."""

import re
from collections.abc import Iterator

from ...languages.tokens import squeezed
from .buffer import Buffer, Piece

RULE = r"(?i:id(?:entify)?|also|al|fill)\b[\s,]*(?:(?i:only|once|many|ifmatch\S*)[\s,]+)*"
_RULE = re.compile(rf"{RULE}([A-Za-z][^=;]*)=\s*")
_BLANK = re.compile(r"\s+")
_WHOLE_LINE = re.compile(r"[*#.].*")
_END_OR_COMMENT = re.compile(r";|\n\*.*")
_COMMENT = re.compile(r"\n\*.*")


def scan(buffer: Buffer) -> Iterator[Piece]:
    while buffer:
        if found := buffer.match(_BLANK) or buffer.match(_WHOLE_LINE):
            yield buffer.take(len(found[0]))
        elif rule := buffer.match(_RULE):
            left = squeezed(rule[1])
            yield buffer.take(len(rule[0].rstrip()))
            length = _statement_length(buffer)
            text = buffer.peek(0, length)
            if comments := _COMMENT.findall(text):  # they move to the front of the right side
                yield "".join(comments) + "\n"
            entry = buffer.entry(length, (left,), left)
            yield entry._replace(text=_COMMENT.sub("\n ", text))
            yield buffer.take(1)
        else:
            yield buffer.take(_statement_length(buffer) + 1)


def _statement_length(buffer: Buffer) -> int:
    offset = 0
    while found := buffer.search(_END_OR_COMMENT, offset):
        if found[0] == ";":
            return found[1]
        if re.match(r"\n\*(?:\(|\w+(?:[-+*/^();]|\Z))", found[0]):
            reason = "FORM takes a line that starts with '*' for a comment; if it is not, indent it"
            raise buffer.error(found[1] + 1, reason)
        offset = found[1] + len(found[0])
    raise buffer.error(0, "no ';' ends this statement: the file may be cut short")
