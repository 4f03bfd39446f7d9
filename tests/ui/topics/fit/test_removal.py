import pytest

from core import example_sample, fit, removal_gains
from core.examples import FOLDER
from tests.commandline import hazardlab_json
from tests.ui.driving import open_page, page_tables, page_text


def test_the_catheters_go_on_from_rejected_independence_to_a_common_shock():
    app = open_page("fit", "catheters")
    app.session_state["workspace"].change("fit", model="geometric", causes="separate")
    text = page_text(app.run())
    assert "the data reject that" in text and "if the causes act independently" not in text
    said = "With a common shock, removing 'site 2' would take the reliability at 3 days from 74.7%"
    assert said in text
    text = page_text(app.button(key="remedy").click().run())
    assert said in text and "Geometric by cause, common shock" in text and "q beside p" in text
    assert "the data reject that" not in text

    options = "--model", "geometric", "--causes", "separate"
    printed = hazardlab_json("fit", FOLDER / "catheters.csv", *options)["removal"]
    found = fit(example_sample("catheters"), "geometric", causes="separate")
    assert printed["independence"]["verdict"] == "rejected"
    gain = removal_gains(found, "survival(3)").largest
    assert printed["with_shock"][-1]["without"] == pytest.approx(gain.without)


def test_where_independence_cannot_be_tested_the_bounds_stand_beside_the_gain():
    app = open_page("fit", "mice")
    assert "These data cannot test independence. Under any dependence, it could be" in page_text(
        app
    )
    table = next(each for each in page_tables(app) if "Cause removed" in each)
    assert (table["At best, under any dependence"] >= table["Without it"]).all()
