"""Whole tables: where their coefficients are, the work on each, how a run goes, the commands."""

import sys

from . import report

sys.modules[f"{__name__}.shrinking"] = report  # the name in a stored `Report`
