"""Far corners of the parameters, which the searches for limits do visit."""

import numpy as np
import pytest
from scipy import special, stats

from core import population
from core.distributions import DISTRIBUTIONS
from core.distributions.numerics import mean_life


@np.errstate(all="ignore")
def test_a_gamma_with_a_tiny_shape_and_a_huge_scale_is_a_power_law():
    gamma, linked = DISTRIBUTIONS["gamma"], np.array([np.log(1e-3), 2000])
    failed = np.exp(1e-3 * (np.log(7) - 2000)) / special.gamma(1.001)
    assert gamma.log_survival(np.array([7.0]), *linked) == pytest.approx(np.log1p(-failed))
    assert gamma.life(np.array([-np.log1p(-failed)]), *linked) == pytest.approx(7)


@pytest.mark.parametrize("shape", [-0.5, 0.7, 3.0])
def test_the_type_3_weibull_far_out_is_the_sum_of_its_rates(shape):
    periods = np.arange(1.0, 2001)
    found = population("discrete-weibull-3", {"eta": 1e-9, "shape": shape})
    wanted = np.cumsum(1e-9 * periods**shape)[[300, 1999]]
    assert found.cumulative_hazard([301, 2000]) == pytest.approx(wanted, rel=1e-12, abs=0)


def test_the_negative_binomial_over_many_early_periods():
    periods, found = np.arange(1, 40), population("negative-binomial", {"p": 0.3, "shape": 2.5})
    assert found.survival(periods) == pytest.approx(stats.nbinom.sf(periods - 1, 2.5, 0.3))


def test_the_s_distribution_where_failure_is_nearly_sure():
    found = population("s-distribution", {"p": 0.9999, "alpha": 0.01})
    assert 1 - found.hazard([1, 3]) == pytest.approx(1 - 0.9999 * (1 - 0.01 ** np.array([1, 3])))


def test_an_integrated_mean_includes_a_heavy_tail():
    area = mean_life(lambda t: -1.05 * np.log1p(t), lambda h: np.expm1(h / 1.05), discrete=False)
    assert area == pytest.approx(20, rel=1e-4)
