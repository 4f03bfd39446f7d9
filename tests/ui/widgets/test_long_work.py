import json
from concurrent.futures import CancelledError
from dataclasses import replace

import pytest

from core.examples import example_project
from core.watching import Watcher, checkpoint, watched
from tests.ui.driving import open_page, page_tables, page_text
from ui.results.analysis import Analysis
from ui.results.dataset import Dataset
from ui.state.projects import analyses, saved
from ui.widgets import long_work


@pytest.mark.parametrize(
    ("name", "example", "settings", "step"),
    [
        ("fit", "mice_type2", {"method": "bca", "replicates": 3999}, "Refitting simulated samples"),
        ("intervals", "carriers", {"replicates": 99}, "Comparing the methods"),
        ("failure_rate", "poisson_50", {"simulate": True, "samples": 50}, "Counting false alarms"),
        ("independence", "catheters", {"resamples": 199}, "Resampling the tables"),
        ("groups", "pumps", {}, "Resampling the groups"),
    ],
)
def test_work_that_is_cancelled_midway_changes_no_later_result(name, example, settings, step):
    project = replace(example_project(example), settings={name: settings})
    analysis, dataset = analyses()[name], Dataset.of(project)

    def cancel_within_the_step():
        if step in [each.what for each in watch.steps]:
            raise CancelledError

    with watched(watch := Watcher(cancel_within_the_step)), pytest.raises(CancelledError):
        analysis.section(project, dataset)
    again, afresh = (analysis.section(project, each) for each in (dataset, Dataset.of(project)))
    assert again.sentences == afresh.sentences and again.notes == afresh.notes
    assert again.results == pytest.approx(afresh.results, rel=0, abs=0, nan_ok=True)


def test_a_cancelled_page_keeps_its_options_and_waits_to_be_started_again(monkeypatch):
    app = open_page("simulation", "carriers")
    space = app.session_state["workspace"]

    def cancelled(self, project, dataset):
        """As if the user had pressed Cancel."""
        while "page.intervals" not in space.jobs:
            checkpoint()
        space.jobs["page.intervals"].cancel()
        checkpoint()

    with monkeypatch.context() as patch:
        patch.setattr(Analysis, "computed", cancelled)
        app.switch_page("pages/intervals.py").run()
    assert "Cancelled." in page_text(app.run()) and not page_tables(app)
    assert app.number_input(key="intervals.replicates")
    assert "Pivotal" in page_text(app.button(key="page.intervals.again").click().run())


def test_a_slow_page_ends_up_as_a_quick_one_does(monkeypatch):
    quick = open_page("fit", "carriers")
    monkeypatch.setattr(long_work, "MOMENT", 0)
    slow = open_page("fit", "carriers")
    assert page_tables(slow)[0].equals(page_tables(quick)[0]) and not slow.get("progress")
    assert [each.label for each in slow.button] == [each.label for each in quick.button]


def test_saving_gives_up_on_results_that_are_not_at_hand():
    project = replace(example_project("carriers"), settings={"intervals": {"replicates": 99_999}})
    dataset = Dataset.of(project)
    analyses()["fit"].section(project, dataset)
    stored = json.loads(saved(project, dataset, seconds=0))
    assert stored["results"]["fit"] and not stored["results"]["intervals"]
    assert stored["settings"]["intervals"]["replicates"] == 99_999
