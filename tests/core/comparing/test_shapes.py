from itertools import combinations

import numpy as np
import pytest
from scipy import stats

from benchmarks.groups import Watched
from core import Sample, example_sample, fit
from core.comparing.shapes import common_shape_test
from tests.chance import about


def test_the_ratio_is_twice_the_gain_of_fitting_each_cause_alone():
    sample = example_sample("mice")
    alone = sum(
        fit(Sample.from_times(sample.lower, sample.cause == m), "weibull").loglik for m in (1, 2, 4)
    )
    counts = np.array([22, 38, 39])
    common = fit(sample, "weibull").loglik + counts @ np.log(counts / 99)
    test = common_shape_test(sample).ratio
    assert (test.statistic, test.df) == (pytest.approx(2 * (alone - common)), 2)
    assert test.p_value == pytest.approx(stats.chi2.sf(test.statistic, 2))


def test_the_p_value_is_that_of_refitting_every_assignment_of_the_causes():
    time, failed = np.array([2, 3, 7, 8, 11, 15, 16, 24, 9, 30.0]), np.arange(10) < 8
    samples = [
        Sample.from_times(time, failed, cause=1 + np.isin(range(10), chosen), causes="AB")
        for chosen in combinations(range(8), 3)
    ]
    ratios = np.array([common_shape_test(each, replicates=19).ratio.statistic for each in samples])
    for index in np.argsort(-ratios)[[0, 4, 20]]:
        found = common_shape_test(samples[index], replicates=9999).verdict
        mid_p = np.mean(np.sign(np.round(ratios - ratios[index], 6)) + 1) / 2
        assert 100 * found.p_value == about(100 * mid_p, 9999)


def test_many_failures_agree_with_chi_square():
    rng = np.random.default_rng(4)
    lower, upper, entry = Watched(3000, late=0.5, field=2).draw(rng)
    cause = rng.choice([0, 1, 2, 4], 3000)
    found = common_shape_test(Sample(lower, upper, entry=entry, cause=cause, causes="ABC"))
    assert 100 * found.verdict.p_value == about(100 * found.ratio.p_value, 1999)


def test_a_cause_with_no_shape_of_its_own_still_gets_a_verdict():
    found = common_shape_test(Sample.from_times([1, 2, 4, 7], cause=[1, 1, 1, 2], causes="AB"))
    assert found.ratio is None and 100 * found.verdict.p_value == about(12.5, 1999)


def test_billions_of_failures_go_by_chi_square():
    sample = Sample.from_times([1, 2, 4, 7], cause=[1, 2, 1, 2], causes="AB", count=10**9)
    found = common_shape_test(sample)
    assert found.verdict is found.ratio and found.verdict.reject
