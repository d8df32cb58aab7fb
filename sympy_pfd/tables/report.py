"""What a run over a table did."""

from dataclasses import dataclass, field
from typing import Any


@dataclass
class Report:
    """What `shrink` did. Sizes are characters of the whole file, the factor file included."""

    format: str
    entries: int = 0
    resumed: int = 0  # entries taken from the journal
    failures: list[str] = field(default_factory=list)  # one message per entry copied unchanged
    size_before: int = 0
    size_after: int = 0
    seconds: float = 0.0
    factor_file: str | None = None
    language: str = "text"
    rewritten: int = 0
    left: dict[str, int] = field(default_factory=dict)  # entries that stay as they were, by reason
    notices: list[str] = field(default_factory=list)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A stored report may lack the later fields."""
        self.__dict__.update(Report(state["format"]).__dict__ | state)
