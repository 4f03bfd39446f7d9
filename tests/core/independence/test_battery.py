import numpy as np
import pytest
from scipy import stats

from core.errors import AnalysisError
from core.independence import Correction, assess_independence, cause_tables, compare_structures
from core.independence.odds import common_odds_ratio, period_odds_ratios
from core.independence.resampled import resampled_test
from core.independence.tables import cause_bits
from core.sample import Sample
from tests.core.independence.building import example_tables, random_cells, tables_of


def linked_cells(causes, odds, rng, periods=4, units=3000):
    """Tables from a log-linear model with these odds ratios by pair."""
    bits = cause_bits(causes)
    weight = np.exp(-1.5 * bits.sum(axis=1))
    for (i, j), ratio in odds.items():
        weight *= ratio ** (bits[:, i] * bits[:, j])
    return rng.multinomial(units, weight / weight.sum(), periods)


def test_the_catheters_are_dependent_in_the_first_five_days():
    result = assess_independence(example_tables("catheters"))
    assert result.verdict.p_value == 1 / 2000
    assert result.departing.tolist() == [True] * 5 + [False]


def test_rare_independent_causes_fool_the_modified_test_and_the_audit_sees_it():
    result = assess_independence(tables_of([[995, 2, 3, 0]] * 24))
    assert result.tests["modified-crowder"].rejects and not result.verdict.rejects
    assert result.tests["modified-crowder"].false_alarms == 1


def test_the_audit_passes_large_tables():
    result = assess_independence(tables_of(random_cells(np.random.default_rng(0), 2, 3, 2000, 0.4)))
    for name in ("crowder", "modified-crowder", "pearson", "mantel-haenszel"):
        assert result.tests[name].false_alarms == pytest.approx(0.05, abs=0.022)


def test_one_table_gives_the_hypergeometric_mid_p():
    found = resampled_test(tables_of([[88, 4, 6, 2]]), 50_000, np.random.default_rng(0))
    ties = stats.hypergeom(100, 6, 8)
    assert found.p_value == pytest.approx(ties.sf(2) + ties.pmf(2) / 2, abs=0.003)


@pytest.mark.parametrize(
    "cells", [[[50, 25, 25, 0]] * 2, [[45, 5, 5, 45], [5, 45, 45, 5]]], ids=["avoid", "flip"]
)
def test_causes_that_avoid_each_other_or_change_sign_are_found(cells):
    assert assess_independence(tables_of(cells)).verdict.p_value < 0.002


def test_dependence_of_three_that_no_pair_shows():
    result = assess_independence(tables_of([[25, 0, 0, 25, 0, 25, 25, 0]]))
    assert result.verdict.rejects and all(pair.p_value > 0.5 for pair in result.pairs)


@pytest.mark.parametrize("causes", [3, 6, 9])
def test_the_linked_pair_is_named_among_any_number_of_causes(causes):
    cells = linked_cells(causes, {(1, 2): 2.0}, np.random.default_rng(causes))
    result = assess_independence(tables_of(cells), resamples=399)
    (linked,) = [pair for pair in result.pairs if pair.p_value <= 0.05]
    assert linked.causes == ("c1", "c2") and linked.lower < 2 < linked.upper
    assert result.verdict.p_value <= linked.p_value
    assert ("crowder" in result.tests) == (causes <= 6)


def test_sixty_causes():
    rng = np.random.default_rng(0)
    cause = (rng.random((3000, 60)) < 0.01) @ (1 << np.arange(60))
    cause |= (cause >> 58 & 1) << 59
    sample = Sample.from_times(np.ones(3000), cause > 0, cause=cause, causes=[*map(str, range(60))])
    result = assess_independence(cause_tables(sample), resamples=199)
    assert [pair.causes for pair in result.pairs if pair.p_value < 0.03] == [("58", "59")]


def test_the_seed_repeats_and_the_correction_cannot_move_the_verdict():
    tables = example_tables("three_risks_400")
    first, other = (assess_independence(tables, seed=seed) for seed in (4, 5))
    again = assess_independence(tables, seed=4, correction=Correction(added=0.1))
    assert first.verdict.statistic == again.verdict.statistic
    assert first.verdict.p_value == again.verdict.p_value != other.verdict.p_value
    assert first.tests["modified-crowder"].statistic != again.tests["modified-crowder"].statistic


def test_the_two_bonferroni_variants():
    tests = assess_independence(example_tables("two_risks_35")).tests
    smallest = stats.fisher_exact([[21, 2], [1, 2]]).pvalue
    assert tests["exact-bonferroni"].p_value == pytest.approx(4 * smallest)
    assert tests["exact-bonferroni-periods"].p_value == min(29 * smallest, 1)


@pytest.mark.parametrize("seed", range(60))
def test_any_tables_give_p_values_or_a_refusal(seed):
    rng = np.random.default_rng(seed)
    shape = rng.integers(1, 5), 2 ** rng.integers(2, 5)
    cells = (10 ** (rng.random(shape) * rng.choice([0.5, 3, 10]))).astype(int)
    cells *= rng.random(shape) < rng.choice([0.3, 0.7, 1])
    cells[0, -1] += 1
    result = assess_independence(tables_of(cells), resamples=199)
    for test in result.tests.values():
        assert np.isnan(test.p_value) or 0 <= test.p_value <= 1
    for pair in result.pairs:
        assert np.isnan(pair.odds_ratio) or pair.lower <= pair.odds_ratio <= pair.upper
        assert not pair.p_value < result.verdict.p_value
    try:
        assert compare_structures(result.tables).models[0].bic == 0
    except AnalysisError as error:
        assert "no period" in str(error) or cells.max() > 10**6


def test_too_much_work_is_refused_at_once():
    with pytest.raises(AnalysisError, match="fewer resamples"):
        assess_independence(tables_of(np.ones((200, 64), dtype=int)), resamples=100_000)


def test_the_common_odds_ratio_matches_statsmodels_with_bonferroni_limits():
    from statsmodels.stats.contingency_tables import StratifiedTable

    tables = example_tables("three_risks_400")
    for pair, cells in zip(assess_independence(tables).pairs, tables.pair_cells, strict=True):
        wanted = StratifiedTable([row.reshape(2, 2) for row in cells])
        assert pair.odds_ratio == pytest.approx(wanted.oddsratio_pooled)
        assert (pair.lower, pair.upper) == pytest.approx(wanted.oddsratio_pooled_confint(0.05 / 3))


def test_no_ties_give_the_score_limit_of_a_poisson_count_of_zero():
    odds = common_odds_ratio(np.array([[10**6, 500, 400, 0]] * 10), 0.95)
    assert (odds.estimate, odds.lower) == (0, 0)
    assert odds.upper == pytest.approx(1.96**2 / 2, rel=0.002)  # two ties are expected


def test_period_limits_are_where_the_corrected_chi_square_turns_significant():
    from scipy.optimize import brentq

    cells = np.array([[250, 2, 7, 20], [30, 12, 9, 5], [64, 0, 3, 3], [90, 4, 5, 0]])
    odds = period_odds_ratios(cells, 0.95)
    assert odds.upper[2] == np.inf and odds.lower[3] == 0
    for (s, a, b, ab), *limits in zip(cells, odds.lower, odds.upper, strict=True):
        for limit in (each for each in limits if 0 < each < np.inf):
            shift = brentq(
                lambda x, psi, s, a, b, ab: (s + x) * (ab + x) - psi * (a - x) * (b - x),
                -min(s, ab),
                min(a, b),
                (limit, s, a, b, ab),
            )
            precision = sum(1 / n for n in (s + shift, a - shift, b - shift, ab + shift))
            assert (abs(shift) - 0.5) ** 2 * precision == pytest.approx(3.841459)


@pytest.mark.parametrize(
    ("causes", "odds", "name"),
    [
        (3, {}, "All causes independent"),
        (3, {(1, 2): 2}, "c0 independent of the rest"),
        (3, {(0, 1): 3, (1, 2): 3}, "c0 and c2 independent given c1"),
        (3, {(0, 1): 2, (1, 2): 0.5, (0, 2): 2}, "All pairs linked"),
        (4, {(0, 3): 2}, "Only c0 and c3 linked"),
    ],
)
def test_the_true_structure_comes_first(causes, odds, name):
    tables = tables_of(linked_cells(causes, odds, np.random.default_rng(3)))
    assert compare_structures(tables).models[0].name == name


def test_structure_deviances_match_proportional_fitting():
    tables = example_tables("three_risks_400")
    observed = tables.cells[:9].reshape(-1, 2, 2, 2).astype(float)  # axes: period, C, B, A

    def deviance(pairs):
        fitted = np.ones_like(observed)
        sums = [(1, 2), (1, 3), (2, 3), *((0, "-CBA".index(*set("ABC") - set(p))) for p in pairs)]
        for axes in sums * 300:
            now = np.maximum(fitted.sum(axes, keepdims=True), 1e-300)
            fitted *= observed.sum(axes, keepdims=True) / now
        seen = observed > 0
        return 2 * (observed[seen] * np.log(observed[seen] / fitted[seen])).sum()

    for model in compare_structures(tables).models:
        wanted = deviance(model.linked) - deviance(["AB", "AC", "BC"])
        assert model.lost == pytest.approx(wanted, abs=1e-6)


def test_sparse_structures_withhold_their_p_values():
    found = compare_structures(tables_of([[990, 3, 4, 1, 2, 0, 0, 0]] * 5))
    assert all(np.isnan(model.p_value) for model in found.models)
    assert found.models[0].name == "c2 independent of the rest" and "withheld" in found.notes[1]
