import html
import json
from dataclasses import replace

import numpy as np
import pytest

import core
from core.examples import FOLDER, example_project
from core.project import Project
from core.reading import Source
from tests.commandline import hazardlab, hazardlab_json
from tests.ui.driving import finish_jobs, open_page, page_text
from tests.ui.test_routes import by_report, warnings_on
from ui.results.dataset import Dataset
from ui.state.projects import changed_since_saved, opened, reported, saved
from ui.topics.stress.findings import ANALYSIS

OVEN, FILE = "Oven (°C)", FOLDER / "insulation.csv"
TEXT = FILE.read_text("utf-8")
FLAGS = ("--stress", f"{OVEN}=arrhenius", "--use", f"{OVEN}=10")


def project_of(text, **settings):
    return Project(Source("ovens.csv", text.encode()), settings={"stress": settings})


def test_every_route_gives_the_same_numbers_verdict_and_warnings(tmp_path):
    words, project = "B10 of at least 50000", example_project("insulation")
    asked = project.settings["stress"] | {"use": {OVEN: "10"}}
    project = replace(
        project, settings={"stress": asked, "stress_requirement": {"statement": words}}
    )
    verb = hazardlab_json("fit", FILE, *FLAGS, "--require", words)
    fit = core.fit(core.read_sample(FILE), stresses={OVEN: "arrhenius"}, use={OVEN: 10})
    python = core.confidence_limits(fit, verb["estimates"])
    report, in_report = by_report(project, "Life under stress", tmp_path)
    app = open_page("stress", project)

    assert warnings_on(app) == verb["warnings"] == list(python.warnings) == in_report != []
    for name in ("B10", "mean", f"slope[{OVEN}]"):
        wanted = pytest.approx([getattr(python[name], e) for e in ("estimate", "lower", "upper")])
        assert [verb["estimates"][name][e] for e in ("estimate", "lower", "upper")] == wanted
        assert [report[e + name] for e in ("", "lower limit of ", "upper limit of ")] == wanted
    assert verb["tests"]["relationship"]["p_value"] == python.checks.relationship.p_value
    assert report["p-value of one shape"] == python.checks.shape.p_value
    (allowed,) = core.check_requirement(fit, words).allowed
    assert allowed.sure == verb["requirement"]["allowed_stresses"][OVEN]["sure"]
    assert allowed.sure == report[f"{OVEN} that the requirement allows"]
    text = page_text(app)
    assert verb["sentences"][0] in text and verb["requirement"]["sentences"][1] in text
    assert verb["columns"][OVEN] == "stress" and "not used" not in text
    assert "The data with their stresses" in html.unescape(
        (tmp_path / "report.html").read_text("utf-8")
    )


def test_an_unclear_temperature_is_asked_about_and_the_answer_is_kept(tmp_path):
    text = TEXT.replace(OVEN, "temperature")
    app = open_page("stress", project_of(text, model="weibull"))
    assert "in °C, °F or K?" in page_text(app) and not app.get("plotly_chart")
    app.button(key="stress.unit.fahrenheit").click().run()
    assert "At 85 °F, 10% fail by" in page_text(app) and "No use value" in page_text(app)
    app.text_input(key="stress.use.temperature").set_value("40").run()
    assert "At 40 °F" in page_text(app) and "No use value" not in page_text(app)

    (file := tmp_path / "t.csv").write_text(text)
    status, _, error = hazardlab("fit", file, "--stress", "temperature=arrhenius")
    assert status == 2 and '--stress "temperature=arrhenius-celsius"' in error


def test_a_missing_stress_names_its_row_and_each_routes_way_out(tmp_path):
    text = f"{TEXT}700,failed,\n"
    app = open_page("stress", project_of(text, model="weibull"))
    assert "in row 54" in page_text(app) and "under Options" in page_text(app)
    assert "Left out for want of a value" in page_text(
        app.toggle(key="stress.skip_missing").set_value(True).run()
    )

    (file := tmp_path / "t.csv").write_text(text, "utf-8")
    assert "--skip-bad-rows" in hazardlab("fit", file, *FLAGS)[2]
    assert hazardlab_json("fit", file, *FLAGS, "--skip-bad-rows", "--interval=wald")["units"] == 52


def test_a_check_of_coverage_is_saved_with_the_project_and_reported():
    project = project_of(TEXT, model="weibull", use={OVEN: "40"})
    size = {"stress-coverage": {"samples": 50, "replicates": 39}}
    app = open_page("stress", replace(project, settings=project.settings | size))
    text = page_text(finish_jobs(app.button(key="stress-coverage.start").click().run()))
    assert "Adjusted profile likelihood (recommended) contains the true value in" in text
    space = app.session_state["workspace"]
    content = saved(space.project, space.dataset)
    assert (
        "coverage of B10 by adjusted-profile" in json.loads(content)["results"]["stress-coverage"]
    )
    again, dataset = opened(content)
    assert [each.name for each in reported(again)][-2:] == ["stress", "stress-coverage"]
    assert not changed_since_saved(again, dataset)


def test_a_category_and_a_stress_with_many_values_are_drawn_with_one_sided_limits():
    rng = np.random.default_rng(0)
    load, old = rng.uniform(1, 9, 80).round(2), np.arange(80) % 2
    lives = 1000 * np.exp(-0.3 * load - old) * rng.weibull(3, 80)
    rows = [f"{t:.1f},{x},{['new', '<b>old'][o]}" for t, x, o in zip(lives, load, old, strict=True)]
    asked = {"stresses": {"x": "linear", "make": "category"}, "use": {"x": "0", "make": "new"}}
    project = project_of("\n".join(["hours,x,make", *rows]), **asked, side="lower", method="wald")
    section = ANALYSIS.section(project, Dataset.of(project))
    assert "Having make <b>old in place of new divides the life by 2." in section.findings[1]
    assert "upper limit" in section.findings[1]
    drawn = [chart.draw().to_json() for chart in section.charts]
    assert len(drawn) == 4 and not any(
        "003cb\\u003eold" in each or "<b>old" in each for each in drawn
    )


def test_fit_says_that_the_ovens_are_pooled_and_points_here():
    app = open_page(
        "fit", replace(example_project("insulation"), settings={"fit": {"model": "weibull"}})
    )
    assert "But that pools units whose lives clearly differ." in page_text(app)
    assert any(
        f"'{OVEN}' is not used" in each and "Stress page" in each for each in warnings_on(app)
    )
    assert "Go to Stress" in [each.proto.label for each in app.get("page_link")]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (("--use", f"{OVEN}=40"), "go with --stress"),
        (("--stress", OVEN), "Write --stress COLUMN=RELATIONSHIP"),
        (("--stress", "heat=linear"), "no column 'heat'"),
        ((*FLAGS, "--model", "gamma"), "does not take stresses"),
        ((*FLAGS, "--causes", "separate"), "--only-cause"),
        ((*FLAGS, "--estimator", "rank-x"), "maximum likelihood"),
        ((*FLAGS, "--design", "type-2"), "cannot come from the design"),
    ],
)
def test_the_verb_refuses_what_does_not_go_together(flags, message):
    status, _, error = hazardlab("fit", FILE, *flags)
    assert status == 2 and message in error
