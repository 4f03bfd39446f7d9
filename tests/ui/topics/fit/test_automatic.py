"""Automatic and the model-free B-lives, on the pages, on the command line and in projects."""

import json
from dataclasses import replace

import pytest

import core
from core.examples import FOLDER, example_project
from core.project import Project
from core.reading import Source
from tests.commandline import hazardlab, hazardlab_json
from tests.core.automatic.test_procedure import three_clusters
from tests.projects import file_of, fixture
from ui.results.dataset import Dataset
from ui.state.projects import analyses, opened


def section(name, project, dataset=None):
    return analyses()[name].section(project, dataset or Dataset.of(project))


def table(found, title):
    return next(each.frame for each in found.tables if each.title == title)


def test_the_pages_say_which_models_set_the_limits_and_the_band_spans_them():
    project = replace(example_project("pumps"), settings={"intervals": {"methods": ["wald"]}})
    python = core.confidence_limits(core.fit(core.example_sample("pumps")), ["B10"])
    said = python.allowance.setters("B10")
    life, limits = section("fit", project), section("intervals", project)
    assert said in life.findings[1] and said in limits.findings[1]
    assert limits.findings[1].startswith("The model is Weibull.")
    row = table(limits, "Limits by method").iloc[0]
    assert (row["Method"], row["Lower"]) == ("Automatic (recommended)", python["B10"].lower)

    named = section("fit", replace(project, settings={"fit": {"model": "weibull"}}))
    wide, narrow = (each.charts[1].draw().data[0].y for each in (life, named))
    assert (wide != narrow).any()
    verb = hazardlab_json("fit", FOLDER / "pumps.csv")["allowance"]
    assert verb["set_by"]["B10"] == list(python.allowance.set_by["B10"])


def test_where_nothing_fits_the_headline_assumes_no_model():
    sample = three_clusters()
    rows = zip(sample.lower, sample.failed, sample.count, strict=True)
    text = "\n".join(["time,status,count", *(f"{t},{'SF'[int(f)]},{n}" for t, f, n in rows)])
    settings = {"fit": {"b_lives": "10 90", "times": "50 9000"}, "intervals": {"methods": ["wald"]}}
    project = Project(Source("t.csv", text.encode()), settings=settings)
    found = section("fit", project, dataset := Dataset.of(project))
    assert found.findings[0].startswith("With no model assumed, 10% fail by")
    assert "does not fit" not in found.findings[0] and "not reached" in found.findings[1]
    assert "72.2% survive past 50" in found.findings[2] and "only bound" in found.findings[3]
    limits = section("intervals", project, dataset)
    assert "nonparametric curve" in limits.findings[1]
    assert all(chart.draw().data for chart in (*found.charts[:2], *limits.charts))


def test_model_free_b_lives_are_the_same_in_every_route():
    life = core.curve(core.example_sample("pumps")).b_life(10)
    verb = hazardlab_json("curve", FOLDER / "pumps.csv", "--b-life", 10)
    project = replace(example_project("pumps"), settings={"fit": {"model": "exponential"}})
    row = table(section("fit", project), "B-lives without a model").iloc[0, 1:4].tolist()
    given = [verb["estimates"]["B10"][key] for key in ("estimate", "lower", "upper")]
    assert row == given == [life.estimate, life.lower, life.upper]
    stopped = hazardlab_json("curve", FOLDER / "mice_type2.csv", "--b-life", 90)
    assert stopped["estimates"]["B90"]["estimate"] is None
    assert "B90: not reached; no upper limit." in stopped["notes"]


@pytest.mark.parametrize(("text", "message"), [("ten", "not a percentage"), ("0", "above 0")])
def test_a_bad_percentage_is_refused(text, message):
    status, _, error = hazardlab("curve", FOLDER / "pumps.csv", "--b-life", text)
    assert status == 2 and message in error


def test_turnbulls_curve_has_limits_in_every_route(tmp_path):
    (file := tmp_path / "t.csv").write_text("lower,upper\n0,4\n2,5\n3,9\n6,8\n7,\n1,3\n5,11\n")
    curve = core.curve(core.read_sample(file))
    lower, upper = curve.limits(curve.survival.time)
    verb = hazardlab_json("curve", file)["estimates"].values()
    project = Project(Source.from_path(file), settings={"fit": {"model": "exponential"}})
    frame = table(section("fit", project), "Turnbull estimate")
    assert [each["lower"] for each in verb] == frame["Lower 95%"].tolist() == lower.tolist()
    assert (lower <= curve.survival.value).all() and (curve.survival.value < upper).all()


def test_a_project_keeps_its_set_of_models_and_an_older_one_its_single_model():
    stored = json.loads(file_of(example_project("pumps")))
    ((case, kept),) = stored["resolved"]["model"].items()
    assert kept["model"] == "weibull" and "gamma" in kept["rivals"]
    stored["results"] = {}

    def lower_limit(chosen):
        stored["resolved"]["model"][case] = chosen
        found = section("fit", *opened(json.dumps(stored).encode()))
        assert "Today's default is weibull, with limits that allow for" in " ".join(found.notes)
        return found.results["lower limit of B10"]

    sample = core.example_sample("pumps")
    own = {
        name: core.confidence_limits(core.fit(sample, name), ["B10"])["B10"].lower
        for name in ("weibull", "lognormal")
    }
    assert lower_limit("weibull") == pytest.approx(own["weibull"])
    assert lower_limit(kept | {"rivals": ["lognormal"]}) == pytest.approx(min(own.values()))


def test_an_older_projects_study_and_check_run_as_they_did():
    stored = json.loads(fixture("every-section"))
    designs = [{"design": "type-1", "units": 20, "end": 80}]
    stored["settings"]["simulation"]["last_run"] |= {"designs": designs}
    project, dataset = opened(json.dumps(stored).encode())
    assert "The recommended method is profile." in section("simulation", project, dataset).notes
    assert not analyses()["coverage"].chosen(project).bounded
    assert analyses()["coverage"].chosen(example_project("pumps")).bounded
