"""The figures and the doubts that go with a verdict."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from core.independence import assess_independence
from core.independence.counting import MASKING_PRIOR, _matching_survivors
from core.independence.odds import common_odds_ratio, period_odds_ratios
from core.independence.outcomes import Outcome, Pair
from core.periods import life_table
from core.significance import too_liberal
from tests.core.independence.building import sample_of, tables_of

CELLS = np.array([[40, 9, 7, 4]])


def test_expected_ties_are_what_is_left_of_none_and_one():
    tables = tables_of([[30, 5, 6, 1, 4, 2, 1, 1]])
    chances = np.array([9, 9, 8]) / 50
    none = np.prod(1 - chances)
    assert tables.expected_tied == pytest.approx(
        50 * (1 - none - none * sum(chances / (1 - chances)))
    )


def test_cornfields_limits_are_where_the_corrected_chi_square_is_critical():
    found = period_odds_ratios(CELLS, 0.95)
    for odds in (found.lower[0], found.upper[0]):
        # The table with these margins and this odds ratio has x units struck by both.
        roots = np.roots([1 - odds, 36 + 24 * odds, -143 * odds])
        (x,) = roots[(roots > 0) & (roots < 11)]
        precision = sum(1 / np.array([x, 13 - x, 11 - x, 36 + x]))
        assert (abs(4 - x) - 0.5) ** 2 * precision == pytest.approx(stats.chi2.ppf(0.95, 1))


@pytest.mark.parametrize(("cells", "side"), [([6, 3, 2, 0], "upper"), ([6, 3, 0, 2], "lower")])
def test_an_odds_ratio_of_0_or_infinity_gets_the_root_of_satos_equation(cells, side):
    odds = getattr(common_odds_ratio(np.array([cells]), 0.95), side)
    (neither, first, second, both), units = cells, sum(cells)
    r, s = both * neither / units, first * second / units
    variance = ((first + second + 1) * r + (both + neither + 1) * s) / units
    assert (r - odds * s) ** 2 / (odds * variance) == pytest.approx(stats.chi2.ppf(0.95, 1))


def test_the_same_share_of_survivors_goes_with_the_masked_failures():
    life = life_table(sample_of([[900, 9, 7, 4], [900, 9, 7, 4]]))
    known = np.full(2, MASKING_PRIOR // 2)
    assert _matching_survivors(life, known, known).tolist() == [450, 450]


@pytest.mark.parametrize(("samples", "highest"), [(10_000, 0.075), (76, 0.1125)])
def test_too_liberal_is_past_both_chance_and_half_the_level(samples, highest):
    assert too_liberal(highest + 1e-4, samples) and not too_liberal(highest - 1e-4, samples)


@pytest.mark.parametrize(
    ("p_value", "close"), [(0.0402, False), (0.0404, True), (0.0597, True), (0.0598, False)]
)
def test_a_p_value_within_two_errors_of_the_level_is_flagged(p_value, close):
    found = assess_independence(tables_of(CELLS), resamples=1999)
    found = replace(found, tests={"recommended": Outcome(0, p_value)})
    assert any("another seed" in text for text in found.warnings) == close


def test_of_pairs_with_one_p_value_the_further_from_expectation_comes_first():
    near, far = (Pair(("a", "b"), seen, 8, 1, 1, 1, 0.01) for seen in (12, 0))
    found = replace(assess_independence(tables_of(CELLS), resamples=199), pairs=(near, far))
    assert found.strongest_first == [far, near]
