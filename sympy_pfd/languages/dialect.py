"""A language, with what one file and its user add to it."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from .base import RATIO, Language
from .text import TEXT

_FRACTION = re.compile(r"/(?![/.;@*]|\s*+[0-9])|(?:\^|\*\*)[\s(]*+[-\u2212]")


@dataclass(frozen=True)
class Dialect:
    """`variables` are names that the user gave, and `definitions` the factors of indexed text.

    `named` are the user's own functions for an inverse, a numerator or a ratio. The sets are what
    the file declares; a function that it has `defined` does not have its name's usual meaning.
    """

    language: Language = TEXT
    variables: Collection[str] = ()
    definitions: Mapping[str, str] = field(default_factory=dict)
    named: Mapping[str, str] = field(default_factory=dict)
    ratios: frozenset[str] = frozenset()
    defined: frozenset[str] = frozenset()
    commuting: frozenset[str] = frozenset()
    ordered: frozenset[str] = frozenset()
    vectors: frozenset[str] = frozenset()
    macros: frozenset[str] = frozenset()

    @cached_property
    def roles(self) -> dict[str, str]:
        usual = {**self.language.roles, **dict.fromkeys(self.ratios, RATIO)}
        return {**{name: r for name, r in usual.items() if name not in self.defined}, **self.named}

    def roles_in(self, text: str) -> set[str]:
        """Return the names with a role that may be called in a text.

        Outside FORM, den[2] alone is more likely the second of some denominators than one half.
        """
        found, bracket = set(), re.escape(self.language.calls[0])
        for name in (name for name in self.roles if name in text):
            is_sure = name in self.named or self.language.name in ("form", "text")
            label = "" if is_sure else r"(?![\s0-9,-]*+[\])])"
            if re.search(rf"(?<![\w$]){re.escape(name)}\s*+{bracket}{label}", text):
                found.add(name)
        return found

    def may_have_fraction(self, text: str) -> bool:
        if '"' in text or "'" in text or self.language.comment.search(text):
            text = re.sub(self.language.STRING, "", self.language.without_comments(text)[0])
        return bool(_FRACTION.search(text) or self.roles_in(text))

    def matches_on_fraction(self, left: str) -> bool:
        """Say whether a rule's left side is a fraction, so that the rule is about its form."""
        if not self.may_have_fraction(left):
            return False
        call = re.match(rf"({self.language.NAME})[\[(]", left)
        is_call = call and self.language.bracket_end(left, call.end(1)) == len(left)
        return not (call and is_call) or call[1] in self.roles

    def commutes(self, thing: str) -> bool:
        """Say whether a call, a power or a name is known to commute with everything."""
        language = self.language
        if language.functions_commute and not self.ordered:
            return True
        call = re.match(rf"({language.NAME})\(", thing)
        is_call = call and language.bracket_end(thing, call.end(1)) == len(thing)
        if call and is_call and not language.functions_commute:
            return any(call[1] in known for known in (self.commuting, self.vectors, self.roles))
        for name, bracket in re.findall(rf"({language.NAME})(\(?)", thing):
            is_unknown = bracket and not language.functions_commute and name not in self.commuting
            if is_unknown or self.is_ordered_name(name):
                return False
        return True

    def is_ordered_name(self, name: str) -> bool:
        """FORM's $x may hold anything."""
        return name in self.ordered or (name[0] == "$" and not self.language.functions_commute)


PLAIN = Dialect()
