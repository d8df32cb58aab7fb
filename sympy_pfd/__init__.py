"""Multivariate partial fractions, by the improved Leinartas algorithm of arXiv:2008.13194.

The names in `__all__`, those of `sympy_pfd.notebook` and the command are the public interface.
Every other module is private.
"""

from .api import apart_multivariate, decompose
from .decomposition import Decomposition
from .errors import (
    BackendError,
    InputError,
    LimitError,
    OptionError,
    ParseError,
    PartialFractionError,
    TableError,
    ZeroDenominatorError,
)

__version__ = "0.1.0"
__all__ = [
    "BackendError",
    "Decomposition",
    "InputError",
    "LimitError",
    "OptionError",
    "ParseError",
    "PartialFractionError",
    "TableError",
    "ZeroDenominatorError",
    "apart_multivariate",
    "decompose",
]

# Pickles name the class by this path, which stays valid wherever the code moves.
Decomposition.__module__ = __name__
