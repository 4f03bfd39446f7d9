from dataclasses import replace

import pytest

from core.project import Project
from core.reading import ReadOptions, Source
from tests.ui.driving import open_page, page_tables, page_text


def table(text, unit="", **settings):
    return Project(Source("test.csv", text.encode()), ReadOptions(unit=unit), {"fit": settings})


def frame_with(app, column):
    return next(each for each in page_tables(app) if column in each)


# Exponential with a total of 1,000 hours over 4 failures, so the mean life is 250.
FOUR = "time,status\n50,F\n100,F\n150,F\n350,F\n350,S\n"


def test_the_first_screen_gives_an_answer_and_a_chart():
    app = open_page("fit")
    assert "10% fail by 6,410 hours (95% interval 3,970 to 8,270)." in page_text(app)
    assert len(app.get("plotly_chart")) == 1
    assert len(frame_with(app, "AICc")) == 12


def test_options_change_the_sentence_and_outlast_a_page_change():
    app = open_page("fit", table(FOUR, "hours", model="exponential"))
    app.text_input(key="fit.b_lives").set_value("50").run()
    app.text_input(key="fit.times").set_value("500").run()
    app.number_input(key="fit.age").set_value(250.0).run()
    app.selectbox(key="fit.side").set_value("lower").run()
    app.switch_page("pages/data.py").run().switch_page("pages/fit.py").run()
    text = page_text(app)
    # 250 ln 2 = 173, and the lower limit of the mean is 2,000 / χ²(0.95, 8) = 129.
    assert "50% fail by 173 hours (95% lower limit 89.4)." in text
    assert "13.5% survive past 500 hours" in text
    assert "Of those that reach 250 hours, 36.8% survive past 500 hours" in text


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [("fit.times", "1,500", "not a plain number"), ("fit.b_lives", "100", "below 100")],
)
def test_a_mistake_is_explained_and_kept_for_mending(key, value, message):
    app = open_page("fit")
    app.text_input(key=key).set_value(value).run()
    assert message in page_text(app)
    assert app.text_input(key=key).value == value


def test_an_impossible_level_is_refused_and_the_result_stays():
    app = open_page("fit")
    app.number_input(key="fit.level").set_value(100.0).run()
    assert "less than 100" in page_text(app) and "95% interval" in page_text(app)


def test_no_failures_give_a_bound_for_an_assumed_shape():
    app = open_page("fit", table("time,status,count\n500,S,22\n", "hours", level=90))
    assert "no unit has failed" in page_text(app)
    assert "the B10 life is at least 503 hours, with 90% confidence" in page_text(app)
    app.number_input(key="fit.assumed_shape").set_value(2.0).run()
    assert "If the Weibull shape is 2, the B10 life is at least 502 hours" in page_text(app)


def test_a_model_with_no_estimate_points_to_those_that_have_one():
    text = page_text(open_page("fit", table("lower,upper\n20,70\n24,65\n30,\n", model="weibull")))
    assert "no finite estimate" in text and "can be fitted: Exponential." in text


def test_automatic_leaves_the_weibull_only_for_a_clearly_better_model():
    assert "Weibull, fitted" in page_text(
        open_page("fit", "carriers").selectbox(key="fit.model").set_value("auto").run()
    )
    app = open_page("fit", "poisson_50")
    assert "Shifted Poisson, fitted" in page_text(app)
    app.selectbox(key="fit.model").set_value("geometric").run()
    assert "Shifted Poisson fits these data clearly better" in page_text(app)


def test_the_transistor_analysis():
    app = open_page("fit", "transistors")
    text = page_text(app)
    assert "63.7% survive past 150 hours" in text and "Ties are taken as unrecorded" in text
    removed = frame_with(app, "Cause removed").set_index(["Cause removed", "Quantity"])
    gained = removed.loc[("degradation", "Reliability at 150 hours"), "Without it"]
    assert gained == pytest.approx(0.9990085**150, abs=1e-5)
    app.selectbox(key="fit.ties").set_value("recorded").run()
    assert "Ties are recorded" in page_text(app)


def test_a_model_for_each_cause_and_the_test_of_shapes():
    app = open_page("fit", "mice")
    assert "Weibull shapes differ" in page_text(app)
    app.selectbox(key="fit.cause_models.lymphoma").set_value("lognormal").run()
    assert "mu[lymphoma]" in frame_with(app, "Parameter")["Parameter"].tolist()


def test_guos_estimators_stand_beside_maximum_likelihood():
    once = "lower,upper,count\n0,20,2\n0,70,2\n30,,3\n80,,3\n"
    app = open_page("fit", table(once, model="exponential"))
    app.number_input(key="fit.inspection_scale").set_value(100.0).run()
    assert frame_with(app, "Estimator")["Mean life"][1:].tolist() == pytest.approx(
        [150, 88.789], abs=1e-3
    )


def test_rows_left_out_and_a_design_that_does_not_suit_are_flagged():
    project = replace(table(FOUR + "oops,F\n"), options=ReadOptions(skip_bad_rows=True))
    project.settings["design"] = {"name": "one-inspection"}
    text = page_text(open_page("fit", project))
    assert "1 row of the file could not be used" in text and "'Type II' is used" in text


def test_how_this_works_spells_out_the_model():
    app = open_page("fit")
    app.session_state["fit.explanation"] = True
    assert "63.2% have failed" in page_text(app.run()) and len(app.latex) == 3
