"""The Failure rate page, its verb, and its studies."""

import numpy as np
import pytest

from core.errors import AnalysisError
from core.examples import EXAMPLES, example_project
from core.project import Project
from core.reading import Reading, Source, read
from core.sample import Sample
from core.studies.runner import run_study
from tests.commandline import hazardlab, hazardlab_json
from tests.ui.driving import open_page, page_tables, page_text
from ui.results.dataset import Dataset
from ui.topics.failure_rate.findings import analyse
from ui.topics.failure_rate.settings import Settings
from ui.topics.simulation.findings import failure_rate as failure_rate_study
from ui.topics.simulation.settings import failure_rate as study_settings

RISING = "time,count\n1,6\n2,12\n3,12\n4,14\n5,5\n9,1\n"


def example(name):
    project = example_project(name)
    return Dataset(read(project.source, project.options))


def drawn(section):
    return {chart.title: chart.draw() for chart in section.charts}


def table_of(section, title):
    return next(table.frame for table in section.tables if table.title == title)


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_example_gives_a_verdict_and_every_chart(name):
    dataset = example(name)
    section = analyse(dataset, Settings(theory=True, target=0.1, model="discrete-weibull-1"))
    assert "(p " in section.findings[1]
    assert table_of(section, "Failure rate by period")["Failed"].sum() == dataset.sample.failures
    # Periods of unequal length rule out the published charts.
    published = set() if name in ("warranty", "film_capacitors") else {"FRCC1", "One period"}
    assert {"Against the target", *published} <= drawn(section).keys()


def test_odd_little_samples_give_a_result_or_a_message():
    rng, results = np.random.default_rng(1), 0
    for _ in range(60):
        rows, step = rng.integers(1, 7), rng.choice([1, 0.37, 1000])
        entry = rng.integers(0, 4, rows) * rng.choice([0, step])
        lower = entry + rng.integers(1, 5, rows) * step
        upper = np.where(rng.random(rows) < 0.7, lower + rng.choice([0, step]), np.inf)
        sample = Sample(lower, upper, entry=entry, count=rng.choice([1, 3, 10**10], rows))
        settings = Settings(
            target=rng.choice([None, 0.2]),
            replicates=99,
            theory=rng.random() < 0.4,
            smoothing="free",
        )
        try:
            section = analyse(Dataset(Reading(sample)), settings)
        except AnalysisError:
            continue
        results += 1
        assert section.findings and "–" not in " ".join(section.findings)
        if results % 10 == 0:
            assert drawn(section)
    assert results > 40


def test_causes_add_up_and_stay_text():
    causes = {"cause": [1, 2, 0, 1], "causes": ["<b>seal", "=1+1"], "count": [3, 2, 1, 4]}
    section = analyse(Dataset(Reading(Sample.from_times([1, 1, 2, 3], **causes))), Settings())
    rates = table_of(section, "Failure rate by cause").filter(like="Rate").sum(axis=1)
    assert rates.tolist() == pytest.approx([0.5, 0.2, 1])
    names = [trace.name for trace in drawn(section)["By cause"].data]
    assert names == ["&lt;b&gt;seal", "=1+1", "(cause unknown)"]


def test_a_fitted_geometric_rate_is_drawn_at_the_estimate():
    section = analyse(example("geometric_50"), Settings(model="geometric"))
    rates = table_of(section, "Failure rate by period")["Geometric fit"]
    assert rates.tolist() == pytest.approx([50 / 175] * 9)


def test_the_page_gives_a_verdict_and_keeps_its_settings():
    app = open_page("failure_rate", "poisson_50")
    assert "The failure rate rises with age" in page_text(app)
    app.toggle(key="failure_rate.simulate").set_value(True)
    app.session_state["workspace"].change("failure_rate", samples=40)
    app.number_input(key="failure_rate.target").set_value(0.1).run()
    assert "Alarm in period 3: the failure rate has run above the target of 10%" in page_text(app)
    assert "40 repeats of this experiment at a constant rate (seed 1)" in page_text(app)
    assert "False alarms here" in page_tables(app)[0]
    stored = app.session_state["workspace"].project.settings["failure_rate"]
    assert stored == {"simulate": True, "samples": 40, "target": 0.1}


def test_the_page_says_where_the_published_charts_do_not_hold():
    assert "assume that every unit is watched" in page_text(open_page("failure_rate", "catheters"))


def test_mistakes_are_explained_and_leave_the_options_in_reach():
    app = open_page("failure_rate", "transistors")
    app.number_input(key="failure_rate.width").set_value(70).run()
    assert "straddles" in page_text(app)
    app.number_input(key="failure_rate.width").set_value(100).run()
    app.toggle(key="failure_rate.theory").set_value(True).run()
    app.text_input(key="failure_rate.theory_parameters").set_value("7").run()
    assert "cannot be 7" in page_text(app) and "A period lasts 100" in page_text(app)


def test_data_without_failures_can_still_be_monitored():
    source = Source("new.csv", b"time,status,count\n3,censored,20\n")
    app = open_page("failure_rate", Project(source))
    assert "No unit has failed" in page_text(app)
    app.number_input(key="failure_rate.target").set_value(0.01).run()
    assert "No alarm so far" in page_text(app)


@pytest.fixture
def rising(tmp_path):
    (tmp_path / "rising.csv").write_text(RISING)
    return tmp_path / "rising.csv"


def test_the_verb_gives_table_2_7(rising):
    result = hazardlab_json("chart", rising, "--target", 0.1, "--false-alarms", 30)
    assert [row["time"] for row in result["rows"]] == list(range(1, 10))
    fourth, last = result["rows"][3], result["rows"][8]
    found = [fourth[name] for name in ("efr", "sd1", "mean2", "sd2")]
    assert found == pytest.approx([0.7, 0.12071, 0.31463, 0.11782], abs=5e-6)
    assert last["mean2"] is None and result["smoothing"] == 0.2
    tests = result["tests"]
    assert (tests["frcc2"]["signals"], tests["frcc2"]["points"]) == (6, 8)
    assert tests["recommended"]["shape"] == "rising" and tests["target"]["alarm_above"] == 3
    assert tests["frcc1"]["simulated_false_alarms"] > 0.5


def test_the_verb_repeats_the_page(rising):
    headline = analyse(example("poisson_50"), Settings(seed=5)).findings[0]
    assert hazardlab("chart", rising, "--seed", 5)[1].startswith(headline)


@pytest.mark.parametrize(
    "option",
    ["--smoothing=1.5", "--smoothing=much", "--target=5", "--width=0", "--width=nan", "--seed=-1"],
)
def test_the_verb_names_a_bad_option(rising, option):
    status, _, error = hazardlab("chart", rising, option)
    assert status == 2 and option[2:].split("=")[0] in error


def test_a_study_of_ones_own_design():
    settings = study_settings.Settings(
        preset="own", model="rates", rates="0.05 0.5", sizes="100", samples=20, stop=6
    )
    study = study_settings.study(settings)
    section = failure_rate_study.section(study, run_study(study))
    assert "the calibrated test finds the change in 100% of samples" in section.findings[0]
    assert drawn(section).keys() == {"Rejections"}


def test_a_study_of_a_published_design_is_drawn_beside_the_thesis():
    settings = study_settings.Settings(
        preset="own", model="geometric", parameters="0.4", sizes="25", samples=20
    )
    study = study_settings.study(settings)
    section = failure_rate_study.section(study, run_study(study))
    assert "with a steady rate" in section.findings[0] and "Beside the thesis" in drawn(section)
    with pytest.raises(AnalysisError, match="give p and shape"):
        study_settings.study(settings.model_copy(update={"model": "negative-binomial"}))
