"""What a user should know of an entry besides its value: where fractions may hide."""

import re
from collections.abc import Iterator

from ...languages.dialect import Dialect
from ...languages.text import FUNCTIONS
from ..formats.statements import FRACTION
from .reading import Reading

DECIMALS = "decimals were read as exact fractions; if they are floats, name their --language"
# Their arguments are meant to stay as they are.
_KNOWN = FUNCTIONS | frozenset(
    "A0 B0 B1 C0 D0 PaVe G H Li Li2 Li3 Li4 S HPL GPL MPL PolyLog PolyGamma Gamma GAMMA gamma Psi "  # noqa: SIM905
    "dilog dlog Dlog dLog ArcTan ArcTanh ArcSin ArcCos arctan Beta Binomial binomial Pochhammer "
    "Factorial factorial Conjugate Re Im Sign HarmonicNumber Subscript prefactor".split()
)
_SUGGESTIVE = re.compile(r"(?i)den|inv|num|rat|prop|frac")
_MOST = 200  # things looked at in one entry


def notices(dialect: Dialect, reading: Reading, left: str) -> tuple[str, ...]:
    found = [DECIMALS] * reading.usages[0].decimals
    if reading.program.spellings:
        found += _hiding_places(dialect, list(reading.program.spellings)[:_MOST], left)
    return tuple(dict.fromkeys(found))


def _hiding_places(dialect: Dialect, calls: list[str], left: str) -> Iterator[str]:
    for call in calls:
        found = re.fullmatch(r"([^\[(]+)[\[(](.*)[\])]", call, re.DOTALL)
        if (
            not found
            or found[1] in _KNOWN
            or found[1][-1] == "_"
            or left.startswith(call[: found.start(2)])
        ):
            continue
        name, arguments = found.groups()
        flat = re.sub(r"\[[^][]*\]|\{[^{}]*\}|(?<=\w)\([^()]*\)", "", arguments)
        has_sum = re.search(r"[\w)][-+]", flat) or _SUGGESTIVE.search(name)
        if not re.search(r"[^\W\d]", arguments) or '"' in arguments:
            continue
        if name in dialect.roles:
            yield f"fractions may hide in {name}, which is not read by its meaning where it stands"
        elif has_sum and "," not in flat:
            yield (
                f"fractions may hide in {name}: if it is 1/x give --inverse {name}, "
                f"and if it is x give --numerator {name}"
            )
        elif has_sum and flat.count(",") == 1:
            yield f"fractions may hide in {name}: if it is a/b give --ratio {name}"
        elif FRACTION.search(arguments):
            yield f"fractions may hide in {name}, whose arguments are left alone"
