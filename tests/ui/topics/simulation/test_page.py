from concurrent.futures import CancelledError

import pandas as pd
import pytest

from core.studies.files import study_from, study_text
from tests.commandline import hazardlab_json
from tests.projects import reopened
from tests.ui.driving import finish_jobs, open_page, page_tables, page_text
from ui.report.contents import chapters
from ui.topics.simulation import findings


def test_schemes_are_compared_and_the_study_file_repeats_the_result(tmp_path):
    app = open_page("simulation")
    app.number_input(key="coverage-study.samples").set_value(100).run()
    app.button(key="study.start").click().run()
    assert "Quickest: n = 30, m = 10, C4" in page_text(finish_jobs(app))

    last_run = app.session_state["workspace"].project.settings["simulation"]["last_run"]
    (spec := tmp_path / "study.toml").write_text(study_text(study_from(last_run)))
    rows = hazardlab_json("study", spec, "--workers", 1)["tables"]["Coverage"]
    assert [row["Mean width"] for row in rows] == page_tables(app)[0]["Mean width"].tolist()


def test_a_long_study_is_cancelled():
    app = open_page("simulation")
    app.selectbox(key="coverage-study.preset").set_value("rettiganti").run()
    app.button(key="study.start").click().run()
    job = app.session_state["workspace"].jobs["study"]
    app.button(key="study.cancel").click().run()
    assert isinstance(job.outcome.exception(timeout=120), CancelledError)
    app.button(key="study.start").click().run()
    job = app.session_state["workspace"].jobs["study"]
    app.number_input(key="coverage-study.samples").set_value(999).run()
    assert isinstance(job.outcome.exception(timeout=120), CancelledError)
    assert "its data or settings changed" in page_text(app) and app.button(key="study.start")


def test_a_study_past_the_limit_is_refused_before_it_starts():
    app = open_page("simulation")
    app.selectbox(key="coverage-study.preset").set_value("rettiganti").run()
    app.number_input(key="coverage-study.samples").set_value(100_000).run()
    assert "over the limit" in page_text(app) and not app.main.button


@pytest.mark.parametrize("kind", ["coverage", "failure-rate", "independence"])
@pytest.mark.thorough
def test_a_study_that_ends_on_another_page_is_saved_and_never_rerun(kind, monkeypatch):
    app = open_page("simulation")
    app.selectbox(key="simulation.kind").set_value(kind).run()
    app.number_input(key=f"{kind}-study.samples").set_value(10).run()
    app.button(key="study.start").click().run()
    space = finish_jobs(app.switch_page("pages/data.py")).session_state["workspace"]
    result = space.jobs["study"].outcome.result()

    monkeypatch.setattr(findings, "run_study", None)
    project, dataset = reopened(space.project)
    study = study_from(project.settings["simulation"]["last_run"])
    kept, run = chapters(project, dataset)[-1].section, findings.KINDS[kind].section(study, result)
    assert (kept.findings, kept.warnings, kept.results) == (run.findings, run.warnings, run.results)
    for one, other in zip(kept.tables, run.tables, strict=True):
        pd.testing.assert_frame_equal(one.frame, other.frame, check_exact=True)
    app = open_page("simulation", project)
    assert run.findings[0] in page_text(app) and len(app.get("plotly_chart")) == 1


def test_a_figure_of_the_thesis_is_drawn_by_tick():
    app = open_page("simulation")
    app.selectbox(key="simulation.kind").set_value("independence").run()
    app.selectbox(key="independence-study.preset").set_value("figure-4.5").run()
    assert "270 designs" in page_text(app)
    app.text_input(key="independence-study.sizes").set_value("20").run()
    app.number_input(key="independence-study.samples").set_value(10).run()
    app.button(key="study.start").click().run()
    text = page_text(finish_jobs(app))
    assert "of samples with 20 units, on average" in text and "In the thesis" in text
    assert "n = 20" in app.get("plotly_chart")[0].proto.spec
