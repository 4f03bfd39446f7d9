"""Profile limits on sparse data, against a search of every shape on a fine grid."""

import numpy as np
import pytest
from scipy import optimize, stats

from core import AnalysisError, Plan, Sample, confidence_limits, fit, population, simulate
from tests.samples import INF

CRITICAL = stats.chi2.ppf(0.95, 1)
LAWS = {"weibull": stats.gumbel_l, "lognormal": stats.norm, "loglogistic": stats.logistic}
PLANS = [
    Plan(units=3),
    Plan(design="type-1", units=50, end=50),
    Plan(design="type-2", units=20, failures=2),
    Plan(design="progressive-type-2", units=12, failures=3, scheme="C1"),
    Plan(design="inspection", units=60, times="15, 30, 45", withdrawals="5"),
    Plan(design="inspection-fractions", units=60, times="15, 30, 45", withdrawals="0.1"),
    Plan(design="one-inspection", units=100, times="10, 20, 30, 40, 50"),
    Plan(design="one-inspection", units=12, times="50, 100, 150, 200"),
    Plan(design="field", units=40, end=90),
]


@np.errstate(all="ignore")
def best_loglik(model, sample, time, failed):
    """Over all shapes, given that this share has failed by this time."""
    law, grid = LAWS[model], np.linspace(-14, 12, 261)
    for _ in range(3):
        shape = np.exp(grid)[:, None]
        lower, upper = (
            law.ppf(failed) + shape * np.log(t / time) for t in (sample.lower, sample.upper)
        )
        within = law.logsf(lower) + np.log(-np.expm1(law.logsf(upper) - law.logsf(lower)))
        rows = np.where(sample.exact, law.logpdf(lower) + np.log(shape / sample.lower), within)
        rows -= law.logsf(law.ppf(failed) + shape * np.log(sample.entry / time))
        logliks = np.nan_to_num(rows @ sample.count, nan=-INF, posinf=-INF)
        best = logliks.argmax()
        grid = np.linspace(grid[max(best - 1, 0)], grid[: best + 2][-1], 41)
    return logliks.max()


def check_limits(model, sample):
    found = fit(sample, model)
    limits = confidence_limits(found, ["B1", "B10", "survival(25)"], method="profile")
    for name, each in limits.estimates.items():
        for side, limit in ((-1, each.lower), (1, each.upper)):
            if name.startswith("B"):
                endless = limit in (0, INF)
                point = (
                    each.estimate * np.exp(40.0 * side) if endless else limit,
                    int(name[1:]) / 100,
                )
            else:
                endless = not 1e-9 < limit < 1 - 1e-9
                point = (25, 1 - np.clip(limit, 1e-9, 1 - 1e-9))
            deviance = 2 * (found.loglik - best_loglik(model, sample, *point))
            assert deviance < CRITICAL + 0.005, (name, side, limit)
            assert endless or deviance > CRITICAL - 0.005, (name, side, limit)


@pytest.mark.parametrize("plan", PLANS, ids=lambda plan: plan.label)
@pytest.mark.thorough
def test_every_limit_has_the_right_deviance_on_sparse_samples(plan):
    truth, checked = population("weibull", {"shape": 2, "scale": 190}), 0
    for seed in range(15 if plan.design == "one-inspection" else 6):
        try:
            check_limits(list(LAWS)[seed % 3], simulate(truth, plan, seed=seed))
        except AnalysisError:  # no estimate
            continue
        checked += 1
    assert checked >= 3


def test_a_limit_is_zero_where_a_constant_share_failed_is_acceptable():
    # 1, 2 and 2 of 20 found failed: 10% at every age fits, so B10 may be anything.
    times = [10, 20, 30]
    sample = Sample([0, 0, 0, *times], [*times, INF, INF, INF], count=[1, 2, 2, 19, 18, 18])
    b10 = confidence_limits(fit(sample, "weibull"), ["B10"])["B10"]
    assert (b10.lower, b10.upper) == (0, INF)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_a_limit_that_a_rare_cause_sets_is_not_missed():
    """B1 has a second, lower local limit, where the cause with few failures strikes early."""
    parameters = {"shape[A]": 0.8, "scale[A]": 300, "shape[B]": 3, "scale[B]": 100}
    sample = simulate(population("weibull", parameters), Plan(units=12), seed=5)
    found = fit(sample, "lognormal", causes="separate")
    lower = confidence_limits(found, ["B1"], method="profile")["B1"].lower

    def loss(free):
        """The causes share the hazard by `lower`, which fixes their locations."""
        shares = stats.logistic.cdf([free[0], -free[0]])
        total = 0
        for bit, (share, sigma) in enumerate(zip(shares, np.exp(free[1:]), strict=True)):
            law = stats.lognorm(sigma, scale=lower * np.exp(-sigma * stats.norm.isf(0.99**share)))
            own = sample.cause == 1 << bit
            total -= np.where(own, law.logpdf(sample.lower), law.logsf(sample.lower)) @ sample.count
        return total

    best = min(
        optimize.minimize(loss, [start, 1, -1], method="Nelder-Mead").fun for start in (-3, 3)
    )
    assert 2 * (found.loglik + best) == pytest.approx(CRITICAL, abs=0.01)


def test_an_infinite_mean_has_a_lower_limit():
    sample = Sample.from_times([1, 9, 60, 300, 2000])
    found = fit(sample, "loglogistic")
    mean = confidence_limits(found, ["mean"], method="profile")["mean"]
    assert mean.estimate == mean.upper == INF

    def loss(shape):
        return (
            -stats.fisk(shape, scale=mean.lower / stats.fisk(shape).mean())
            .logpdf(sample.lower)
            .sum()
        )

    best = optimize.minimize_scalar(loss, bounds=(1.001, 5), options={"xatol": 1e-7})
    assert 2 * (found.loglik + best.fun) == pytest.approx(CRITICAL, abs=0.005)


@pytest.mark.parametrize(
    ("causes", "units", "method"),
    [
        (5, 30, "adjusted-profile"),
        (6, 300, "adjusted-profile"),
        (5, 3000, "log-wald"),
        (12, 120, "log-wald"),
    ],
)
def test_many_causes_are_profiled_unless_that_is_slow_or_needless(causes, units, method):
    lives = np.random.default_rng(1).weibull(2, units)
    sample = Sample.from_times(lives, cause=[f"c{unit % causes}" for unit in range(units)])
    assert confidence_limits(fit(sample, "weibull", causes="separate"), ["B10"]).method == method


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize(("seed", "model"), [(3, "weibull"), (7, "lognormal"), (2, "loglogistic")])
def test_with_late_entry_the_limit_allows_that_most_failed_unseen(seed, model):
    rng = np.random.default_rng(seed)
    entry = rng.uniform(0, 60, 14)
    life, end = 100 * np.sqrt((entry / 100) ** 2 + rng.exponential(size=14)), entry + 30
    sample = Sample.from_times(np.minimum(life, end), life < end, entry=entry)
    found = fit(sample, model)
    lower = confidence_limits(found, ["survival(80)"], method="profile")["survival(80)"].lower
    deviance = 2 * (found.loglik - best_loglik(model, sample, 80, 1 - max(lower, 1e-9)))
    assert deviance < CRITICAL + 0.01 and (lower < 1e-9 or deviance > CRITICAL - 0.01)
