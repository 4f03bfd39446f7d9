"""False alarms, power, what cannot be tested, and what is said of a misfit."""

import numpy as np
import pytest

import core
from core.comparing.groups import compare_groups
from core.goodness import verdict
from core.goodness.diagnosis import diagnose
from core.goodness.refits import FullRefits, ScoringRefits
from core.goodness.verdict import assess_fit, is_rejected
from core.modelling import rate_trend
from core.sample import Sample
from tests.chance import about
from tests.core.goodness.lives import LIVES, misfitting, until
from tests.samples import mixed, rescaled

INF = np.inf


def test_false_alarms_keep_the_level_with_few_replicates():
    rng, alarms = np.random.default_rng(0), 0
    for seed in range(400):
        end = rng.uniform(0, 2, 40)
        found = core.fit(until(end, rng.weibull(2, 40)), "weibull")
        alarms += is_rejected(found, replicates=19, seed=seed)
    assert alarms / 4 == about(5, 400)


@pytest.mark.parametrize("kind", LIVES)
def test_the_four_misfits_are_found_with_few_replicates(kind):
    fits = [core.fit(misfitting(kind, seed), "weibull") for seed in range(20)]
    assert sum(is_rejected(each, replicates=39) for each in fits) >= 18


@pytest.mark.parametrize(
    ("kind", "pattern", "model", "words"),
    [
        ("mixture", "two kinds", "weibull-mixture", "some weak units"),
        ("limited", "levels off", "weibull-limited", "only some of the units can fail"),
        ("threshold", "late start", "weibull-3p", "before which nothing fails"),
    ],
)
def test_a_misfit_says_where_why_and_what_fits(kind, pattern, model, words):
    sample = misfitting(kind)
    found = core.fit(sample, "weibull")
    limits = core.confidence_limits(found, ["shape"], method="wald")
    told, where = limits.goodness, limits.goodness.departure
    assert limits.warnings[0] == told.summary and words in told.summary
    assert (where.pattern, told.alternative.model) == (pattern, model)
    assert where.observed == pytest.approx(np.mean(sample.upper <= where.age))
    assert where.modelled == pytest.approx(1 - found.survival(where.age))
    assert rate_trend(found, limits) is None
    assert assess_fit(core.fit(sample, model)).verdict == "passes"


def test_a_model_that_passes_speaks_of_the_failure_rate_and_of_how_little_is_shown():
    found = core.fit(Sample.from_times(np.arange(10, 22)), "weibull")
    limits = core.confidence_limits(found, ["shape"])
    assert rate_trend(found, limits) == "rises"
    assert "12 failures can show only a gross one" in limits.goodness.summary


def test_causes_with_unlike_shapes_reject_a_common_one():
    lives = np.random.default_rng(1).weibull([[0.7], [4]], (2, 150))
    sample = Sample.from_times(lives.min(axis=0), cause=1 + lives.argmin(axis=0), causes="AB")
    told = diagnose(core.fit(sample, "weibull", causes="common-shape"))
    where = told.departure
    early = sample.cause[sample.upper <= where.age]
    assert told.rejected and told.alternative.causes == "separate"
    assert where.observed == pytest.approx(np.mean(early == 1 + "AB".index(where.cause)))
    assert where.modelled == pytest.approx(sample.failures_from(where.cause) / 150)


@np.errstate(all="ignore")
def test_scoring_steps_leave_the_scores_as_spread_as_full_refits_do():
    lives = np.ceil(5 * np.random.default_rng(1).weibull([[0.8], [2]], (2, 400)) + [[0], [0.01]])
    upper, cause = lives.min(axis=0), 1 + lives.argmin(axis=0)
    sample = Sample(
        np.minimum(upper - 1, 6), np.where(upper > 6, INF, upper), cause=cause, causes="AB"
    )
    found, design = core.fit(sample, "weibull", causes="separate"), core.infer_design(sample)
    kinds = (FullRefits, ScoringRefits)
    full, quick = (kind(found, design, np.random.default_rng(0)).scores(299) for kind in kinds)
    spreads = [np.linalg.eigvalsh(np.cov(each[:, :5].T)) ** 0.5 for each in (full, quick)]
    assert spreads[1] == pytest.approx(spreads[0], rel=3 / 299**0.5)


def test_whole_hours_are_detected_in_very_many_units_but_do_not_matter():
    lives = 100 * np.random.default_rng(0).weibull(1.2, 200_000)
    found = core.fit(Sample.from_times(np.ceil(lives)), "weibull")
    limits = core.confidence_limits(found, ["shape"], method="wald")
    assert limits.goodness.verdict == "negligible" and limits.goodness.p_value <= 0.05
    assert "rounded to 1," in limits.goodness.summary and not is_rejected(found)
    assert not [each for each in limits.warnings if "does not fit" in each]
    assert rate_trend(found, limits) is None


def test_coarse_rounding_matters_and_a_discrete_model_is_offered():
    lives = np.random.default_rng(0).geometric(0.3, 3000)
    told = diagnose(core.fit(Sample.from_times(lives), "weibull"))
    assert told.rejected and told.departure.pattern == "rounding"
    assert told.alternative.model == "geometric"


def test_a_few_weak_units_among_very_many_matter():
    rng = np.random.default_rng(0)
    lives = np.r_[1000 * rng.weibull(3, 100_000), 30 * rng.weibull(1, 200)]
    assert is_rejected(core.fit(Sample.from_times(lives), "weibull"))


@pytest.mark.parametrize(
    ("sample", "model", "words"),
    [
        (until(9, np.array([2.0, 3, 5, 8, 20, 30])), "weibull", "at least 5 failures"),
        (Sample([0, 5, 9], [5, 9, INF], count=[20, 30, 50]), "weibull", "no more separate counts"),
        (Sample([0, 5], [5, INF], count=[20, 30]), "exponential", "no more separate counts"),
        (Sample([1, 2, 2], [1, 2, INF], count=[9, 20, 30]), "discrete-weibull-1", "no more sep"),
    ],
)
def test_what_cannot_be_tested_is_said_so(sample, model, words):
    told = diagnose(core.fit(sample, model))
    assert told.verdict == "untested" and np.isnan(told.p_value) and words in told.summary


def test_empty_inspections_after_the_last_failure_count_against_the_model():
    sample = Sample([0, 5, 100], [5, 10, INF], count=[20, 30, 50])
    assert is_rejected(core.fit(sample, "weibull"))


def test_the_p_value_is_free_of_the_time_unit_and_follows_the_seed():
    sample = core.example_sample("pumps")
    p_values = [
        assess_fit(core.fit(rescaled(sample, factor), "weibull"), seed=seed).p_value
        for factor, seed in ((1, 1), (1024, 1), (1, 2))
    ]
    assert p_values[0] == p_values[1] != p_values[2]


def test_a_sample_and_model_are_tested_once(monkeypatch):
    sample, calls, test = misfitting("threshold"), [], verdict.tilt_test
    monkeypatch.setattr(verdict, "tilt_test", lambda *given: calls.append(1) or test(*given))
    for _ in range(3):
        assess_fit(core.fit(sample, "lognormal"))
    assert len(calls) == 1


def test_too_few_replicates_are_refused():
    with pytest.raises(core.AnalysisError, match="19 or more"):
        is_rejected(core.fit(mixed(), "weibull"), replicates=10)


def test_groups_are_tested_apart_so_that_a_difference_is_no_misfit():
    rng = np.random.default_rng(3)
    lives = np.r_[50 * rng.weibull(4, 80), 900 * rng.weibull(4, 80), LIVES["mixture"](rng, 80)]
    sample = Sample.from_times(lives, group=np.repeat(list("abc"), 80))
    assert list(compare_groups(sample, "weibull").misfits) == ["c"]
