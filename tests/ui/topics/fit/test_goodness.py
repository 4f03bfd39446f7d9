"""The tests of fit and rank regression, on the page and from the verb."""

import json

import pytest

import core
from core.examples import FOLDER, example_project
from core.project import Project
from core.reading import ReadOptions, Source
from tests.commandline import hazardlab, hazardlab_json
from tests.core.goodness.lives import two_populations
from tests.projects import file_of
from tests.ui.driving import open_page, page_text
from ui.results.dataset import Dataset
from ui.topics.fit.findings import ANALYSIS


def section_of(name, **settings):
    project = example_project(name)
    project = Project(project.source, project.options, {"fit": settings})
    return ANALYSIS.section(project, Dataset.of(project))


def frame(section, title):
    return next(each.frame for each in section.tables if each.title == title)


@pytest.mark.parametrize("page", ["intervals", "groups"])
def test_other_pages_warn_of_a_misfit_and_offer_the_mixture(page, tmp_path):
    (file := tmp_path / "t.csv").write_text(two_populations("ab"))
    settings = {"fit": {"model": "weibull"}, "intervals": {"methods": ["wald"], "replicates": 39}}
    app = open_page(page, Project(Source.from_path(file), ReadOptions(), settings))
    assert "But the model does not fit" in page_text(app)
    assert "does not fit these data" in app.warning[0].value
    app.button(key="remedy").click().run()
    assert app.session_state["workspace"].project.settings["fit"]["model"] == "weibull-mixture"
    assert "does not fit" not in page_text(app)


def test_the_distances_are_the_same_in_every_route():
    python = core.goodness_of_fit(core.fit(core.example_sample("pumps")), replicates=199, seed=3)
    flags = "--goodness", "--replicates", 199, "--seed", 3
    verb = hazardlab_json("fit", FOLDER / "pumps.csv", *flags)["goodness"]
    table = frame(section_of("pumps", distances=True, replicates=199, seed=3), "Tests of fit")
    wanted = [python.p_value, *(each.p_value for each in python.distances.values())]
    assert list(verb) == ["recommended", "anderson-darling", "cramer-von-mises"]
    assert [each["p_value"] for each in verb.values()] == table["p-value"].tolist() == wanted


def test_the_verb_says_why_a_p_value_is_null(tmp_path):
    (file := tmp_path / "t.csv").write_text("hours\n3\n8\n20\n")
    found = hazardlab_json("fit", file, "--model", "weibull", "--goodness")
    assert [each["p_value"] for each in found["goodness"].values()] == [None] * 3
    assert "cannot be tested. It takes at least 5 failures" in " ".join(found["notes"])


@pytest.mark.parametrize(("name", "method"), [("pumps", "none"), ("mice_type2", "pivotal")])
def test_rank_regression_is_the_same_in_every_route_and_draws_its_own_points(name, method):
    fit = core.fit(core.example_sample(name), "weibull", estimator="rank-y")
    python, (line,) = core.confidence_limits(fit, ["B10"]), fit.lines
    flags = "fit", FOLDER / f"{name}.csv", "--model", "weibull", "--estimator", "rank-y"
    verb, section = hazardlab_json(*flags), section_of(name, model="weibull", estimator="rank-y")
    assert verb["interval"] == python.method == method
    assert verb["estimates"]["B10"]["estimate"] == section.results["B10"] == python["B10"].estimate
    positions = frame(section, "Plotting positions")["Plotting position"].tolist()
    assert verb["lines"][0]["position"] == positions == line.position.tolist()
    said = f"the correlation is {line.correlation:.4g}"
    assert said in hazardlab(*flags)[1] and said in " ".join(section.findings)
    assert ("here no limits" in " ".join(section.findings)) == (method == "none")
    figures = [chart.draw() for chart in section.charts]
    (points,) = figures[0].select_traces({"name": "Observed"})
    assert points.customdata == pytest.approx(100 * line.position)


def test_the_grid_has_a_panel_for_each_model_compared_in_the_same_order():
    section = section_of("pumps")
    grid = json.loads(next(c for c in section.charts if c.title == "All models").draw().to_json())
    titles = [each["text"].split("<br>")[0] for each in grid["layout"]["annotations"]]
    models = frame(section, "Models compared")["Model"].str.removesuffix(" (shown)").tolist()
    assert titles == models and "Generalized gamma" in models
    assert len({each["xaxis"] for each in grid["data"]}) == len(models)


def test_a_project_keeps_the_estimator(tmp_path):
    app = open_page("fit", "pumps")
    app.selectbox(key="fit.estimator").select("rank-x").run()
    (file := tmp_path / "p.json").write_bytes(file_of(app.session_state["workspace"].project))
    saved = hazardlab_json("report", file, "-o", tmp_path / "r.html")["results"]
    line = core.fit(core.example_sample("pumps"), estimator="rank-x")
    assert saved["Life distribution"]["B10"] == pytest.approx(line.quantile(0.1))
