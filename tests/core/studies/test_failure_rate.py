import numpy as np
import pytest
from scipy.optimize import brentq

from core.errors import AnalysisError
from core.failure_rate.scenario import RateScenario
from core.failure_rate.thesis import SAMPLES, printed_rates
from core.periods import life_table
from core.studies.failure_rate import BESIDE, NAMED, REJECTED, FailureRateStudy
from core.studies.failure_rate_presets import PRESETS
from core.studies.files import read_study, study_from, study_text
from core.studies.runner import run_study


def study(*scenarios, **options):
    return study_from({"kind": "failure-rate", "scenarios": scenarios, "replicates": 99} | options)


@pytest.mark.parametrize("part_periods", [False, True])
def test_samples_have_the_rates_of_their_scenario(part_periods):
    design = {"latest_entry": 2, "withdrawal": 0.2, "stop": 5, "part_periods": part_periods}
    scenario = RateScenario(rates=[0.3, 0.1, 0.2], units=100_000, **design)
    table = life_table(scenario.samples(1, np.random.default_rng(1))[0], 1)
    assert table.rate == pytest.approx([0.3, 0.1, 0.2, 0.2, 0.2], abs=0.01)
    assert table.withdrawn[3] / table.survived[3] == pytest.approx(0.2, abs=0.025)
    assert table.has_part_periods == part_periods


def test_a_published_design_is_set_beside_the_thesis():
    design = {"model": "poisson", "parameters": {"rate": 1.0}, "units": 50}
    tables = run_study(study(design, samples=300)).tables
    beside = tables[BESIDE].set_index("Test")
    assert beside["Thesis"].to_dict() == pytest.approx(
        {"FRCC1s": 43.7, "FRCC2s": 43.6, "Likelihood ratio": 69.2}
    )
    assert beside["Reproduces"].all()
    assert tables[NAMED]["Rising"][0] > 0.9 * tables[REJECTED]["Calibrated test"][0] > 60


def test_frcc1_matches_table_2_9_only_without_its_last_point():
    design = {"model": "geometric", "parameters": {"p": 0.4}, "units": 25}
    for judge_last, wanted in ((True, 100), (False, 70.8)):
        tables = run_study(study(design, samples=200, judge_last=judge_last)).tables
        assert tables[REJECTED]["FRCC1"][0] == pytest.approx(wanted, abs=9)


def test_untestable_samples_are_counted():
    result = run_study(study({"rates": [0.01], "units": 10, "stop": 5}, samples=200))
    assert result.tables[REJECTED]["Tested"][0] == pytest.approx(200 * (1 - 0.99**50), abs=21)
    assert any("could not be tested" in note for note in result.notes)


@pytest.mark.parametrize("name", PRESETS)
def test_a_preset_needs_two_lines_and_survives_export(name):
    short = read_study(f'kind = "failure-rate"\npreset = "{name}"\nsamples = 12')
    assert (len(short.scenarios), short.samples) == (len(PRESETS[name]["scenarios"]), 12)
    assert read_study(study_text(short)) == short
    if name.startswith("table"):
        for each in short.scenarios:
            assert printed_rates(each.model, each.parameters, each.units, short.smoothing)


@pytest.mark.parametrize(
    ("design", "message"),
    [
        ({}, "either a model"),
        ({"model": "geometric", "parameters": {"q": 0.1}}, "exactly.*: p"),
        ({"rates": [1e-4]}, "so set stop"),
        ({"rates": [0.1], "stop": 3, "latest_entry": 3}, "after latest_entry"),
        ({"rates": [0.1], "stop": 3.5}, "whole number"),
    ],
)
def test_bad_designs_are_refused(design, message):
    with pytest.raises(AnalysisError, match=message):
        study(design | {"units": 20})


def test_an_unknown_preset_lists_the_known_ones():
    with pytest.raises(AnalysisError, match="one of table-2"):
        study_from({"kind": "failure-rate", "preset": "2.9"})


def test_a_rate_that_changes_only_after_the_test_stops_is_steady():
    scenarios = (RateScenario(rates=[0.1, 0.1, 0.3], units=9, stop=stop) for stop in (2, 3))
    assert [each.steady for each in scenarios] == [True, False]


def test_the_shapes_named_are_percentages_of_the_samples_tested():
    found = run_study(study({"rates": [0.3], "units": 30}, samples=20)).tables[NAMED]
    assert found.select_dtypes("float").iloc[0].sum() == pytest.approx(100)


@pytest.mark.parametrize(("distance", "agrees"), [(2.9, True), (3.1, False)])
def test_a_figure_reproduces_within_three_errors_of_the_difference(distance, agrees):
    study = FailureRateStudy(preset="table-2.9")
    scenario = study.scenarios[0]
    printed = printed_rates(scenario.model, scenario.parameters, scenario.units, "grid")
    theirs = printed["pearson"]

    def errors_apart(ours):
        both = (100 * ours + SAMPLES * theirs) / (100 + SAMPLES)
        return (theirs - ours) / np.sqrt(both * (1 - both) * (1 / 100 + 1 / SAMPLES)) - distance

    rates = printed | {"pearson": brentq(errors_apart, 0, theirs - 0.001)}
    rows = study._beside_thesis(scenario, rates, 100)
    assert {row["Test"]: row["Reproduces"] for row in rows}["Pearson"] == agrees
