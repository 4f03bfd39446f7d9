"""The distances against SciPy, published formulas and plain sums."""

import numpy as np
import pytest
from scipy import integrate, stats

import core
from core.sample import Sample
from tests.chance import about
from tests.samples import mixed

LIVES = np.sort(np.random.default_rng(4).lognormal(3, 0.5, 30))


def statistics(found):
    return [
        each.statistic for each in core.goodness_of_fit(found, replicates=19).distances.values()
    ]


def test_complete_data_give_scipys_statistics():
    found = core.fit(Sample.from_times(LIVES), "exponential")
    law = stats.expon(scale=LIVES.mean())
    given = {"known_params": {"loc": 0}, "statistic": "ad", "n_mc_samples": 9}
    anderson = stats.goodness_of_fit(stats.expon, LIVES, **given).statistic
    assert statistics(found) == pytest.approx(
        [anderson, stats.cramervonmises(LIVES, law.cdf).statistic]
    )


def test_the_p_value_agrees_with_the_published_one_for_the_normal():
    """D'Agostino and Stephens's approximation, as statsmodels has it, uses n − 1 in the spread."""
    from statsmodels.stats.diagnostic import normal_ad

    found = core.goodness_of_fit(core.fit(Sample.from_times(LIVES), "lognormal"), replicates=999)
    wanted = normal_ad(np.log(LIVES))[1]
    assert 100 * found.distances["anderson-darling"].p_value == about(100 * wanted, 999)


@pytest.mark.parametrize("end", [22.0, LIVES[17], np.linspace(45, 10, 30)[np.arange(30) * 7 % 30]])
def test_censored_data_give_the_integral_up_to_the_last_age(end):
    sample = Sample.from_times(np.minimum(LIVES, end), end >= LIVES)
    found = core.fit(sample, "weibull")
    censored = stats.CensoredData.right_censored(sample.lower, ~sample.failed)
    observed = stats.ecdf(censored).cdf
    last = 1 if observed.probabilities[-1] == 1 else 1 - found.survival(sample.last_time)
    steps = 1 - found.survival(np.unique(sample.lower))

    def integral(weight):
        def term(u):
            return (observed.evaluate(found.quantile(u)) - u) ** 2 * weight(u)

        return 30 * integrate.quad(term, 0, last, points=steps, limit=200)[0]

    wanted = [integral(lambda u: 1 / (u * (1 - u))), integral(lambda u: 1)]
    assert statistics(found) == pytest.approx(wanted, rel=1e-6)


def test_discrete_lives_give_the_sums_over_periods():
    sample = core.example_sample("geometric_50")
    lives, k = np.repeat(sample.upper, sample.count), np.arange(1, 90)
    law = stats.geom(1 / lives.mean())
    terms = 50 * ((lives[:, None] <= k).mean(axis=0) - law.cdf(k)) ** 2 * law.pmf(k)
    wanted = [(terms / (law.cdf(k) * law.sf(k))).sum(), terms.sum()]
    assert statistics(core.fit(sample, "geometric")) == pytest.approx(wanted, rel=1e-6)


def test_inspections_give_the_sums_over_those_made():
    sample = Sample([0, 5, 9, 20], [5, 9, 20, np.inf], count=[10, 30, 20, 40])
    found = core.fit(sample, "weibull")
    model = 1 - found.survival([5, 9, 20])
    terms = 100 * ([0.1, 0.4, 0.6] - model) ** 2 * np.diff(model, prepend=0)
    assert statistics(found) == pytest.approx([(terms / (model * (1 - model))).sum(), terms.sum()])


@pytest.mark.parametrize(
    ("sample", "model", "words"),
    [
        (mixed(), "weibull", "late entry"),
        (mixed().replace(entry=0), "weibull", "exact times, or inspections"),
        (Sample.from_times(LIVES), "exponential-2p", "infinite"),
        (Sample.from_times(LIVES[:3]), "weibull", "at least 5 failures"),
    ],
)
def test_where_a_distance_does_not_apply_it_says_why(sample, model, words):
    found = core.goodness_of_fit(core.fit(sample, model), replicates=19)
    anderson = found.distances["anderson-darling"]
    assert np.isnan(anderson.p_value) and words in anderson.obstacle
