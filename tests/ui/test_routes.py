"""The page, the command line, Python and the report give one number, with the same warnings."""

import html
import json
from dataclasses import replace

import pytest

import core
from core.distributions import DISTRIBUTIONS
from core.examples import EXAMPLES, FOLDER, example_project
from core.phrases import p_text
from core.project import Project
from core.reading import ReadOptions, Source
from tests.commandline import hazardlab, hazardlab_json
from tests.core.goodness.lives import two_populations
from tests.projects import file_of
from tests.sweeps import sweep
from tests.ui.driving import open_page, page_tables, page_text

WITH_TIES = [name for name in EXAMPLES if core.example_sample(name).ties_recorded]
NAMING_A_MODEL = [
    name
    for name in EXAMPLES
    if example_project(name).settings.get("fit", {}).get("model", "auto") in DISTRIBUTIONS
]


def warnings_on(app):
    return [each.value.replace("\u2060\\", "") for each in app.warning]


def by_report(project, title, folder):
    (file := folder / "project.json").write_bytes(file_of(project))
    found = hazardlab_json("report", file, "-o", folder / "report.html")
    text = html.unescape((folder / "report.html").read_text("utf-8"))
    chapter = text.split(f"<h2>{title}</h2>")[1].split("<h2>")[0]
    warnings = [part.split("</p>")[0] for part in chapter.split('<p class="warning">')[1:]]
    assert found["findings"][title][0] in chapter
    return found["results"][title], warnings


def assert_fits_agree(project, file, folder, *flags):
    asked = project.settings.get("fit", {})
    given = {name: asked[name] for name in ("model", "causes") if name in asked}
    times = asked.get("times", "").split()
    flags += tuple(f"--{name}={value}" for name, value in given.items())
    verb = hazardlab_json("fit", file, *flags, *(f"--at={time}" for time in times))
    sample = core.read_sample(file, **project.options.model_dump())
    python = core.confidence_limits(core.fit(sample, **given), verb["estimates"])
    report, reported = by_report(project, "Life distribution", folder)
    app = open_page("fit", project)

    assert warnings_on(app) == verb["warnings"] == list(python.warnings) == reported
    p_value = verb["goodness"]["recommended"]["p_value"]
    assert p_value == (None if python.goodness.verdict == "untested" else python.goodness.p_value)
    assert python.goodness.summary in verb["notes"] and python.goodness.summary in page_text(app)
    assert {*python.warnings, *sample.notes} <= set(verb["notes"])
    assert all(note in page_text(app) for note in sample.notes)
    for name, each in python.estimates.items():
        wanted = [each.estimate, each.lower, each.upper]
        in_json = [None if value == float("inf") else value for value in wanted]
        assert [verb["estimates"][name][key] for key in ("estimate", "lower", "upper")] == in_json
        in_report = [report[lead + name] for lead in ("", "lower limit of ", "upper limit of ")]
        assert in_report == in_json
    b10 = [python["B10"].estimate, python["B10"].lower, python["B10"].upper]
    assert page_tables(app)[0].iloc[0, 1:4].tolist() == b10
    return python


@pytest.mark.parametrize("name", sweep(EXAMPLES, "pumps", "transistors"))
def test_fits_agree_on_every_example(name, tmp_path):
    assert_fits_agree(example_project(name), FOLDER / f"{name}.csv", tmp_path)


@pytest.mark.parametrize("name", sweep(NAMING_A_MODEL, "carriers"))
def test_with_no_model_named_every_route_makes_the_same_choice(name, tmp_path):
    assert_fits_agree(replace(example_project(name), settings={}), FOLDER / f"{name}.csv", tmp_path)


def test_every_kind_of_warning_reaches_every_route(tmp_path):
    rows = [f"{100 + time},F" for time in range(7)]
    (file := tmp_path / "t.csv").write_text("\n".join(["time,status", *rows, "x,F", "106,S"]))
    settings = {"fit": {"model": "exponential", "times": "900"}}
    project = Project(Source.from_path(file), ReadOptions(skip_bad_rows=True), settings)
    left_out, few, far, better = assert_fits_agree(
        project, file, tmp_path, "--skip-bad-rows"
    ).warnings
    assert "1 row" in left_out and "only 7" in few and "survival(900)" in far and "better" in better


@pytest.mark.parametrize("model", ["weibull", "auto"])
@pytest.mark.thorough
def test_a_misfit_reaches_every_route_and_is_spelled_out_in_the_summary(model, tmp_path):
    (file := tmp_path / "t.csv").write_text(two_populations())
    project = Project(Source.from_path(file), settings={"fit": {"model": model}})
    python = assert_fits_agree(project, file, tmp_path)
    report = html.unescape((tmp_path / "report.html").read_text("utf-8"))
    assert "does not fit these data" in python.warnings[0]
    assert python.warnings[0] in report.split("<h2>Summary</h2>")[1].split("<h2>")[0]
    assert "the failure rate falls" not in report


@pytest.mark.parametrize("name", sweep(EXAMPLES, "geometric_50"))
def test_failure_rates_agree_on_every_example(name, tmp_path):
    project = replace(example_project(name), settings={"failure_rate": {}})
    python = core.constant_rate_test(core.life_table(core.example_sample(name), "auto"))
    verb = hazardlab_json("chart", FOLDER / f"{name}.csv", "--width", "auto")
    report, reported = by_report(project, "Failure rate", tmp_path)
    app = open_page("failure_rate", project)
    assert python.p_value == verb["tests"]["recommended"]["p_value"] == report["p-value"]
    assert f"({p_text(python.p_value, python.replicates)})" in page_text(app)
    assert warnings_on(app) == verb["warnings"] == list(python.warnings) == reported


@pytest.mark.parametrize("name", sweep(WITH_TIES, "catheters"))
def test_tests_of_independence_agree_on_every_example_with_ties(name, tmp_path):
    project = replace(example_project(name), settings={"independence": {}})
    python = core.assess_independence(core.cause_tables(core.example_sample(name)))
    verb = hazardlab_json("independence", FOLDER / f"{name}.csv")
    report, reported = by_report(project, "Independence of causes", tmp_path)
    app = open_page("independence", project)
    p_value = python.verdict.p_value
    assert p_value == verb["tests"]["recommended"]["p_value"] == report["p-value"]
    assert f"({p_text(p_value, python.resamples)})" in page_text(app)
    assert warnings_on(app) == verb["warnings"] == list(python.warnings) == reported


def test_the_chart_verb_keeps_its_own_default_width_and_names_the_pages():
    found = hazardlab_json("chart", FOLDER / "mice.csv")
    usual = core.life_table(core.example_sample("mice"), "auto").width
    assert found["width"] == 1 < usual
    assert f"periods of {usual:g} here, and so does --width auto" in json.dumps(found["notes"])


def test_the_version():
    assert hazardlab("--version")[:2] == (0, f"hazardlab {core.__version__}\n")
