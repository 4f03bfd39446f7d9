"""The lessons' sentences, their addresses, and what they do to the open work."""

import re
from dataclasses import replace

import pytest
from streamlit.testing.v1 import AppTest

from core.examples import example_project
from tests.ui.driving import APP, open_page, page_text
from tests.ui.state.stored import own
from tests.ui.topics.learn.corners import corners
from ui.results.dataset import Dataset
from ui.state.projects import analyses, changed_settings
from ui.topics.learn.findings import LESSONS, lesson_at
from ui.topics.learn.settings import in_address

SIMULATING = ("confidence", "bootstrap", "false-alarms", "dependence")


def said(name, **values):
    lesson = LESSONS[name]
    section = lesson.teach(**lesson.read({k: str(v) for k, v in values.items()})[0]).section
    assert section.charts[0].draw().data
    return " ".join(section.findings)


def at_address(**address):
    app = AppTest.from_file(str(APP), default_timeout=120).switch_page("pages/learn.py")
    app.query_params.update(address)
    return app.run()


@pytest.mark.parametrize("lesson", LESSONS.values(), ids=LESSONS)
def test_a_lesson_has_its_parts_and_hands_over_its_very_sample(lesson):
    values = lesson.read({})[0]
    taught = lesson.teach(**values)
    assert 2 <= len(lesson.controls_at(values)) <= 3 and len(lesson.for_class) == 2
    [chart] = taught.section.charts
    assert chart.draw().data
    project = taught.project(lesson)
    read = Dataset.of(project).sample
    assert (read.units, read.failures) == (taught.sample.units, taught.sample.failures)
    assert read.lower @ read.count == pytest.approx(taught.sample.lower @ taught.sample.count)
    assert changed_settings(project)["fit"]["model"] and lesson.page in analyses()


@pytest.mark.parametrize("lesson", LESSONS.values(), ids=LESSONS)
def test_every_corner_has_an_address_and_a_sentence(lesson):
    every = list(corners(lesson))
    for values in every:
        address = {name: in_address(value) for name, value in values.items()}
        assert lesson_at({"lesson": lesson.name} | address) == (lesson, values, [])
    for values in every[:1] if lesson.name in SIMULATING else every:
        text = " ".join(lesson.teach(**values).section.findings)
        assert not re.search(r"\bnan\b|\binf\b|unbounded|–", text), values


@pytest.mark.parametrize(
    ("name", "values", "words"),
    [
        ("censoring", {"end": 100, "units": 5, "shape": 4}, "None of the 5 units has failed"),
        ("censoring", {"end": 3000, "units": 5, "shape": 4}, "nothing is censored"),
        ("shapes", {"family": "exponential-2p"}, "is 0 until 50 hours, and constant"),
        ("shapes", {"family": "loglogistic", "shape": 1}, "falls.*mean life is infinite"),
        ("inspection", {"inspections": 1, "spacing": 1600}, "One inspection.* keeps 64.8%"),
        ("progressive-inspection", {"inspections": 1}, "No unit leaves before the end"),
        ("schemes", {"withdrawn": 0}, "the four schemes are one test"),
        ("schemes", {"aim": "B10", "failures": 10, "withdrawn": 20}, "C4 gives.*also the quickest"),
        ("dependence", {"delay": 0, "p": 0.01, "units": 25}, r"independent.*that it can test"),
    ],
)
def test_the_sentence_fits_its_case(name, values, words):
    assert re.search(words, said(name, **values))


@pytest.mark.parametrize("text", ["37", "", "nan", "-40", "1e999", "4 0", "![a](b)", "9" * 5000])
def test_a_bad_value_falls_back_alone_and_says_so(text):
    _, values, [notice] = lesson_at({"lesson": "censoring", "end": "500", "units": text})
    assert (values["end"], values["units"]) == (500, 40)
    assert "so 40 is used instead" in notice and len(notice) < 200


def test_an_unknown_lesson_or_name_is_pointed_out():
    lesson, values, [notice] = lesson_at({"lesson": "magic", "units": "5"})
    assert (lesson.name, values["units"]) == ("censoring", 40) and "'magic'" in notice
    assert "'unit'" in lesson_at({"lesson": "censoring", "unit": "5"})[2][0]


def test_the_address_follows_the_controls_and_its_notices_go():
    app = at_address(lesson="shapes", family="gamma", shape="0.5", scale="![a](b)", work="0" * 16)
    assert "failure rate falls" in page_text(app) and "'![a](b)', so 40" in page_text(app)
    assert len(app.info) == 1 and "![a]" not in app.info[0].value
    app.selectbox(key="learn.shapes.family").select("geometric").run()
    app.select_slider(key="learn.geometric.p").set_value(0.5).run()
    assert "the mean life is 2 periods" in page_text(app) and not app.info
    assert app.code[0].value.endswith("/learn?lesson=shapes&family=geometric&p=0.5")
    app.selectbox(key="learn.lesson").select("censoring").run()
    assert app.button(key="learn.again").click().run().code[0].value.endswith("seed=2")
    assert "2 periods" in page_text(app.selectbox(key="learn.lesson").select("shapes").run())


def test_a_lesson_leaves_the_work_alone_and_the_hand_over_sets_it_aside():
    app = open_page("learn", own("mine.csv"))
    space = app.session_state["workspace"]
    mine = space.project
    app.select_slider(key="learn.censoring.units").set_value(20).run()
    assert space.project is mine and not mine.settings
    median = re.search(r"a median life of ([\d,]+ hours)", page_text(app))[1]
    app.button(key="learn.hand_over").click().run()
    assert f"50% fail by {median}" in page_text(app)
    assert space.set_aside == (mine,) and space.dataset.sample.units == 20


def test_settings_made_beside_an_example_stay_in_the_recent_work():
    changed = replace(example_project("carriers"), settings={"fit": {"model": "gamma"}})
    app = open_page("learn", changed)
    app.button(key="learn.hand_over").click().run()
    tab = app.session_state["tab"]
    assert "Example: Personnel carriers" in [each.name for each in tab.store.recent(tab.owner)]
