"""The parts of the calibrated test, against regressions and binomial likelihoods."""

import numpy as np
import pytest
from scipy import stats

from core import Sample, constant_rate_test, life_table
from core.failure_rate.calibrated import _two_sided
from core.failure_rate.exact import simulated_plots
from core.failure_rate.shape import _Totals
from core.failure_rate.steady import deviance, period_ends
from core.simulated_rate import SimulatedRate

FAILED = np.array([30, 12, 6, 9, 14])
TABLE = life_table(Sample.from_times([1, 2, 3, 4, 5, 5], [1, 1, 1, 1, 1, 0], count=[*FAILED, 29]))


def test_trend_and_bend_are_the_score_tests_of_a_logistic_regression():
    rate, age = FAILED.sum() / TABLE.at_risk.sum(), np.arange(1.0, 6)
    weights = np.sqrt(TABLE.at_risk * rate * (1 - rate))
    basis, triangle = np.linalg.qr(weights[:, None] * np.c_[age**0, np.log(age), age])
    scores = (FAILED - rate * TABLE.at_risk) / weights @ basis * np.sign(np.diag(triangle))
    found = constant_rate_test(TABLE, replicates=99).statistics
    assert [found["trend"], found["bend"]] == pytest.approx(scores[1:], abs=1e-6)


def test_a_periods_deviance_is_binomial():
    own, given = (stats.binom.logpmf(FAILED, TABLE.at_risk, rate) for rate in (TABLE.rate, 0.2))
    assert deviance(FAILED, TABLE.effective, np.array(0.2)) == pytest.approx(2 * (own - given))


def test_a_two_sided_p_value_doubles_the_smaller_tail():
    assert _two_sided(np.arange(10.0))[[0, 2, 8]] == pytest.approx([0.2, 0.6, 0.4])


def test_a_step_between_two_stretches_is_about_the_z_of_two_proportions():
    seen = np.array([[12 + 6, 9 + 14], [TABLE.at_risk[1:3].sum(), TABLE.at_risk[3:].sum()]])
    z = np.sqrt(stats.chi2_contingency([seen[0], seen[1] - seen[0]], correction=False).statistic)
    assert _Totals(TABLE)._rise([1], [3], [5]) == pytest.approx([z], rel=0.02)


def test_periods_past_the_table_are_as_long_as_its_last():
    assert period_ends(life_table(Sample([0, 2], [2, 7])), 4).tolist() == [2, 7, 12, 17]


def test_the_error_of_a_false_alarm_rate():
    assert SimulatedRate(5, 20).error == pytest.approx(np.sqrt(0.25 * 0.75 / 20))


def test_simulated_plots_scatter_about_the_true_rates():
    plots = simulated_plots(10**6, np.array([0.1, 0.5, 0.2]), 2, np.random.default_rng(1))
    assert plots == pytest.approx(np.tile([0.1, 0.5, 0.2], (2, 1)), abs=0.003)
