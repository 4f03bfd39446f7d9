import json
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from core.project import Project
from core.reading import Source
from tests.chance import about
from tests.commandline import hazardlab, hazardlab_json
from tests.projects import file_of
from tests.ui.driving import open_page, page_tables, page_text
from ui.report.document import chapters
from ui.results.dataset import Dataset
from ui.state.projects import opened, saved
from ui.topics.groups.findings import ANALYSIS

APART = "1,F,a 2,F,a 3,F,a 10,F,b 20,F,b 30,F,b"


def grouped(rows, model="exponential", header="time,status,group"):
    text = "\n".join([header, *rows.split()])
    settings = {"fit": {"model": model}, "groups": {}}
    return Project(Source("groups.csv", text.encode()), settings=settings)


def section_of(project, dataset=None):
    return ANALYSIS.section(project, dataset or Dataset.of(project))


def test_exponential_groups_by_algebra():
    app = open_page("groups", grouped(APART))
    lives, pairs, tests = page_tables(app)
    assert lives["Estimate"].tolist() == pytest.approx(stats.expon.ppf(0.1, scale=[2, 20]))
    ratio = tests.set_index("Test").loc["Likelihood ratio"]
    assert (ratio["Statistic"], ratio["Degrees of freedom"]) == (pytest.approx(6.6415, abs=1e-3), 1)
    assert pairs.iloc[0, :4].tolist() == ["b", "a", "B10", pytest.approx(10)]
    # Of the 20 ways to split six lives, two keep the groups wholly apart.
    assert 100 * pairs["p-value"][0] == about(10, 1999)
    text = page_text(app)
    assert "do not show a difference" in text and "which is 10 times as long" in text
    assert "too small" in text and "The log-rank test alone would find a difference" in text


def test_a_group_with_no_failures_stops_nothing():
    text = page_text(open_page("groups", grouped("1,F,a 2,F,a 3,F,a 10,S,b")))
    assert "Group b: Exponential has no finite estimate" in text and "a difference" in text


def test_without_groups_an_example_is_one_click_away():
    app = open_page("groups", "carriers")
    assert "no groups to compare" in page_text(app)
    assert "for South" in page_text(app.button(key="try.pumps").click().run())


def three_groups(model):
    """The third lasts far longer, and its name is markup."""
    lives = [11, 14, 19, 23, 26, 30, 37, 41, 48, 60]
    scales = (("a", 1), ("b", 1.05), ("<b>c", 9))
    return grouped(" ".join(f"{round(t * s)},F,{g}" for g, s in scales for t in lives), model)


def test_the_pairs_that_differ_are_named():
    findings = section_of(three_groups("weibull")).findings
    assert findings[0].startswith("The groups differ in life")
    assert "for <b>c, which is 9 times as long (95% interval" in findings[1]
    assert findings[2] == "These pairs differ: <b>c from a and <b>c from b."


@pytest.mark.parametrize("model", ["weibull", "lognormal", "normal"])
def test_each_group_is_a_straight_line_on_its_paper(model):
    figure = section_of(three_groups(model)).charts[1].draw()
    lines = [each for each in figure.data if each.mode == "lines"]
    assert [each.name for each in lines] == ["a", "b", "&lt;b&gt;c"]
    low, high = figure.layout.yaxis.range
    for line in lines:
        seen = (low < line.y) & (line.y < high)
        x = np.log(line.x) if figure.layout.xaxis.type == "log" else line.x
        assert np.corrcoef(x[seen], line.y[seen])[0, 1] == pytest.approx(1, abs=1e-9)
    assert [len(each.x) for each in figure.data if each.customdata is not None] == [10] * 3


def as_saved_before_calibration(project, version):
    stored = json.loads(file_of(project))
    del stored["resolved"]["verdict"]
    if version == 1:
        later = ("doubts", "read_as", "resolved", "results")
        stored = {key: stored[key] for key in stored if key not in later} | {"version": 1}
    return json.dumps(stored).encode()


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.thorough
def test_an_old_project_keeps_its_verdict_until_todays_defaults(version):
    content = as_saved_before_calibration(grouped(APART), version)
    then = "The groups differ in life (log-rank test, p = 0.025)."
    section = section_of(*opened(saved(*opened(content))))
    assert section.findings[0] == then and "opposite conclusion" in section.warnings[0]
    assert any("Today's default is calibrated" in note for note in section.notes)

    app = open_page("report").file_uploader[0].set_value(("p.json", content, "text/json")).run()
    assert then in page_text(app.switch_page("pages/groups.py").run())
    text = page_text(app.button(key="todays_defaults").click().run())
    assert "do not show a difference" in text and "was saved" not in text


def test_an_old_project_that_never_compared_its_groups_gets_todays_verdict():
    content = as_saved_before_calibration(replace(grouped(APART), settings={}), 2)
    assert "do not show a difference" in section_of(*opened(content)).findings[0]


@pytest.mark.parametrize("version", [1, 2])
def test_an_old_project_keeps_the_chi_square_test_of_shapes(version):
    project = grouped("1,A 4,A 29,B 30,B", header="time,cause")
    project = replace(project, settings={"fit": {"model": "weibull", "causes": "common-shape"}})
    for content, verdict in (
        (file_of(project), "are not shown to differ"),
        (as_saved_before_calibration(project, version), "differ"),
    ):
        tables = [table for each in chapters(*opened(content)) for table in each.section.tables]
        assert any(f"Weibull shapes {verdict}." in table.caption for table in tables)


def test_the_verb_gives_null_for_a_test_that_does_not_apply(tmp_path):
    rows = "lower,upper,group 0,4,a 2,6,a 3,9,a 5,,a 1,5,b 4,7,b 6,12,b 8,,b"
    (file := tmp_path / "t.csv").write_text("\n".join(rows.split()))
    found = hazardlab_json("groups", file, "--model", "weibull")
    assert found["tests"]["log-rank"]["p_value"] is None and "overlap" in " ".join(found["notes"])
    assert 0.05 < found["tests"]["recommended"]["p_value"] <= 1
    assert found["columns"]["group"] == "group"
    assert "Pairs of groups" in hazardlab("groups", file)[1]
    status, _, message = hazardlab("groups", file, "--group", "a")
    assert status == 2 and "no groups to compare" in message
