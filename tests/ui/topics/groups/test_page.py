import pytest
from scipy import stats

from core.project import Project
from core.reading import Source
from tests.ui.driving import open_page, page_text


def grouped(rows):
    text = "time,status,group\n" + "\n".join(rows.split())
    return Project(Source("groups.csv", text.encode()), settings={"fit": {"model": "exponential"}})


def test_exponential_groups_by_algebra():
    app = open_page("groups", grouped("1,F,a 2,F,a 3,F,a 10,F,b 20,F,b 30,F,b"))
    lives, tests = (each.value for each in app.dataframe)
    assert lives["Estimate"].tolist() == pytest.approx(stats.expon.ppf(0.1, scale=[2, 20]))
    ratio = tests.set_index("Test").loc["Likelihood ratio"]
    assert (ratio["Statistic"], ratio["Degrees of freedom"]) == (pytest.approx(6.6415, abs=1e-3), 1)
    assert "The groups differ in life (log-rank test, p = 0.025)." in page_text(app)


def test_a_group_with_no_failures_stops_nothing():
    text = page_text(open_page("groups", grouped("1,F,a 2,F,a 3,F,a 10,S,b")))
    assert "Group b: Exponential has no finite estimate" in text and "log-rank test" in text


def test_without_groups_an_example_is_one_click_away():
    app = open_page("groups", "carriers")
    assert "no groups to compare" in page_text(app)
    assert "for South" in page_text(app.button(key="try.pumps").click().run())
