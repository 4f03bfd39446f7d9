from fractions import Fraction

import numpy as np
import pytest
from scipy import stats

from core.independence import Correction
from core.independence.chi_square import (
    chi_square_tests,
    crowder_terms,
    modified_crowder_terms,
    pearson_terms,
    yates_terms,
)
from tests.core.independence.building import example_tables


def wald_as_printed(counts, reciprocals):
    """Alghamdi's equations 6.1 and 6.2, entry by entry."""
    causes = range(len(counts).bit_length() - 1)
    ties = [mask for mask in range(len(counts)) if mask.bit_count() > 1]

    def over_singles(values, mask):
        return sum(values[1 << j] for j in causes if mask >> j & 1)

    logs = np.log(counts)
    y = [logs[a] + (a.bit_count() - 1) * logs[0] - over_singles(logs, a) for a in ties]
    v = [
        [
            (a == b) * reciprocals[a]
            + (a.bit_count() - 1) * (b.bit_count() - 1) * reciprocals[0]
            + over_singles(reciprocals, a & b)
            for b in ties
        ]
        for a in ties
    ]
    return y @ np.linalg.solve(v, y)


@pytest.mark.parametrize("causes", [2, 3, 4, 5, 6])
def test_crowder_is_the_printed_quadratic_form(causes):
    cells = np.random.default_rng(causes).integers(1, 60, (4, 2**causes))
    assert crowder_terms(cells) == pytest.approx([wald_as_printed(c, 1 / c) for c in cells])


@pytest.mark.parametrize("survivors", [7, 10**6, 10**12])
def test_modified_crowder_keeps_its_digits_beside_a_huge_cell(survivors):
    cells = np.array([survivors, 3, 0, 1, 12, 0, 2, 0])
    wanted = wald_as_printed(cells + 0.5, 1 / (cells + 0.5))
    assert modified_crowder_terms(cells[None]) == pytest.approx([wanted], rel=1e-7)


def test_the_three_corrections_of_section_4_6():
    cells = np.array([40, 3, 0, 1, 12, 0, 2, 5])
    correction = Correction(added=0.3, added_in_variance=0.1, empty_variance=1.25)
    wanted = wald_as_printed(cells + 0.3, np.where(cells, 1 / (cells + 0.1), 1.25))
    assert modified_crowder_terms(cells[None], correction) == pytest.approx([wanted])


@pytest.mark.parametrize(
    ("name", "test", "printed"),
    [
        ("catheters", "crowder", [41.1705, 49.5833, 27.5589, np.nan, np.nan, np.nan]),
        ("catheters", "modified-crowder", [44.4129, 53.7485, 32.4046, 9.1296, 8.2577, 4.0224]),
        (
            "three_risks_censored",
            "modified-crowder",
            [7.1326, 15.336, 0.3283, 1.5772, 2.1480, 0.6772, 0.3621],
        ),
    ],
)
def test_each_period_matches_the_tables_of_the_thesis(name, test, printed):
    terms = chi_square_tests(example_tables(name).cells)[test].terms
    assert terms == pytest.approx(printed, abs=6e-4, nan_ok=True)


@pytest.mark.parametrize(
    ("name", "w", "df", "modified", "modified_df"),
    [
        ("catheters", 118.313, 3, 151.976, 6),
        ("two_risks_35", 4.52678, 1, 17.02194, 19),
        ("three_risks_400", 11.748, 4, 36.393, 44),
        ("three_risks_censored", 12.903, 4, 27.56127, 28),
    ],
)
def test_totals_match_the_examples_of_the_thesis(name, w, df, modified, modified_df):
    tests = chi_square_tests(example_tables(name).cells)
    assert (tests["crowder"].statistic, tests["crowder"].df) == pytest.approx((w, df), abs=1e-3)
    found = tests["modified-crowder"]
    assert (found.statistic, found.df) == pytest.approx((modified, modified_df), abs=1e-3)


@pytest.mark.parametrize("name", ["four_risks_900", "four_risks_censored"])
def test_four_causes_agree_with_a_poisson_wald_test_and_not_the_thesis(name):
    from statsmodels.genmod.families import Poisson
    from statsmodels.genmod.generalized_linear_model import GLM

    cells = example_tables(name).cells
    masks = np.arange(16)
    saturated = (masks[:, None] & masks == masks).astype(float)
    with pytest.warns(Warning):  # a saturated model fits perfectly
        fit = GLM(cells[0], saturated, family=Poisson()).fit()
    ties = np.eye(16)[[mask.bit_count() > 1 for mask in range(16)]]
    wald = fit.wald_test(ties, scalar=True).statistic
    assert chi_square_tests(cells)["crowder"].statistic == pytest.approx(wald, rel=1e-6)


def test_pearson_matches_scipy_and_skips_trivial_tables():
    cells = np.array([[30, 4, 6, 1, 9, 0, 2, 1], [10, 2, 3, 1, 0, 0, 0, 0]])
    wanted = stats.chi2_contingency(cells[0].reshape(2, 2, 2), correction=False)
    assert pearson_terms(cells) == pytest.approx([wanted.statistic, np.nan], nan_ok=True)
    assert chi_square_tests(cells)["pearson"].df == wanted.dof


@pytest.mark.parametrize("row", [(314, 2, 7, 11), (48, 1, 1, 0), (10**11, 5000, 7000, 2)])
def test_yates_is_as_printed_and_not_floored(row):
    s, a, b, ab = row
    n = sum(row)
    top = n * (abs(ab * s - a * b) - Fraction(n, 2)) ** 2
    wanted = top / ((ab + a) * (b + s) * (ab + b) * (a + s))
    assert yates_terms(np.array([row])) == pytest.approx([float(wanted)])


def test_mantel_haenszel_matches_statsmodels():
    from statsmodels.stats.contingency_tables import StratifiedTable

    cells = example_tables("catheters").cells
    wanted = StratifiedTable([row.reshape(2, 2) for row in cells]).test_null_odds()
    assert chi_square_tests(cells)["mantel-haenszel"].statistic == pytest.approx(wanted.statistic)


def test_not_computable_is_a_result():
    tests = chi_square_tests(np.array([[9, 1, 0, 0], [8, 0, 1, 0]]))
    for name in ("crowder", "pearson", "yates", "mantel-haenszel"):
        assert np.isnan(tests[name].p_value) and tests[name].df == 0
    assert tests["modified-crowder"].df == 2
