"""Forecasts against sums that are written out unit by unit, and against simulated futures."""

import numpy as np
import pytest
from scipy import stats
from scipy.integrate import quad

import core
from core import AnalysisError, Sample, forecast_failures
from core.distributions import DISTRIBUTIONS
from core.forecast.laws import Resampling, model_law, normal_law
from core.forecast.lots import compare_lots
from core.triangle import Convention, Triangle
from tests.chance import ERRORS
from tests.core.reading.tables import reading

QUICK = {"replicates": 39}
PUMPS = core.example_sample("pumps")
AGES = PUMPS.lower[~PUMPS.failed]
TRIANGLE = "month,shipped,Feb,Mar,Apr,May / Jan,900,4,9,7,12 / Feb,1100,,6,5,11 / Apr,800,,,,3"


def plain_sum(fit, ages, horizon, count=1):
    return np.sum(count * (1 - fit.survival(ages + horizon) / fit.survival(ages)))


@pytest.mark.parametrize("model", DISTRIBUTIONS)
def test_every_model_gives_the_sum_of_its_chances(model):
    rng = np.random.default_rng(3)
    life = np.ceil(
        np.where(rng.random(300) < 0.3, 2 + 5 * rng.weibull(2, 300), 60 * rng.weibull(4, 300))
    )
    if model in ("weibull-3p", "generalized-gamma"):
        life = np.ceil(5 + 30 * rng.weibull(2, 300))
    end = rng.choice([15.0, 30.0, 45.0], 300)
    sample = Sample.from_times(np.minimum(life, end), life <= end)
    fit = core.fit(sample, model)
    with pytest.MonkeyPatch.context() as patch:  # the test of fit is slow, and has its own tests
        patch.setattr("core.goodness.verdict.why_untestable", lambda fit: "Not here.")
        found = forecast_failures(sample, model, horizon=10, periods=5, replicates=19)
    wanted = [plain_sum(fit, end[life > end], horizon) for horizon in (2, 4, 6, 8, 10)]
    assert [each.estimate for each in found.so_far] == pytest.approx(wanted, rel=1e-9)
    assert sum(each.estimate for each in found.periods) == pytest.approx(wanted[-1])
    assert found.total.lower <= wanted[-1] <= found.total.upper <= np.sum(life > end)


def test_a_rate_of_use_a_warranty_and_shipments():
    fit = core.fit(PUMPS, "weibull")
    asked = {"periods": 3, "rate": 4000, "warranty": 10_000, "shipments": (50, 0, 20), "cost": 7}
    found = forecast_failures(PUMPS, "weibull", **asked, **QUICK)
    young = AGES[AGES < 10_000]
    new = 50 * (1 - fit.survival(10_000)) + 20 * (1 - fit.survival(4000))
    assert found.total.estimate == pytest.approx(plain_sum(fit, young, 10_000 - young) + new)
    assert (found.running, found.shipped, found.use) == (len(young), 70, (4000, 8000, 12_000))
    assert vars(found.cost) == {name: 7 * value for name, value in vars(found.total).items()}
    assert forecast_failures(PUMPS, "weibull", horizon=10, rate=4, **QUICK).use == (4, 8, 10)


def test_the_limits_allow_for_the_estimate():
    """With a steady rate and a rare failure, the count to come is nearly negative binomial."""
    times = np.r_[np.linspace(0.01, 0.99, 30), 1]
    sample = Sample.from_times(times, times < 1, count=[1] * 30 + [100_000])
    found = forecast_failures(sample, "exponential", horizon=10, service_level=0.9)
    wanted = stats.nbinom.ppf([0.025, 0.975, 0.9], 30.5, 1 / 11)
    assert [found.total.lower, found.total.upper, found.spares] == pytest.approx(wanted, rel=0.06)
    assert found.total.upper > stats.poisson.ppf(0.9999, found.total.estimate)


def test_the_limits_cover_simulated_futures():
    rng, covered = np.random.default_rng(1), []
    end = np.linspace(0.2, 1, 10).repeat(40)
    for seed in range(80):
        life = 2.8 * rng.weibull(2, len(end))
        sample = Sample.from_times(np.minimum(life, end), life < end)
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr("core.goodness.verdict.why_untestable", lambda fit: "Not here.")
            total = forecast_failures(
                sample, "weibull", horizon=0.5, periods=1, replicates=199, seed=seed
            ).total
        ages = end[life >= end]
        chances = -np.expm1((ages / 2.8) ** 2 - ((ages + 0.5) / 2.8) ** 2)
        futures = (rng.random((200, len(ages))) < chances).sum(axis=1)
        covered.append(np.mean((total.lower <= futures) & (futures <= total.upper)))
    error = np.std(covered) / len(covered) ** 0.5
    assert np.mean(covered) == pytest.approx(0.955, abs=ERRORS * error)


def test_normal_draws_agree_with_refits_on_many_failures():
    rng = np.random.default_rng(1)
    life = 20 * rng.weibull(2, 75_000)
    sample = Sample.from_times(np.minimum(life, 1), life < 1)
    fit, resampling = core.fit(sample, "weibull"), Resampling(1999)
    laws = model_law(fit, core.infer_design(sample), resampling), normal_law(fit, resampling)
    spreads = [np.log(law.hazard(np.array([3.0]), np.arange(1, 1999))).std() for law in laws]
    assert laws[0].refitted and spreads[1] == pytest.approx(spreads[0], rel=0.06)


def test_many_different_ages_are_merged_without_loss():
    rng = np.random.default_rng(1)
    life, end = 5 * rng.weibull(2, 20_000), rng.random(20_000)
    sample = Sample.from_times(np.minimum(life, end), life < end)
    ages, fit = end[life >= end], core.fit(sample, "weibull")
    found = forecast_failures(sample, "weibull", horizon=0.5, warranty=0.9, **QUICK)
    young = ages[ages < 0.9]
    wanted = plain_sum(fit, young, np.minimum(0.5, 0.9 - young))
    assert found.total.estimate == pytest.approx(wanted, rel=1e-6)


def test_causes_are_the_integrals_of_their_own_hazards():
    found = forecast_failures(PUMPS, "weibull", causes="separate", horizon=5000, **QUICK)
    fit = found.grounds.fit
    shape, scale = fit.parameters["shape[bearing]"], fit.parameters["scale[bearing]"]

    def density(t):
        return shape / scale * (t / scale) ** (shape - 1) * fit.survival(t)

    wanted = sum(quad(density, age, age + 5000)[0] / fit.survival(age) for age in AGES)
    assert found.causes["bearing"].total.estimate == pytest.approx(wanted, rel=1e-5)
    pooled = forecast_failures(PUMPS, "weibull", horizon=5000, **QUICK)
    for each in (found, pooled):
        totals = [cause.total.estimate for cause in each.causes.values()]
        assert sum(totals) == pytest.approx(each.total.estimate)
    one = pooled.grounds.fit

    def shared(t):
        return one.density(t) * density(t) / fit.density(t)

    wanted = sum(quad(shared, age, age + 5000)[0] / one.survival(age) for age in AGES)
    assert pooled.causes["bearing"].total.estimate == pytest.approx(wanted, rel=1e-3)


def test_wear_out_that_a_pooled_fit_hides_is_warned_of_and_within_the_causes_limits():
    rng = np.random.default_rng(1)
    lives, end = np.array([1200 * rng.weibull(0.8, 600), 170 * rng.weibull(4, 600)]), 100
    first = lives.min(axis=0)
    sample = Sample.from_times(
        np.minimum(first, end), first < end, cause=1 << lives.argmin(axis=0), causes=["a", "b"]
    )
    pooled, apart = (
        forecast_failures(sample, "weibull", causes=causes, horizon=60, **QUICK)
        for causes in ("pooled", "separate")
    )
    assert f"forecasts {apart.total.estimate:.0f}. Consider" in " ".join(pooled.warnings)
    assert pooled.total.upper < apart.causes["b"].total.estimate < pooled.causes["b"].total.upper


def test_late_entry_and_inspections_count_from_the_last_look():
    sample = Sample(
        [2, 4, 4, 6, 8], [4, 6, np.inf, 8, np.inf], entry=[2, 0, 2, 2, 0], count=[5, 9, 60, 8, 40]
    )
    found = forecast_failures(sample, "weibull", horizon=2, **QUICK)
    wanted = plain_sum(core.fit(sample, "weibull"), np.array([4, 8]), 2, np.array([60, 40]))
    assert found.total.estimate == pytest.approx(wanted)


def test_automatic_spans_the_limits_of_its_rivals():
    sample = PUMPS.replace(cause=0, causes=())
    found = forecast_failures(sample, horizon=8000, **QUICK)
    fit = found.grounds.fit
    names = [each.model.distributions[0].name for each in (fit, *fit.rivals)]
    alone = [forecast_failures(sample, name, horizon=8000, **QUICK).total for name in names]
    assert len(names) > 1 and found.total.estimate == alone[0].estimate
    assert found.total.lower == min(each.lower for each in alone)
    assert found.total.upper == max(each.upper for each in alone)


def test_where_no_model_fits_the_rates_seen_are_used():
    rates = np.array([0.02, 0.002, 0.002, 0.03, 0.002, 0.002, 0.04, 0.002])
    at_risk = 20_000 * np.r_[1, np.cumprod(1 - rates)[:-1]]
    cells = np.round(at_risk * rates).astype(int).astype(str)
    lots = [f"{lot},20000,{','.join(cells[: 9 - lot])}" for lot in range(1, 9)]
    sample = reading(" / ".join(["month,sold,M1,M2,M3,M4,M5,M6,M7,M8", *lots])).sample
    found = forecast_failures(sample, periods=1, warranty=8, back_test=0)
    assert found.grounds.model_free and found.grounds.departures[0] in found.warnings
    wanted = (at_risk * rates)[1:].sum()
    assert found.total.estimate == pytest.approx(wanted, rel=1e-3)
    assert 0.9 * wanted < found.total.lower < wanted < found.total.upper < 1.1 * wanted
    named = forecast_failures(sample, "weibull", periods=1, back_test=0)
    assert "does not fit" in named.warnings[0]


@pytest.mark.parametrize(("ages", "lead"), [("interval", 0), ("exact", 0), ("spread", 0.5)])
def test_a_triangle_by_period_with_further_shipments(ages, lead):
    sample = reading(TRIANGLE, ages=ages).sample
    fit = core.fit(sample, "weibull")
    found = forecast_failures(sample, "weibull", periods=2, shipments=500, **QUICK)
    age, left = np.array([4, 3, 1]) + lead, np.array([868, 1078, 797])
    new = 500 * (1 - fit.survival(np.array([1, 2]) + lead))
    wanted = [plain_sum(fit, age, 1, left) + new[0], plain_sum(fit, age, 2, left) + new.sum()]
    assert [each.estimate for each in found.so_far] == pytest.approx(wanted)
    other = reading(TRIANGLE, ages="exact").sample
    exact = forecast_failures(other, "weibull", periods=2, shipments=500, **QUICK)
    assert found.conventions["exact"] == pytest.approx(exact.total.estimate)
    assert any("hangs on the age convention" in each for each in found.warnings)


def test_returns_past_the_ages_on_record_count_only_if_asked_for():
    table = "month,sold,M1,M2 / 1,900,6,9 / 2,900,7,5 / 3,900,5,8 / 4,900,6,"
    sample = reading(table).sample
    survival = core.fit(sample, "weibull").survival(np.arange(6.0))
    found = forecast_failures(sample, "weibull", periods=1, **QUICK)
    assert found.total.estimate == pytest.approx(894 * (1 - survival[2] / survival[1]))
    older = np.array([887, 888, 885]) @ -np.diff(survival)[2:] / survival[2]
    longer = forecast_failures(sample, "weibull", periods=1, warranty=9, **QUICK)
    assert longer.total.estimate == pytest.approx(found.total.estimate + older)


def test_a_back_test_is_the_forecast_from_the_earlier_table():
    test = forecast_failures(reading(TRIANGLE).sample, "weibull", back_test=2, **QUICK).back_test
    earlier = reading("month,shipped,Feb,Mar / Jan,900,4,9 / Feb,1100,,6").sample
    then = forecast_failures(earlier, "weibull", periods=2, shipments=(0, 800), **QUICK)
    assert test.happened == (12, 26)
    assert test.counts.total.estimate == pytest.approx(then.total.estimate)


def test_a_back_test_that_misses_is_warned_of():
    sample = reading(TRIANGLE.replace(",12 ", ",90 ")).sample
    found = forecast_failures(sample, "weibull", back_test=1, **QUICK)
    assert not found.back_test.held and any("back-test missed" in w for w in found.warnings)


def test_data_with_no_calendar_are_cut_by_age():
    life = 100 * np.random.default_rng(1).weibull(2, 200)
    sample, cut = (Sample.from_times(np.minimum(life, end), life < end) for end in (80, 60))
    test = forecast_failures(sample, "weibull", rate=10, back_test=2, **QUICK).back_test
    assert test.happened == tuple(np.histogram(life, [60, 70, 80])[0])
    wanted = plain_sum(core.fit(cut, "weibull"), np.array([60]), 20, np.sum(life > 60))
    assert test.counts.total.estimate == pytest.approx(wanted)


def lots_of(returns, shipped):
    lots, steps = np.shape(returns)
    every = np.full(lots, steps)
    names, convention = tuple(map(str, range(lots))), Convention("interval", False)
    return compare_lots(
        Triangle(names, np.array(shipped), np.array(returns), every, 0 * every, convention)
    )


def test_lots_of_one_age_get_binomial_tests_with_holms_correction():
    lots = lots_of([[30], [22], [8]], [1000, 1000, 2000])
    tails = stats.binom.sf([29, 21], 60, 0.25)
    assert [lot.p_value for lot in lots[:2]] == pytest.approx([3 * tails[0], 2 * tails[1]])
    assert [lot.flagged for lot in lots] == [True, False, False] and lots[0].expected == 10


def test_lots_that_are_alike_are_seldom_flagged():
    rng = np.random.default_rng(1)
    alarms = [
        any(lot.flagged for lot in lots_of(rng.binomial(5000, 0.02, (8, 3)), [5000] * 8))
        for _ in range(1000)
    ]
    assert 0.015 < np.mean(alarms) < 0.05 + ERRORS * (0.05 * 0.95 / 1000) ** 0.5


def test_a_long_horizon_is_warned_of():
    near, far = (forecast_failures(PUMPS, "weibull", horizon=h, **QUICK) for h in (2000, 40_000))
    assert not any("tail" in each or "counted once" in each for each in near.warnings)
    assert "model's tail" in far.warnings[0] and "counted once" in far.warnings[1]


@pytest.mark.parametrize(
    ("sample", "asked", "said"),
    [
        (Sample.from_times([1, 2, 3]), {}, "No unit is still running"),
        (Sample.from_times([1, 2, 3], False), {}, "No unit has failed"),
        (PUMPS, {"warranty": 5}, "passed the warranty limit of 5"),
        (PUMPS, {"horizon": -1}, "horizon cannot be -1"),
        (PUMPS, {"horizon": float("nan")}, "horizon cannot be nan"),
        (PUMPS, {"periods": 0}, "periods cannot be 0"),
        (PUMPS, {"periods": 5000}, "over the limit"),
        (PUMPS, {"horizon": 1, "periods": 1, "rate": 1}, "at most two"),
        (PUMPS, {"shipments": (1.5,)}, "whole number"),
        (PUMPS, {"periods": 1, "shipments": (1, 2)}, "one for each period"),
        (PUMPS, {"service_level": 1}, "service level"),
        (PUMPS, {"cost": 0}, "cost per failure"),
        (PUMPS, {"replicates": 3}, "19 or more"),
        (PUMPS, {"rate": 9000, "back_test": 3, **QUICK}, "nothing to fit"),
        (reading(TRIANGLE).sample, {"rate": 2}, "no rate of use"),
        (reading(TRIANGLE).sample, {"back_test": 4, **QUICK}, "Hide fewer"),
    ],
)
def test_what_cannot_be_forecast_is_refused(sample, asked, said):
    with pytest.raises(AnalysisError, match=said):
        forecast_failures(sample, "weibull", **asked)


def test_limits_from_a_richer_model_that_automatic_moved_to_are_doubted():
    boards = core.example_sample("flawed_boards")
    doubted = [
        any("Allow a margin" in text for text in forecast_failures(each, **QUICK).warnings)
        for each in (boards, PUMPS)
    ]
    assert doubted == [True, False]
