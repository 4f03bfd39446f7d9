import html
from dataclasses import replace

import pytest

import core
from core.examples import example_project
from core.project import Project
from core.reading import Source
from tests.commandline import hazardlab, hazardlab_json
from tests.projects import reopened
from tests.ui.driving import open_page, page_text
from ui.report.document import report_html
from ui.results.dataset import Dataset
from ui.state.projects import analyses

WEIBULL = core.population("weibull", {"shape": 2, "scale": 100})
VALUES = ["--shape", 2, "--scale", 100, "--unit", "hours"]


def pumps(**settings):
    return replace(example_project("pumps"), settings={"fit": {"model": "weibull"}} | settings)


def test_a_demonstration_takes_its_requirement_and_its_shape_from_the_fit():
    app = open_page("plan", pumps(requirement={"statement": "B5 of at least 3000"}))
    assert "Run 22 units for the required life." in page_text(app)
    app.button(key="plan.requirement").click().run()
    assert "Run 59 units for 3,000 hours." in page_text(app)
    app.selectbox(key="demonstration.find").set_value("duration").run()
    fitted = core.fit(core.example_sample("pumps"), "weibull")
    duration = 3000 * (58.404 / 30) ** (1 / fitted.parameters["shape"])
    text = page_text(app)
    assert f"Run 30 units for {duration + 0.5:,.0f} hours." in text
    assert f"At the expected {100 * fitted.survival(3000):.3g}%" in text and "Were it 1.48" in text
    app.button(key="remedy").click().run()
    assert "Of 10,000 simulated tests" in page_text(app)
    app.number_input(key="demonstration.failures").set_value(1).run()
    assert "simulated tests" not in page_text(app)


def test_with_no_fit_the_page_says_so_and_plans_from_values_of_ones_own():
    app = open_page("plan", Project(Source("t.csv", b"time,status\n5,S\n9,S\n")))
    app.radio(key="plan.question").set_value("inspection").run()
    assert "Start from no data" in page_text(app)
    app.radio(key="planning.start").set_value("own").run()
    app.selectbox(key="inspection.design").set_value("inspection-fractions").run()
    assert "10% of the survivors withdrawn" in page_text(app) and app.get("plotly_chart")


@pytest.mark.parametrize(
    ("name", "settings", "words", "planned"),
    [
        (
            "precision",
            {"design": "type-2", "aim": "shape"},
            ["precision", "--factor", 1.3, "--design", "type-2", "--aim", "shape"],
            lambda: core.plan_precision(WEIBULL, 1.3, design="type-2", aim="shape"),
        ),
        (
            "scheme",
            {"longest": 120, "own": "5, 0*18, 5"},
            ["scheme", "--units", 30, "--failures", 20, "--longest", 120, "--own", "5, 0*18, 5"],
            lambda: core.plan_scheme(WEIBULL, 30, 20, longest=120),
        ),
        (
            "inspection",
            {"withdrawn": 5, "b_life": 1},
            ["inspect", "--units", 100, "--inspections", 5, "--withdrawals", 5, "--b-life", 1],
            lambda: core.plan_inspections(WEIBULL, 100, 5, withdrawals=5, aim="B1"),
        ),
    ],
)
def test_every_route_gives_one_plan(name, settings, words, planned):
    project, dataset = reopened(pumps(planning={"start": "own"}, **{name: settings}))
    section, verb = (
        analyses()[name].section(project, dataset),
        hazardlab_json("plan", *words, *VALUES),
    )
    assert verb["findings"] == section.findings[:2] and verb["warnings"] == section.warnings
    assert project.record.results[name]["variance"] == planned().best.variance
    assert all(chart.draw().data for chart in section.charts)


def test_a_checked_plan_is_saved_and_reported_with_its_check():
    project = pumps(plan={"question": "scheme"}, scheme={"units": 10, "failures": 4})
    app = open_page("plan", project)
    assert "Withdraw 6 after failure 3 of 4" in page_text(app)
    assert "Check the plan by simulation" in page_text(app)
    app.button(key="remedy").click().run()
    project, dataset = reopened(app.session_state["workspace"].project)
    report = html.unescape(report_html(project, dataset))
    assert "Check by simulation" in report and "clearly wider than planned" in report


def test_a_plan_that_cannot_be_simulated_stays():
    project = pumps(planning={"start": "own"}, precision={"factor": 1.005})
    analysis, dataset = analyses()["precision"], Dataset.of(project)
    plain = analysis.section(project, dataset)
    project.settings["precision"] |= plain.remedy.values
    checked = analysis.section(project, dataset)
    assert checked.findings == plain.findings and "could not be simulated" in checked.warnings[0]


def test_the_verbs_give_the_keys_of_the_interface():
    goal = ["--reliability", 0.9, "--confidence", 0.95, "--life", 100, "--shape", 1.5]
    found = hazardlab_json("plan", "demonstrate", *goal, "--units", 20)
    hazard = 2.995732 / 20 / 0.1053605  # ln 0.05 = 20 ln R(t)
    assert (found["units"], found["duration"]) == (20, pytest.approx(100 * hazard ** (1 / 1.5)))
    ranked = hazardlab_json("plan", "scheme", "--units", 10, "--failures", 4)["schemes"]
    assert len(ranked) == 84 and ranked[0]["scheme"] == [0, 0, 6, 0]
    assert ranked[0]["variance"] == pytest.approx(0.6575, abs=5e-5)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["demonstrate", "--reliability", 95, "--confidence", 0.9], "as a fraction"),
        (["precision", "--factor", 2, "--failing", 0.3], "takes no --failing"),
        (["precision", "--factor", 2, "--model", "lognormal"], "mu, sigma"),
        (["scheme", "--units", 9, "--failures", 3, "--parameter", "shape"], "NAME=VALUE"),
        (["scheme", "--units", 9, "--failures", 3, "--shape", -1], "cannot be -1"),
    ],
)
def test_the_verbs_refuse(words, message):
    status, _, error = hazardlab("plan", *words)
    assert status == 2 and message in error
