import math

import pytest

from core.errors import AnalysisError
from core.phrases import number, percent
from ui.results.formatting import typed_numbers


@pytest.mark.parametrize(
    ("value", "written"),
    [
        (13600.03, "13,600"),
        (9371.2, "9,370"),
        (0.0020116, "0.00201"),
        (0.99996, "0.99996"),
        (999.7, "1,000"),
        (-2.5, "-2.5"),
        (4.9e-23, "4.90e-23"),
        (math.inf, "unbounded"),
    ],
)
def test_three_digits(value, written):
    assert number(value, 3) == written


def test_a_high_reliability_never_reads_as_certain():
    assert percent(0.999987) == "99.9987%"


def test_typed_lists():
    assert typed_numbers("1, 2.5;1e3  7,", "Times") == [1, 2.5, 1000, 7]
    with pytest.raises(AnalysisError, match="'1,500'"):
        typed_numbers("1,500", "Times")
