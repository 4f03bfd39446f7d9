import numpy as np
import pandas as pd
import pytest
from scipy import stats

from core.errors import AnalysisError
from core.studies.coverage import CoverageStudy
from core.studies.files import read_study, study_from, study_text
from core.studies.runner import run_study
from core.studies.scoring import UNDER
from tests.chance import about

EXPONENTIAL = CoverageStudy(
    model="exponential",
    parameters={"scale": 10},
    designs=[{"design": "type-2", "units": 12, "failures": 5}],
    methods=["chi-square", "wald", "resampled-failures"],
    replicates=99,
    samples=3000,
)
SMALL = EXPONENTIAL.model_copy(update={"samples": 600})


def assert_same(first, second):
    assert first.tables.keys() == second.tables.keys()
    for title, frame in first.tables.items():
        pd.testing.assert_frame_equal(frame, second.tables[title], check_exact=True)


def test_every_score_of_an_exponential_study_is_known_by_algebra():
    tables = run_study(EXPONENTIAL).tables
    exact, wald, _ = (row for _, row in tables["Coverage"].iterrows())
    assert exact["Coverage %"] == about(95, 3000)
    width = 100 * np.ptp(1 / stats.chi2.ppf([0.025, 0.975], 10))
    assert exact["Mean width"] == pytest.approx(width, rel=0.03)
    too_low = 100 * stats.gamma.cdf(5 / (1 + 1.96 / np.sqrt(5)), 5)
    assert (wald["Truth above %"], wald["Verdict"]) == (about(too_low, 3000), UNDER)
    assert wald[["Coverage %", "Truth below %", "Truth above %"]].sum() == pytest.approx(100)

    estimates = tables["Estimates"].iloc[0]
    assert estimates["Bias"] == pytest.approx(0, abs=0.3)
    assert estimates[["Variance", "MSE", "Mean asymptotic variance"]].tolist() == pytest.approx(
        [20, 20, 24], rel=0.1
    )
    duration = tables["Experiments"]["Expected duration"][0]
    assert duration == pytest.approx(10 * sum(1 / np.arange(8, 13)), rel=0.03)


def test_rettigantis_hardest_design_beside_the_published_figures():
    design = {"design": "progressive-type-2", "units": 30, "failures": 10, "scheme": "C4"}
    study = CoverageStudy(
        preset="rettiganti-4.5", designs=[design], methods=["recommended", "wald"], samples=1500
    )
    tables = run_study(study).tables
    ours, wald = (rows for _, rows in tables["Coverage"].groupby("Method"))
    assert ours["Coverage %"].tolist() == [about(95, 1500)] * 3
    assert wald["Coverage %, published"].tolist() == [94.9, 81.6, 78.9]
    # The published figures are from 1,000 samples, so the gap varies like one figure from 600.
    assert wald["Coverage %"].tolist() == [about(each, 600) for each in (94.9, 81.6, 78.9)]
    redrawn = tables["Experiments"]["Redrawn: no failure"][0]
    assert redrawn / (redrawn + 1500) == pytest.approx((25 / 34) ** 10, abs=0.017)


def test_published_figures_are_withheld_once_the_truth_differs():
    truth = {"shape": 1, "scale[1]": 3, "scale[2]": 5}
    study = CoverageStudy(preset="rettiganti-4.5", parameters=truth, methods=["wald"], samples=20)
    assert "Coverage %, published" not in run_study(study).tables["Coverage"]


@pytest.mark.thorough
def test_fauzys_short_interval_misses():
    study = CoverageStudy(
        preset="fauzy", samples=2000, replicates=199, quantities=["survival(700)"]
    )
    censored = run_study(study).tables["Coverage"].tail(3).set_index("Method")
    wanted = {"recommended": 95, "chi-square": 98.4, "resampled-failures": 58.1}
    assert censored["Coverage %"].to_dict() == {k: about(v, 2000) for k, v in wanted.items()}
    assert censored["Median width"].idxmin() == "resampled-failures"


def test_the_number_of_workers_changes_nothing():
    assert SMALL.chunk_count() > 1
    assert_same(run_study(SMALL), run_study(SMALL, workers=2))


def test_progress_can_cancel():
    seen = []

    def cancel(fraction):
        seen.append(fraction)
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run_study(SMALL, progress=cancel)
    assert seen == [1 / SMALL.chunk_count()]


@pytest.mark.parametrize("study", [SMALL, CoverageStudy(preset="rettiganti")])
def test_a_study_file_reads_back(study):
    assert read_study(study_text(study)) == study


def test_a_method_that_does_not_apply_is_explained():
    result = run_study(
        study_from(
            SMALL.model_dump()
            | {"model": "gamma", "parameters": {"shape": 2, "scale": 1}, "samples": 10}
        )
    )
    assert result.tables["Coverage"]["Method"].unique().tolist() == ["wald"]
    assert "Chi-square limits do not apply" in result.notes[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("model = ", "not valid TOML"),
        ('model = "weibull"', "kind"),
        ('kind = "coverage"\npreset = "none"', "choose from"),
        ('kind = "coverage"\npreset = "fauzy"\nsample = 5', "sample"),
        ('kind = "coverage"\npreset = "fauzy"\nmethods = ["magic"]', "magic"),
        ('kind = "coverage"\npreset = "rettiganti"\nsamples = 100000', "over the limit"),
        (
            'kind = "coverage"\npreset = "fauzy"\ndesigns = [{design = "type-1", end = 1}]',
            "Nearly all",
        ),
    ],
)
def test_bad_studies_are_explained(text, message):
    with pytest.raises(AnalysisError, match=message):
        run_study(read_study(text))
