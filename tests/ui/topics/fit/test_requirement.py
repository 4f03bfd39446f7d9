"""The verdict on a requirement, and the rest of the Fit page's first screen."""

import html
import math
from dataclasses import replace

import pytest

import core
from core.examples import FOLDER, example_project
from core.project import Project
from core.reading import ReadOptions, Source
from tests.commandline import hazardlab, hazardlab_json
from tests.projects import reopened
from tests.ui.driving import open_page, page_text
from ui.report.document import report_html
from ui.results import wording
from ui.results.dataset import Dataset
from ui.topics.fit.findings import ANALYSIS

PUMPS = FOLDER / "pumps.csv"


def requiring(project, statement, **fit):
    return replace(project, settings={"fit": fit, "requirement": {"statement": statement}})


def section_of(project):
    return ANALYSIS.section(project, Dataset.of(project))


def labels(figure):
    return {each.text: each.x for each in figure.layout.annotations}


def test_every_route_gives_one_verdict_and_the_report_puts_it_first():
    words = "B10 of at least 5,000 hours"
    project, dataset = reopened(requiring(example_project("pumps"), words, model="weibull"))
    section = ANALYSIS.section(project, dataset)
    verb = hazardlab_json("fit", PUMPS, "--model", "weibull", "--require", words)["requirement"]
    python = core.check_requirement(core.fit(dataset.sample, "weibull"), words, unit="hours")
    assert verb["sentences"] == section.verdict and verb["verdict"] == python.verdict == "undecided"
    saved = project.record.results["fit"]["lower limit against the requirement"]
    assert verb["lower"] == python.lower == saved
    assert f"about {python.further.units} more units" in section.verdict[1]
    summary = html.unescape(report_html(project, dataset)).split("<h2>Summary</h2>")[1]
    assert section.verdict[0] in summary.split("</dd>")[0]


def test_the_sentence_and_the_requirement_are_marked_even_beyond_the_data():
    section = section_of(requiring(example_project("pumps"), "B10 >= 90000", model="weibull"))
    assert section.verdict[0].startswith("Refuted")
    assert section.verdict[0].endswith("But it reaches beyond the data.")
    paper, curve = (chart.draw() for chart in section.charts[:2])
    expected = {"B10: 6,410 hours": section.results["B10"], "Requirement: refuted": 90_000}
    assert labels(curve) == pytest.approx(expected)
    assert labels(paper) == pytest.approx({text: math.log10(x) for text, x in expected.items()})
    assert 10 ** paper.layout.xaxis.range[1] > 90_000


def test_the_page_asks_for_the_rate_of_use_and_keeps_the_fit():
    app = open_page(
        "fit", requiring(example_project("pumps"), "99% survive 2 years", model="weibull")
    )
    assert "How many hours per year?" in page_text(app) and "10% fail by 6,410" in page_text(app)
    app.number_input(key="requirement.usage").set_value(400.0).run()
    assert "Shown with 95% confidence: 99% survive 800 hours (2 years at 400" in page_text(app)
    app.number_input(key="requirement.confidence").set_value(99.9).run()
    assert "Undecided at 99.9% confidence" in page_text(app)


def test_with_no_failures_the_verdict_follows_the_assumed_shape(tmp_path):
    (file := tmp_path / "t.csv").write_text("hours,status,count\n200,S,10\n")
    project = Project(Source.from_path(file), ReadOptions())
    steady = section_of(requiring(project, "B5 >= 100 h"))
    assert "run 39 more units to 100 hours with no failure" in steady.verdict[1]
    assert "the 10 still running for another 385 hours each" in steady.verdict[1]
    worn = section_of(requiring(project, "B5 >= 100 h", assumed_shape=3))
    assert "Requirement: shown" in labels(worn.charts[0].draw())
    text = hazardlab("fit", file, "--assume-shape", 3, "--require", "B5 >= 100 h")[1]
    assert text.splitlines()[:2] == worn.verdict


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--require", "99% survive 2 years"], "at 8766 hours per year"),
        (["--require", "B10 >= 5", "--confidence", "90"], "as a fraction"),
        (["--confidence", "0.9"], "goes with --require"),
    ],
)
def test_the_verb_refuses(flags, message):
    status, _, error = hazardlab("fit", PUMPS, "--model", "exponential", *flags)
    assert status == 2 and message in error


def test_the_standard_b_lives_raise_no_warning_but_are_marked_beyond_the_data():
    project = replace(example_project("mice_type2"), settings={"fit": {"model": "exponential"}})
    section = section_of(project)
    table = next(each.frame for each in section.tables if each.title == "Standard B-lives")
    lives = [-section.results["scale"] * math.log1p(-share) for share in (0.01, 0.05, 0.1, 0.5)]
    assert table["Estimate"].tolist() == pytest.approx(lives)
    assert table["Remark"].tolist() == ["", "", "", "Beyond the data"]
    assert not any("B50" in warning for warning in section.warnings)


def test_small_rates_are_per_thousand():
    project = replace(example_project("pumps"), settings={"fit": {"model": "exponential"}})
    section, dataset = section_of(project), Dataset.of(project)
    figure, rate = section.charts[2].draw(), 1000 / section.results["scale"]
    assert figure.layout.yaxis.title.text == "Failure rate per 1,000 hours"
    assert next(t.y[0] for t in figure.data if t.name == "Exponential") == pytest.approx(rate)
    fitted = core.fit(dataset.sample, "exponential")
    found = core.confidence_limits(fitted, ["hazard(9)"])
    sentence = wording.sentence(dataset, fitted.model, "hazard(9)", found)
    assert f"per 1,000 hours: {rate:.3g} (95% interval 0.0" in sentence
