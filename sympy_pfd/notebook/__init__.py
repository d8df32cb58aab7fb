"""Widgets and size plots for Jupyter. They take SymPy expressions, Sage objects and text alike."""

import importlib.util

from ..errors import BackendError

if not all(map(importlib.util.find_spec, ("ipywidgets", "matplotlib"))):
    raise BackendError(
        "widgets and plots need this package's 'notebook' extra: pip install ipywidgets matplotlib"
    )

from .explorer import Explorer, Playground, StepExplorer  # noqa: E402
from .plots import plot_entries, plot_matrix, plot_steps, plot_totals  # noqa: E402

__all__ = [
    "Explorer",
    "Playground",
    "StepExplorer",
    "plot_entries",
    "plot_matrix",
    "plot_steps",
    "plot_totals",
]
