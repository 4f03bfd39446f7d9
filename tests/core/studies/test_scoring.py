"""Verdicts on simulated intervals whose misses are counted out beforehand."""

import numpy as np
import pandas as pd
import pytest

from core import Plan, population
from core.intervals.evidence import Confidence
from core.significance import monte_carlo_error
from core.studies import scoring
from core.studies.independence import NOT_COMPUTABLE, REJECTED, IndependenceStudy, liberal_tests
from core.studies.study import StudyResult

TRIAL = scoring.Trial(
    population("exponential", {"scale": 1}),
    Plan().build(),
    ["scale"],
    ["percentile"],
    Confidence(),
    99,
)


def scored(samples, too_high, too_low):
    limits = np.repeat(
        [[2, 3], [0, 0.5], [0, 3]], [too_high, too_low, samples - too_high - too_low], axis=0
    )
    runs = {"limits": limits[:, None, :, None] * 1.0, "estimate": np.ones((samples, 1))}
    return scoring.Scores(TRIAL, runs).coverage().iloc[0]


@pytest.mark.parametrize(
    ("samples", "too_high", "too_low", "verdict"),
    [
        (10_000, 300, 300, scoring.KEEPS),  # off by a fifth of the error rate
        (10_000, 301, 300, scoring.UNDER),
        (10_000, 200, 199, scoring.OVER),
        (10_000, 399, 101, scoring.KEEPS),
        (10_000, 401, 99, scoring.LOPSIDED),
        (300, 14, 1, scoring.KEEPS),  # 2.5 errors above a tail are 14.3 of 300
        (300, 15, 0, scoring.LOPSIDED),
        (300, 13, 12, scoring.UNDER),
        (240, 6, 6, scoring.UNSURE),
        (245, 6, 6, scoring.KEEPS),
    ],
)
def test_verdicts(samples, too_high, too_low, verdict):
    assert scored(samples, too_high, too_low)["Verdict"] == verdict


def test_the_monte_carlo_error_is_that_of_a_proportion():
    row = scored(400, 30, 10)
    assert row[["Coverage %", "Monte Carlo error", "Truth below %"]].tolist() == [90, 1.5, 7.5]


def test_a_few_samples_without_a_miss_are_no_certainty():
    assert monte_carlo_error(1, 29) == monte_carlo_error(0, 29) == pytest.approx(1 / 30)


def test_a_bootstrap_counts_its_refits_towards_the_limit():
    assert TRIAL.fits(7) == 700


def test_designs_too_close_to_tell_apart_are_named_together():
    designs = pd.DataFrame({"Samples": 100, "Width": [11.6, 11.4, 10]})
    assert scoring.among_the_lowest(designs, "Width").index.tolist() == [2, 1]


def test_only_solid_false_alarms_make_a_test_liberal():
    study = IndependenceStudy(preset="rare", samples=10_000)
    rates = {"Yates": 7.6, "Pearson": 7.4, "Crowder W": 90.0}
    tables = {
        title: pd.DataFrame([row] * len(study.scenarios))
        for title, row in ((REJECTED, rates), (NOT_COMPUTABLE, rates))
    }
    assert liberal_tests(study, StudyResult(tables)) == {"Yates": 7.6}
