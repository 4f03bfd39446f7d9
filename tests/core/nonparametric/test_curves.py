import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats
from statsmodels.duration.survfunc import CumIncidenceRight, SurvfuncRight, survdiff

from core.comparing.log_rank import log_rank
from core.errors import AnalysisError
from core.examples import example_sample
from core.nonparametric import curve
from core.nonparametric.turnbull import turnbull
from core.sample import Sample
from tests.samples import INF, mixed, rows


def tied_data(seed):
    rng = np.random.default_rng(seed)
    time, status = rng.integers(3, 25, 120).astype(float), rng.integers(0, 3, 120)
    return time, status, rng.integers(0, 3, 120)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")  # SciPy's, where the curve is 0 or 1
def test_kaplan_meier_and_its_limits_agree_with_scipy():
    time, status, _ = tied_data(1)
    steps = curve(Sample.from_times(time, status > 0)).survival
    reference = stats.ecdf(stats.CensoredData.right_censored(time, status == 0)).sf
    at = np.array([5.0, 9.5, 20])
    value, se = steps.at(at)
    assert_allclose(value, reference.evaluate(at))
    limits = reference.confidence_interval(method="log-log")
    assert_allclose(
        steps.limits(value, se, 0.025), [limits.low.evaluate(at), limits.high.evaluate(at)]
    )


def test_late_entry_agrees_with_statsmodels():
    time, status, _ = tied_data(2)
    entry = np.floor(time * np.random.default_rng(2).uniform(0, 0.6, 120)) + 0.5
    steps = curve(Sample.from_times(time, status > 0, entry=entry)).survival
    reference = SurvfuncRight(time, status > 0, entry=entry)
    assert_allclose(steps.value, reference.surv_prob)
    assert_allclose(steps.se[:-1], reference.surv_prob_se[:-1])


def test_a_unit_is_not_at_risk_at_its_own_entry_time():
    assert curve(Sample.from_times([4, 6, 9], entry=[0, 0, 4])).survival.value.tolist() == [
        0.5,
        0.25,
        0,
    ]


def test_aalen_johansen_under_ties_agrees_with_statsmodels():
    time, status, _ = tied_data(3)
    found = curve(Sample.from_times(time, status > 0, cause=status, causes=("A", "B")))
    with np.errstate(all="ignore"):
        reference = CumIncidenceRight(time, status)
    at = reference.times[:-1]
    for index, name in enumerate("AB"):
        value, se = found.incidence(name).at(at)
        assert_allclose(value, reference.cinc[index][:-1])
        assert_allclose(se, reference.cinc_se[index][:-1], atol=1e-9)


def test_incidences_with_combinations_and_masking_add_up():
    found = curve(
        Sample.from_times(
            [1, 2, 2, 3, 4], [1, 1, 1, 1, 0], cause=[1, 3, 0, 2, 0], causes=("A", "B")
        )
    )
    assert list(found.outcomes) == ["A", "B", "A+B", "unknown"]
    assert_allclose(
        sum(found.incidence(name).value for name in found.outcomes), 1 - found.survival.value
    )


def test_a_life_table_gets_greenwood_errors_and_no_guess_between_inspections():
    value, se = curve(example_sample("transistors")).survival.at([150, 125, 601])
    assert_allclose([value[0], se[0]], [0.65124181, 0.02489699], rtol=1e-6)
    assert np.isnan(value[1:]).all()


def test_turnbull_is_kaplan_meier_on_exact_data():
    time, status, _ = tied_data(4)
    sample = Sample.from_times(time, status > 0, entry=np.floor(time / 4))
    steps, converged = turnbull(sample)
    assert converged
    assert_allclose(steps.value, curve(sample).survival.value, atol=1e-6)


def test_turnbull_is_isotonic_regression_on_one_inspection_per_unit():
    rng = np.random.default_rng(5)
    seen = np.sort(rng.uniform(0.1, 3, 400))
    failed = rng.exponential(size=400) < seen
    steps = curve(Sample(np.where(failed, 0, seen), np.where(failed, seen, INF))).survival
    assert_allclose(1 - steps.at(seen)[0], optimize.isotonic_regression(failed).x, atol=1e-6)


@pytest.mark.parametrize("seed", range(4))
def test_no_distribution_on_a_fine_grid_beats_turnbull(seed):
    sample = mixed(seed, units=25, whole=True)
    steps, grid = curve(sample).survival, np.arange(0.5, sample.last_time + 1, 0.5)
    inside = np.array(
        [grid == up if low == up else (grid > low) & (grid <= up) for low, up, *_ in rows(sample)]
    )
    entered = grid > sample.entry[:, None]

    def loglik(masses):
        return sample.count @ np.log(inside @ masses / (entered @ masses))

    masses = np.ones(len(grid))
    for _ in range(3000):  # a multiplicative search over every grid point
        masses *= np.sqrt(
            (sample.count / (inside @ masses))
            @ inside
            / ((sample.count / (entered @ masses)) @ entered)
        )
    ours = np.zeros(len(grid))
    ours[np.searchsorted(grid, steps.time)] = -np.diff(np.r_[1, steps.value])
    ours[-1] += steps.value[-1]
    assert loglik(masses) - 1e-6 <= loglik(ours) <= loglik(masses) + 1e-2


def test_an_emptied_risk_set_is_flagged():
    assert "falls to 0" in curve(Sample.from_times([2, 9, 12], entry=[0, 5, 5])).notes[0]


def test_log_rank_agrees_with_statsmodels():
    time, status, group = tied_data(6)
    entry = np.floor(time / 3) + 0.5
    test = log_rank(
        Sample.from_times(time, status > 0, entry=entry, group=group, groups=("a", "b", "c"))
    )
    assert (test.statistic, test.p_value) == pytest.approx(
        survdiff(time, status > 0, group, entry=entry)
    )
    assert test.df == 2


def test_log_rank_says_when_it_does_not_apply():
    with pytest.raises(AnalysisError, match="overlap"):
        log_rank(Sample([0, 2, 1], [4, 5, 3], group=[0, 1, 1], groups=("a", "b")))
    with pytest.raises(AnalysisError, match="no groups"):
        log_rank(example_sample("carriers"))


def test_an_exact_time_at_an_intervals_end_does_not_place_the_others():
    steps = curve(Sample([0, 10, 10], [10, 10, INF], count=[50, 1, 49])).survival
    assert_allclose(steps.at([9, 10])[0], [np.nan, 0.49])


def test_a_stretch_with_nobody_at_risk_is_flagged():
    sample = Sample.from_times([2, 4, 105, 120], [1, 0, 1, 0], entry=[0, 0, 100, 100])
    assert "from age 4 to 100" in curve(sample).notes[0]
