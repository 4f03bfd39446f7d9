import math

import numpy as np
import pytest
from scipy import stats

from benchmarks.groups import CROSSING, Watched, grouped, weibull
from core import AnalysisError, Estimate, Sample, compare_groups, example_sample, fit
from core.comparing.ratios import ratio_of


def drawn(*groups, seed=1):
    return grouped(groups, np.random.default_rng(seed))


def test_limits_that_are_even_on_the_log_scale_give_the_delta_methods():
    def life(estimate, error):
        return Estimate(estimate, estimate * error, *(estimate * np.exp([-2 * error, 2 * error])))

    found = ratio_of(life(30, 0.3), life(10, 0.4))
    assert vars(found) == pytest.approx(vars(life(3, 0.5)))


def test_an_unbounded_life_leaves_the_ratio_unbounded_on_that_side_alone():
    found = ratio_of(Estimate(8, 1, 4, math.inf), Estimate(2, 1, 1, 2))
    assert (found.lower, found.upper) == (pytest.approx(2), math.inf)
    assert ratio_of(Estimate(2, 1, 2, 4), Estimate(2, 1, -1, 2)).upper == math.inf
    assert math.isnan(ratio_of(Estimate(-1, 1, -2, 4), Estimate(2, 1, 1, 3)).estimate)


@pytest.mark.parametrize(("groups", "tail"), [(2, 0.025), (3, 0.025 / 3)])
def test_exponential_ratios_are_close_to_the_exact_f_limits(groups, tail):
    sample = drawn(*(Watched(8 + 6 * k, weibull(1, 1 + k)) for k in range(groups)))
    found = compare_groups(sample, "exponential", b_lives=[10, 50], replicates=19)
    for pair in found.pairs:
        first, second = (found.samples[name] for name in (pair.first, pair.second))
        ratio = first.lower.mean() / second.lower.mean()
        exact = ratio / stats.f.ppf([1 - tail, tail], 2 * first.units, 2 * second.units)
        for each in pair.ratios.values():
            assert each.estimate == pytest.approx(ratio) and ratio > 1
            assert [each.lower, each.upper] == pytest.approx(exact, rel=0.04)


def test_the_verdict_does_not_depend_on_the_model():
    sample = example_sample("pumps")
    first, second = (compare_groups(sample, model) for model in ("weibull", "exponential"))
    assert first.verdict == second.verdict
    assert first.tests["likelihood-ratio"] != second.tests["likelihood-ratio"]


def test_automatic_judges_the_groups_apart():
    sample = drawn(Watched(80, weibull(5)), Watched(30, weibull(5, 2)), Watched(9, weibull(5, 5)))
    assert compare_groups(sample, replicates=19).model == "weibull"
    assert fit(sample).model.distributions[0].name != "weibull"


def test_automatics_limits_are_the_outermost_of_the_models_that_a_group_allows():
    sample = drawn(Watched(12), Watched(400, weibull(2, 2)))
    found = compare_groups(sample, replicates=19)
    named = {
        model: compare_groups(sample, model, replicates=19)
        for model in ("weibull", "lognormal", "loglogistic", "gamma")
    }
    small = [each.lives["g0"]["B10"] for each in named.values()]
    assert found.lives["g0"]["B10"].lower == pytest.approx(min(each.lower for each in small))
    assert found.lives["g0"]["B10"].upper == pytest.approx(max(each.upper for each in small))
    assert "Lognormal" not in found.lives["g1"].allowance.models
    own, wide = (each.pairs[0].ratios["B10"] for each in (named["weibull"], found))
    assert wide.estimate == own.estimate and wide.upper / wide.lower > own.upper / own.lower


def test_a_group_with_no_failures_is_tested_but_has_no_ratio():
    found = compare_groups(drawn(Watched(12), Watched(10, weibull(2, 1000), end=2)))
    (pair,) = found.pairs
    assert found.verdict.reject and pair.differ and math.isnan(pair.ratios["B10"].estimate)
    assert any("g1" in text and "no unit has failed" in text for text in found.warnings)


def test_groups_too_small_to_show_anything_are_said_to_be():
    sample = Sample.from_times([1, 2, 30, 40], group=list("aabb"))
    assert any("for any outcome" in text for text in compare_groups(sample).warnings)
    assert not compare_groups(example_sample("pumps")).warnings


def test_crossing_is_pointed_out_and_shows_in_the_ratios():
    found = compare_groups(drawn(*CROSSING), "weibull", b_lives=[10, 90])
    ratios = found.pairs[0].ratios
    assert found.verdict.reject and any("rates cross" in note for note in found.notes)
    assert ratios["B10"].lower > 1 > ratios["B90"].upper


def test_a_group_that_the_model_does_not_fit_is_named():
    found = compare_groups(drawn(Watched(60, weibull(1)), Watched(60, weibull(4))), "exponential")
    assert list(found.misfits) == ["g1"]
    assert found.warnings[0].startswith("Group g1: Exponential does not fit")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"model": "wiebull"}, "no model 'wiebull'"),
        ({"seed": -1}, "seed of 0 or more"),
        ({"replicates": 5}, "19 or more"),
        ({"level": 95}, "level cannot be 95"),
        ({"b_lives": [100]}, "B100"),
        ({"b_lives": []}, "at least one"),
    ],
)
def test_bad_options_are_explained(options, message):
    with pytest.raises(AnalysisError, match=message):
        compare_groups(example_sample("pumps"), **options)
