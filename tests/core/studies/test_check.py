"""The coverage check: the whole default procedure, another truth, and the budget."""

import numpy as np
import pandas as pd
import pytest

import core
from core.confidence import Confidence
from core.errors import AnalysisError
from core.intervals.inference import Inference
from core.studies import check
from core.studies.automatic import AUTOMATIC_LIMITS, AutomaticTrial, choices_made
from core.studies.check import other_truths, run_check, trials_for
from core.studies.scoring import Trial
from tests.chance import about


def pumps(model, names, methods, truth=None):
    fitted = core.fit(core.example_sample("pumps"), model)
    true = other_truths(fitted)[truth] if truth else None
    return trials_for(Inference(fitted, names, replicates=99), methods, Confidence(), true)


def test_automatic_covers_small_lognormal_samples_where_a_weibull_does_not():
    truth = core.population("lognormal", {"mu": 4.4, "sigma": 0.6})
    weibull = core.population("weibull", {"shape": 1, "scale": 1}).model
    asked = truth, core.Plan(design="complete", units=20).build(), ["B1"]
    trials = [
        AutomaticTrial(*asked, [AUTOMATIC_LIMITS], Confidence(), 199),
        Trial(*asked, ["pivotal"], Confidence(), 199, weibull),
    ]
    *_, done = run_check(trials, 200, 1, bounded=False)
    automatic, assumed = (each.coverage()["Coverage %"].item() for each in done.scores)
    assert automatic == about(96, 200) and assumed < 60
    assert choices_made(done.scores[0].runs).keys() >= {"Weibull", "Lognormal"}


def test_automatic_comes_first_and_a_parameter_is_left_to_the_methods():
    first, *others = pumps("auto", ["shape", "B10"], ["profile", "bca", "chi-square", "wald"])
    assert (first.methods, first.quantities) == ([AUTOMATIC_LIMITS], ["B10"])
    assert [each.methods for each in others] == [["profile"], ["wald"], ["bca"]]
    assert others[0].quantities == ["shape", "B10"]


def test_under_another_truth_the_model_in_use_is_still_the_one_fitted():
    (trial,) = pumps("weibull", ["shape", "B10"], ["wald"], "gamma")
    assert (trial.population.model.label, trial.model.label) == ("Gamma", "Weibull")
    assert trial.quantities == ["B10"]
    with pytest.raises(AnalysisError, match="no true value"):
        pumps("weibull", ["shape"], ["wald"], "gamma")


def test_a_budget_cuts_the_slow_methods_short_and_the_kept_batches_outlast_it(monkeypatch):
    monkeypatch.setattr(check, "FOR_THE_OTHERS", 0.5)
    trials = pumps("weibull", ["B10"], ["wald", "percentile"])
    *steps, first = run_check(trials, 300, 1)
    quick, slow = map(sum, first.batches)
    assert quick == 300 and 0 < slow < 200
    assert len(steps[0].scores) == 1 and np.all(np.diff([each.done for each in steps]) >= 0)
    assert list(run_check(trials, 300, 1))[-1].batches == first.batches

    monkeypatch.setattr(check, "FOR_THE_OTHERS", 0.01)
    *_, again = run_check(trials, 300, 1, kept=first.batches)
    for then, now in zip(first.scores, again.scores, strict=True):
        pd.testing.assert_frame_equal(then.coverage(), now.coverage())
