"""Nothing of the user's is lost, and nothing stale is passed off as current."""

import io
from dataclasses import replace

import openpyxl
import pandas as pd
import pytest

from core.examples import example_project
from core.project import Project
from core.reading import ReadOptions, Source
from tests.projects import reopened
from tests.ui.driving import finish_jobs, open_page, page_text
from ui.report.document import report_html
from ui.results.export import workbook_bytes
from ui.state.projects import reported
from ui.state.workspace import Workspace
from ui.topics.intervals.findings import coverage
from ui.topics.simulation.settings import coverage as coverage_study


def own(name, last=9):
    return Project(Source(name, f"time\n1\n{last}\n".encode()))


def aside(space):
    return [each.source.name for each in space.set_aside]


def test_own_work_is_kept_through_other_files_repeated_pastes_and_examples():
    space = Workspace()
    for project in (
        own("a.csv"),
        own("b.csv"),
        own("Pasted"),
        own("Pasted"),
        example_project("mice"),
    ):
        space.open(project)
    assert aside(space) == ["Pasted", "b.csv", "a.csv"]
    for correction in range(10, 20):
        space.open(own("Pasted", correction))
    assert aside(space) == ["Pasted", "Pasted", "Pasted", "b.csv", "a.csv"]


def test_the_sidebar_leads_back_to_a_project_built_on_an_example():
    app = open_page("fit")
    space = app.session_state["workspace"]
    space.open(*reopened(example_project("carriers")), reopened=True)
    space.change("fit", b_lives="25")
    space.open(example_project("mice"))
    assert "25% fail by" in page_text(app.run().button(key="back.0").click().run())


def test_a_study_outlasts_a_change_of_data():
    app = open_page("simulation")
    app.number_input(key="coverage-study.samples").set_value(20).run()
    finish_jobs(app.button(key="study.start").click().run())
    app.session_state["workspace"].open(example_project("mice"))
    assert "20 samples for each design" in page_text(app.run())


def test_a_scheme_named_and_written_out_is_one_design():
    assert (
        len(coverage_study.study(coverage_study.Settings(schemes=["C4", "0*9, 20"])).designs) == 1
    )


def test_a_coverage_check_leaves_the_report_when_its_inputs_change():
    space = Workspace()
    space.change("coverage")
    space.change(
        coverage.CHECK.last_run, **coverage.CHECK.run_of(space.project).model_dump(mode="json")
    )
    assert coverage.ANALYSIS in reported(reopened(space.project)[0])
    assert coverage.ANALYSIS not in reported(
        replace(space.project, options=ReadOptions(group="North"))
    )
    space.change("fit", model="gamma")
    assert coverage.ANALYSIS not in reported(space.project)


def test_a_check_on_a_huge_sample_is_refused_at_once():
    app = open_page(
        "intervals", Project(Source("big.csv", b"time,count\n1,200000\n3,90000\n7,9\n"))
    )
    assert "over the limit" in page_text(
        finish_jobs(app.button(key="coverage.start").click().run())
    )


def test_typed_and_stale_quantities():
    app = open_page("intervals", "transistors")
    app.multiselect(key="intervals.quantities").set_value(["share[bonding]"]).run()
    app.text_input(key="intervals.other_quantities").set_value("b5; mean").run()
    text = page_text(app.selectbox(key="fit.causes").set_value("pooled").run())
    assert "reaches 5% at" in text and "does not have them: share[bonding]" in text


def test_a_lone_failing_cause_claims_no_share():
    source = Source("x.csv", b"time,cause,group\n4,a,1\n9,a,1\n30,,1\n5,b,2\n")
    project = Project(source, ReadOptions(group="1"), {"fit": {"causes": "common-shape"}})
    app = open_page("fit", project)
    assert "known to come from b" in page_text(app) and "100%" not in page_text(app)
    assert "Only the group 1 is" in report_html(project, app.session_state["workspace"].dataset)


@pytest.mark.parametrize(("rows", "cut"), [(3, False), (20_001, True)])
def test_a_sheet_says_when_it_is_cut_short(rows, cut):
    content = workbook_bytes([("Long", pd.DataFrame({"n": range(rows)}))])
    sheet = openpyxl.load_workbook(io.BytesIO(content)).active
    assert ("only the first" in sheet["A1"].value, sheet.max_row) == (cut, rows + 2 - cut)
