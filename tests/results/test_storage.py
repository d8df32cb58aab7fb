"""What earlier releases stored."""

import pickle
from pathlib import Path

from sympy.abc import x

DATA = Path(__file__).parents[1] / "data"


def test_records_and_reports_of_the_first_release_open():
    terms, certificate, report = pickle.loads((DATA / "records-1.pickle").read_bytes())
    assert [term.as_expr() for term in terms] == [1 / x, -1 / (x + 1)]
    assert certificate.cofactors == (-1, 1)
    assert (report.format, report.entries, len(report.failures)) == ("mathematica", 2, 1)
    assert repr(report).startswith("Report(")
