from itertools import combinations

import numpy as np
import pytest
from scipy import stats

from benchmarks.groups import ALIKE, CROSSING, Watched, grouped, verdicts, weibull
from core import AnalysisError, Sample, log_rank
from core.batch import batch_of
from core.comparing.pieces import life_in_pieces, shared_risk_sets
from core.comparing.resampled import places, step_down
from core.comparing.sameness import sameness, split_groups
from core.comparing.scores import statistics
from core.comparing.verdict import calibrated_test, pair_tests
from tests.chance import about


def same_life(sample):
    return sameness(sample, list(split_groups(sample).values()))


def observed(sample):
    same = same_life(sample)
    return statistics(same.risk_sets(same.observed))[0]


def tied_late_and_counted(seed=2):
    rng = np.random.default_rng(seed)
    time = rng.integers(2, 12, 60)
    return Sample.from_times(
        time,
        rng.random(60) < 0.7,
        entry=rng.integers(0, time) * (rng.random(60) < 0.4),
        count=rng.integers(1, 4, 60),
        group=rng.integers(0, 3, 60),
        groups="abc",
    )


def slow_statistics(sample):
    """One failure time after another, with a weight of 1 and of the log rank."""
    scores, covariance, before = np.zeros(6), np.zeros((6, 6)), 0
    for time in np.unique(sample.upper[sample.failed]):
        at_risk, failed = (
            np.bincount(sample.group, sample.count * rows, 3)
            for rows in ((sample.entry < time) & (sample.lower >= time), sample.upper == time)
        )
        n, d, shares = at_risk.sum(), failed.sum(), at_risk / at_risk.sum()
        weights = np.array([1, np.log((before + d / 2) / sample.failures)])
        scores += np.kron(weights, failed - d * shares)
        spread = (np.diag(shares) - np.outer(shares, shares)) * d * (n - d) / max(n - 1, 1)
        covariance += np.kron(np.outer(weights, weights), spread)
        before += d
    return [
        scores[:k] @ np.linalg.pinv(covariance[:k, :k], rcond=1e-10) @ scores[:k] for k in (3, 6)
    ]


def test_the_statistics_against_a_loop_over_the_failure_times():
    sample = tied_late_and_counted()
    assert observed(sample) == pytest.approx(slow_statistics(sample), rel=1e-6)
    assert observed(sample)[0] == pytest.approx(log_rank(sample).statistic, rel=1e-6)


def test_each_replicate_is_scored_as_it_would_be_alone():
    for groups in (
        ALIKE["cycles, 8 and 25, stopped apart"],
        ALIKE["own inspections, 6, 10 and 20"],
    ):
        same = same_life(grouped(groups, np.random.default_rng(3)))
        batches = same.simulate(6, np.random.default_rng(4))
        alone = [
            statistics(
                same.risk_sets([batch_of(each.take(np.array([k])).sample()) for each in batches])
            )
            for k in range(6)
        ]
        assert statistics(same.risk_sets(batches)) == pytest.approx(np.vstack(alone), rel=0.01)


def test_sharing_ranks_among_many_failures_barely_moves_the_statistic():
    groups = [Watched(20_000, field=1, late=0.2), Watched(9000, weibull(2, 1.03))]
    sample = grouped(groups, np.random.default_rng(1))
    assert observed(sample)[0] ** 0.5 == pytest.approx(log_rank(sample).statistic ** 0.5, abs=0.03)


def test_complete_groups_get_the_p_value_of_all_their_arrangements():
    time = np.arange(1.0, 10)
    splits = [np.isin(range(9), chosen) * 1 for chosen in combinations(range(9), 4)]
    every = places(
        np.array([observed(Sample.from_times(time, group=e, groups="ab")) for e in splits])
    )
    for index in (1, 5, 40):
        sample = Sample.from_times(time**3, group=splits[index], groups="ab")
        found = calibrated_test(same_life(sample), 1, 9999)
        assert 100 * found.p_value == about(100 * np.mean(every <= every[index]), 9999)


def test_pieces_recover_the_life_table_where_all_share_one_schedule():
    failed, left = np.array([[300, 500, 200], [900, 400, 400]]), np.array([700, 100])
    sample = Sample(
        [0, 1, 2, 3] * 2,
        [1, 2, 3, np.inf] * 2,
        count=np.column_stack([failed, left]).ravel(),
        group=np.repeat([0, 1], 4),
        groups="ab",
    )
    life = life_in_pieces(sample)
    survival = 1 - np.cumsum(failed.sum(axis=0)) / sample.units
    assert life.survival([1, 2, 3]) == pytest.approx(survival, rel=1e-3)
    assert life.cumulative_hazard(life.lives(np.array([0.1, 5]))) == pytest.approx([0.1, 5])
    # The score of a group's log rate in a period is (d/q − n) × the period's hazard.
    sets = shared_risk_sets(life, [batch_of(each) for each in split_groups(sample).values()])
    at_risk = left[:, None] + np.cumsum(failed[:, ::-1], axis=1)[:, ::-1]
    chance = failed.sum(axis=0) / at_risk.sum(axis=0)
    scores = (failed / chance - at_risk) * -np.log1p(-chance)
    assert (sets.failed - sets.at_risk)[0] == pytest.approx(scores, abs=0.3)


@pytest.mark.parametrize(
    "case",
    [
        "cycles, 4 groups of 6",
        "8 stopped early, 30 run to failure",
        "weak quarter, 100 and 300, two schedules",
    ],
)
@pytest.mark.thorough
def test_p_values_are_uniform_where_the_groups_are_alike(case):
    rng = np.random.default_rng(1)
    found = [calibrated_test(same_life(grouped(ALIKE[case], rng)), k, 19) for k in range(300)]
    for level in (5, 25, 50):
        assert 100 * np.mean([each.p_value <= level / 100 for each in found]) == about(level, 300)


def test_crossing_hazards_are_found_where_the_log_rank_test_misses_them():
    rng = np.random.default_rng(1)
    calibrated, plain = np.mean([verdicts(CROSSING, rng, seed) for seed in range(50)], axis=0)
    assert calibrated >= 0.8 and plain < 0.4


def test_a_huge_group_is_simulated_small_and_a_small_one_whole():
    same = same_life(grouped([Watched(4), Watched(30_000, field=2)], np.random.default_rng(1)))
    assert same.designs[0].units == 4 and same.rows < 600


def test_large_groups_agree_with_chi_square_of_the_two_statistics():
    sample = grouped([Watched(3000, field=2), Watched(2000)], np.random.default_rng(5))
    tails = stats.chi2.sf(observed(sample), [1, 2])
    normal = np.random.default_rng(1).chisquare(1, (200_000, 2)).cumsum(axis=1)
    wanted = np.mean(stats.chi2.sf(normal, [1, 2]).min(axis=1) <= tails.min())
    assert 100 * calibrated_test(same_life(sample), 1, 1999).p_value == about(100 * wanted, 1999)


def test_step_down_by_hand():
    place = np.array([[1, 5, 3], [4, 2, 6], [2, 6, 2], [6, 4, 7.0]])
    assert step_down(place).tolist() == [0.25, 0.75, 0.75]


def test_only_the_pairs_with_the_odd_group_are_named():
    groups = [Watched(15), Watched(15, weibull(2, 4)), Watched(15), Watched(15)]
    p_values, _ = pair_tests(same_life(grouped(groups, np.random.default_rng(1))), 1, 399)
    assert (p_values <= 0.05).tolist() == [1 in pair for pair in combinations(range(4), 2)]


def test_the_seed_alone_sets_the_result_whatever_the_order_of_rows_or_the_unit():
    sample = tied_late_and_counted()
    columns = {name: getattr(sample, name)[::-1] for name in ("count", "group", "cause")}
    times = {name: getattr(sample, name)[::-1] * 1e-3 for name in ("lower", "upper", "entry")}
    first, again, other = (
        calibrated_test(same_life(each), seed, 499)
        for each, seed in ((sample, 1), (sample.replace(**columns, **times), 1), (sample, 2))
    )
    assert first == again != other


@pytest.mark.parametrize(
    ("lower", "upper", "message"),
    [([1, 2], [np.inf] * 2, "No unit has failed"), ([0, 0], [1, 2], "Inspect earlier")],
)
def test_data_that_cannot_tell_groups_apart_are_explained(lower, upper, message):
    with pytest.raises(AnalysisError, match=message):
        same_life(Sample(lower, upper, group=["a", "b"]))


@pytest.mark.parametrize(
    "lower", [[3, 5, 6, 8, 9, 12], [0, 2, 4, 3, 7, 10]], ids=["exact", "overlap"]
)
@pytest.mark.parametrize("left_at", [0, 1e-4])
def test_a_group_that_left_before_any_failure_adds_nothing(lower, left_at):
    upper, groups = [3, 5, 6, 8, 9, 12], list("aababb")
    without = Sample(lower, upper, group=groups)
    sample = Sample([*lower, left_at], [*upper, np.inf], group=[*groups, "c"])
    assert observed(sample) == pytest.approx(observed(without), rel=1e-3)
    first, second = (calibrated_test(same_life(each), 1).p_value for each in (sample, without))
    assert 100 * first == about(100 * second, 1000)
