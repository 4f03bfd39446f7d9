"""The Forecast page, and that the verb, Python and the report agree with it."""

from dataclasses import asdict, replace

import pytest

import core
from core.examples import FOLDER, example_project
from core.project import Project
from core.reading import Source
from tests.commandline import hazardlab, hazardlab_json
from tests.core.goodness.lives import two_populations
from tests.projects import file_of
from tests.ui.driving import open_page, page_tables, page_text
from tests.ui.test_routes import by_report, warnings_on
from ui.results.dataset import Dataset
from ui.state.projects import changed_since_saved, opened
from ui.topics.forecast.findings import ANALYSIS

TRIANGLE = b"month,shipped,Feb,Mar,Apr,May\nJan,900,4,9,7,12\nFeb,1100,,6,5,11\nApr,800,,,,3\n"
WEIBULL = {"fit": {"model": "weibull"}}


def section_of(project):
    return ANALYSIS.section(project, Dataset.of(project))


def test_every_route_gives_the_same_forecast(tmp_path):
    (file := tmp_path / "t.csv").write_bytes(TRIANGLE)
    asked = {"periods": 6, "warranty": 9, "cost": 80}
    flags = [f"--{name}={value}" for name, value in asked.items()]
    verb = hazardlab_json("forecast", file, *flags, "--shipments", 500)
    python = core.forecast_failures(core.read_sample(file), shipments=500, **asked)
    project = Project(Source.from_path(file), settings={"forecast": asked | {"shipments": "500"}})
    report, reported = by_report(project, "Forecast", tmp_path)
    app = open_page("forecast", project)

    total = asdict(python.total)
    assert verb["estimates"]["returns(total)"] == total
    assert verb["estimates"]["returns(2)"] == asdict(python.periods[1])
    names = ("returns", "lower limit of returns", "upper limit of returns")
    assert [report[name] for name in names] == list(total.values())
    assert page_tables(app)[0].iloc[-1, 4:7].tolist() == list(total.values())
    assert verb["spares"] == report["spares"] == python.spares
    assert warnings_on(app) == verb["warnings"] == list(python.warnings) == reported != []
    assert verb["findings"][0] in page_text(app)


def test_the_verb_on_a_fleet_with_an_age_to_replace():
    words = ("forecast", FOLDER / "pumps.csv", "--model", "weibull", "--horizon", 2000)
    found = hazardlab_json(*words, "--planned-cost", 1, "--unplanned-cost", 10, "--side", "upper")
    assert list(found["estimates"]) == ["failures", "failures[seal]", "failures[bearing]"]
    assert found["estimates"]["failures"]["lower"] is None
    python = core.replacement_age(core.example_sample("pumps"), "weibull", planned=1, unplanned=10)
    assert found["replacement"]["age"] == asdict(python.age)
    assert "(95% upper limit " in hazardlab(*words, "--side", "upper")[1]


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        (["--horizon", "0"], "horizon cannot be 0"),
        (["--planned-cost", "5"], "--unplanned-cost"),
        (["--ages", "exact"], "only with a warranty triangle"),
        (["--shipments", "1,000"], "not a plain number"),
        (["--service-level", "95"], "0.95"),
    ],
)
def test_the_verb_refuses_plainly(flags, said):
    status, _, err = hazardlab("forecast", FOLDER / "pumps.csv", *flags)
    assert status == 2 and said in err


def test_the_example_flags_its_bad_lot_and_marks_its_total():
    section = section_of(example_project("warranty"))
    assert "The lot 2024-08 returns more than chance allows" in section.findings[2]
    marked = section.charts[0].draw().data[-1]
    assert marked.y[0] == section.results["returns"]
    assert f"Expect {marked.y[0]:.0f} returns in the next 12 months" in section.findings[0]


def test_the_age_convention_is_changed_on_the_page_and_kept_by_the_project():
    app = open_page("forecast", Project(Source("t.csv", TRIANGLE), settings=WEIBULL))
    assert "with 'interval' ages" in page_text(app)
    app.selectbox(key="forecast.ages").select("exact").run()
    assert "with 'exact' ages" in page_text(app)
    project, dataset = opened(file_of(app.session_state["workspace"].project))
    assert dataset.sample.triangle.convention.ages == "exact"
    assert project.record.results["forecast"] and not changed_since_saved(project, dataset)

    app.switch_page("pages/data.py").run()
    assert "A warranty triangle of 3 lots" in page_text(app)
    app.selectbox(key="data.ages").select("spread").run()
    assert "between ages 2.5 and 3.5" in page_text(app)


def test_with_no_unit_running_there_is_still_an_age_to_replace():
    app = open_page("forecast", replace(example_project("mice"), settings=WEIBULL))
    assert "No unit is still running" in page_text(app)
    app.number_input(key="forecast.planned_cost").set_value(1.0)
    app.number_input(key="forecast.unplanned_cost").set_value(10.0).run()
    assert "Replace at" in page_text(app) and app.get("plotly_chart")
    app.number_input(key="forecast.planned_cost").set_value(10.0).run()
    assert "Replacing early does not pay" in page_text(app)


def test_a_misfit_stands_beside_the_headline():
    settings = WEIBULL | {"forecast": {"shipments": "10"}}
    section = section_of(Project(Source("t.csv", two_populations().encode()), settings=settings))
    assert section.findings[0].endswith("But the model does not fit.")
    assert section.misfits == section.warnings[:1] and section.remedy


def test_every_chart_of_a_fleet_is_drawn_with_a_lower_limit_alone():
    asked = {"rate": 2000, "periods": 2, "back_test": 3, "planned_cost": 1, "unplanned_cost": 9}
    settings = {"fit": {"model": "weibull", "side": "lower"}, "forecast": asked}
    section = section_of(replace(example_project("pumps"), settings=settings))
    drawn = [chart.title for chart in section.charts if chart.draw().data]
    assert drawn == ["In total", "By period", "Back-test", "Age to replace"]
