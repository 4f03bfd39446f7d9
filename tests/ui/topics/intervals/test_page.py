import json

import pytest

from core.examples import example_project
from tests.ui.driving import finish_jobs, open_page, page_tables, page_text
from ui.findings import coverage_check
from ui.results.dataset import Dataset
from ui.state.projects import opened, saved
from ui.topics.intervals.findings import analyse, coverage
from ui.topics.intervals.settings import Settings


def test_every_method_that_applies_is_listed_and_the_others_say_why_not():
    app = open_page("intervals", "carriers")
    rows = page_tables(app)[0].set_index(["Quantity", "Method"]).loc["Reliability at 700 miles"]
    assert rows.index[0] == "Pivotal (recommended)"
    assert rows.loc["Chi-square", ["Lower", "Upper"]].tolist() == pytest.approx(
        [0.306927, 0.696797], abs=1e-6
    )
    assert "Bootstrap-t limits do not apply" in page_text(app)


def test_a_small_failure_rate_is_in_the_same_unit_in_the_sentence_the_tables_and_the_charts():
    dataset = Dataset.of(example_project("pumps"))
    section = analyse(dataset, Settings(other_quantities="hazard(5000); B10"))
    label, rate = (
        "Failure rate at 5,000 hours, per 1,000 hours",
        next(iter(section.results.values())),
    )
    assert section.findings[0].startswith(label) and rate < 1e-4
    for table in section.tables:
        assert table.frame["Quantity"][0] == label
        assert table.frame["Estimate"][0] == pytest.approx(1000 * rate)
        assert table.frame["Estimate"].iloc[-1] == pytest.approx(6409, abs=1)
    charts = {each.title: each for each in section.charts}
    for title in ("Bootstrap distribution", "Profile"):
        drawn = charts[title].draw().data[0].x
        assert min(drawn) < 1000 * rate < max(drawn)


def test_quantities_level_and_side_are_the_users():
    app = open_page("intervals")
    app.multiselect(key="intervals.quantities").set_value(["B50"]).run()
    app.multiselect(key="intervals.methods").set_value(["wald"]).run()
    app.number_input(key="intervals.level").set_value(90.0).run()
    app.selectbox(key="intervals.side").set_value("lower").run()
    assert "50% fail by" in page_text(app) and "90% lower limit" in page_text(app)
    assert page_tables(app)[0].shape == (3, 4)


def test_the_coverage_check_runs_once_and_never_outlives_its_settings():
    app = open_page("intervals", "mice_type2")
    app.multiselect(key="intervals.quantities").set_value(["scale[sarcoma]"]).run()
    app.multiselect(key="intervals.methods").set_value(["wald"]).run()
    app.number_input(key="coverage.samples").set_value(300).run()
    app.button(key="coverage.start").click().run()
    job = app.session_state["workspace"].jobs["coverage"]
    text = page_text(finish_jobs(app))
    assert (
        "These miss too often: Wald" in text and "shortest intervals only because it misses" in text
    )

    app.switch_page("pages/fit.py").run().switch_page("pages/intervals.py").run()
    assert app.session_state["workspace"].jobs["coverage"] is job and "miss too often" in page_text(
        app
    )
    app.number_input(key="intervals.level").set_value(90.0).run()
    assert "miss too often" not in page_text(app)


def test_the_check_repeats_the_choice_under_another_truth_and_shows_each_side(monkeypatch):
    app = open_page("intervals")
    app.multiselect(key="intervals.methods").set_value(["wald"]).run()
    app.number_input(key="coverage.samples").set_value(50).run()
    app.selectbox(key="coverage.truth").set_value("gamma").run()
    app.button(key="coverage.start").click().run()
    text, space = page_text(finish_jobs(app)), app.session_state["workspace"]
    assert "Automatic (recommended) contains the true value" in text
    assert "The truth is Gamma" in text and "Automatic chose afresh" in text
    assert "the lower limit is too high in" in text and "the upper limit is too low in" in text
    assert space.jobs["coverage"].so_far.tables["Coverage"]["Samples"].max() == 50
    stored = json.loads(saved(space.project, space.dataset))
    assert [sum(each) for each in stored["resolved"]["samples"].values()] == [50, 50, 50]

    monkeypatch.setattr(coverage_check, "run_check", None)  # it must not be run again
    shown = coverage.ANALYSIS.section(space.project, space.dataset)
    kept = coverage.ANALYSIS.section(*opened(json.dumps(stored).encode()))
    assert (kept.findings, kept.warnings, kept.notes) == (shown.findings, [], shown.notes)
    assert kept.tables[0].frame.equals(shown.tables[0].frame) and kept.charts[1].draw().data


def test_the_covariance_and_joint_region_wait_until_they_are_unfolded():
    app = open_page("intervals", "mice_type2")
    assert any("Bias" in each for each in page_tables(app))
    assert "correlation of" not in page_text(app)
    app.session_state["joint.fold"] = True
    assert "The estimates of shape and scale[" in page_text(app.run())
    app.session_state["workspace"].change("joint", first="scale[sarcoma]", second="shape")
    app.session_state["joint.fold"] = True
    assert "scale[sarcoma] and shape have a correlation of -0.66" in page_text(app.run())
