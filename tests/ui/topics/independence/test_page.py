import subprocess
import sys

import numpy as np
import pytest
from streamlit.testing.v1 import AppTest

from core.errors import AnalysisError
from core.examples import example_project
from core.project import Project
from core.reading import Reading, Source, read
from core.studies.runner import run_study
from tests.commandline import hazardlab, hazardlab_json
from tests.core.independence.building import random_cells, sample_of
from tests.ui.driving import APP, open_page, page_tables, page_text
from ui.results.dataset import Dataset
from ui.topics.independence.findings import analyse
from ui.topics.independence.settings import Settings
from ui.topics.simulation.findings import independence as independence_study
from ui.topics.simulation.settings import independence as study_settings

CATHETERS = APP.parent / "data" / "catheters.csv"
EXAMPLES = ["catheters", "two_risks_35", "three_risks_censored", "four_risks_900"]
RARE = "time,A,B,A+B,censored\n" + "".join(f"{k},2,3,0,{k // 24 * 880}\n" for k in range(1, 25))


def project(text):
    return Project(Source("mine.csv", text.encode()))


def section_of(cells, **settings):
    return analyse(Dataset(Reading(sample_of(cells))), Settings(**settings))


def table(app, column):
    return next(each for each in page_tables(app) if column in each)


def test_continuous_times_are_explained_and_the_catheters_are_one_click_away():
    app = open_page("independence", "pumps")
    assert "the times are continuous" in page_text(app)
    text = page_text(app.button(key="try.catheters").click().run())
    assert (
        "The causes do not act alone (p ≤ 0.0005): 53 units failed from site 1 and site 2" in text
    )
    assert "odds ratio of 375" in text and "seed 1" in text


def test_rare_failures_get_no_false_alarm_and_the_published_tests_a_warning():
    app = open_page("independence", project(RARE))
    text = page_text(app)
    assert "No sign that the causes depend" in text and "does not prove" in text
    assert "Modified Crowder in 100%" in text and "nothing but strong dependence" in text
    cautions = table(app, "Caution").set_index("Test")["Caution"]
    assert cautions["Crowder W"].startswith("Not computable")
    assert cautions["Yates"].startswith("Unsafe")


def test_the_user_can_vouch_that_ties_would_have_been_recorded():
    app = open_page("independence", project("time,cause,count\n1,A,30\n1,B,30\n1,censored,40\n"))
    assert "one cause per failure" in page_text(app)
    text = page_text(app.toggle(key="independence.ties_recorded").set_value(True).run())
    assert "less often than by chance" in text and "hides the second" in text


def test_masked_causes_are_reported():
    rows = "time,status,cause,count\n1,F,A,9\n1,F,B,8\n1,F,A+B,1\n1,F,?,6\n1,S,,90\n"
    assert "The cause of 6 failures is unknown" in page_text(
        open_page("independence", project(rows))
    )


def test_choices_reach_the_result_and_the_project():
    app = open_page("independence", "four_risks_900")
    app.multiselect(key="independence.causes").set_value(["A"]).run()
    assert "at least two causes" in page_text(app)
    app.multiselect(key="independence.causes").set_value(["A", "B", "D"]).run()
    app.toggle(key="independence.structure").set_value(True).run()
    app.number_input(key="independence.added").set_value(0.25).run()
    text = page_text(app)
    assert "Causes tested: A, B, D" in text and "structure that fits best" in text
    assert "added 0.25" in text and len(table(app, "Structure")) == 8
    stored = app.session_state["workspace"].project.settings["independence"]
    assert stored == {"causes": ["A", "B", "D"], "structure": True, "added": 0.25}
    app.number_input(key="independence.resamples").set_value(5).run()
    assert "199" in app.error[0].value


def test_any_period_can_be_shown():
    app = open_page("independence", "catheters")
    app.session_state["independence.chart"] = "One period"
    app.run()
    app.session_state["independence.chart"] = "One period"
    app.selectbox(key="independence.period").set_value(4.0).run()
    assert table(app, "Observed")["Observed"].tolist() == [0, 3, 3, 64]


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_chart_draws_for_the_examples(name):
    example = example_project(name)
    dataset = Dataset(read(example.source, example.options))
    for chart in analyse(dataset, Settings(structure=True)).charts:
        assert chart.draw().data


def test_more_than_six_causes_get_a_verdict_and_an_offer():
    section = section_of(random_cells(np.random.default_rng(0), 8, 3, 300, 0.1), structure=True)
    assert section.findings[0].startswith("No sign")
    assert any("choose some causes" in text and "merge" in text for text in section.warnings)
    assert all(chart.draw().data for chart in section.charts)


def test_the_headline_counts_the_pair_that_is_linked():
    cells = [[600, 100, 100, 0, 100, 0, 40, 0]] * 2
    headline, which, _ = section_of(cells).findings
    assert "80 units failed from c1 and c2 at once" in headline
    assert f"predicts {2 * 140 * 140 / 940:.1f}" in headline
    assert which.startswith("They strike together more often")
    assert "Causes c0 and c1 strike together less often" in which


@pytest.mark.parametrize(("ties", "bars"), [("", [0]), ("any", [43]), ("c1 and c2", [40])])
def test_the_first_chart_shows_the_chosen_ties(ties, bars):
    section = section_of([[300, 200, 200, 0, 100, 3, 40, 0]], ties=ties)
    assert section.charts[0].draw().data[0].y.tolist() == bars


def test_causes_that_never_meet_give_no_verdict():
    section = section_of([[9, 1, 0, 0], [8, 0, 1, 0]])
    assert section.findings[0].startswith("No verdict")
    with pytest.raises(AnalysisError, match="never met"):
        section.charts[1].draw()


def test_stacked_sub_hazards_add_up_to_the_failure_rate():
    cells = random_cells(np.random.default_rng(0), 4, 3, 300, 0.4)
    chart = next(each for each in section_of(cells).charts if each.title == "Sub-hazards")
    assert sum(bar.y for bar in chart.draw().data) == pytest.approx(1 - cells[:, 0] / 300)


def test_names_stay_text_in_charts():
    sample = sample_of(random_cells(np.random.default_rng(0), 3, 3, 300, 0.3))
    dataset = Dataset(Reading(sample.rename_causes({"c0": "<b>%{y}"})))
    for chart in analyse(dataset, Settings()).charts:
        assert "<b>%{y}" not in str(chart.draw().to_dict())


def test_the_command_gives_json_text_and_refusals(tmp_path):
    found = hazardlab_json("independence", CATHETERS, "--until", 3, "--structure")
    assert found["tests"]["crowder"]["statistic"] == pytest.approx(118.313, abs=1e-3)
    assert found["tests"]["modified-crowder"]["terms"] == pytest.approx(
        [44.4129, 53.7485, 32.4046], abs=1e-4
    )
    assert found["structures"][0]["linked"] == [["site 1", "site 2"]]
    assert "do not act alone" in hazardlab("independence", CATHETERS)[1]
    (tmp_path / "rare.csv").write_text(RARE)
    rare = hazardlab_json("independence", tmp_path / "rare.csv")
    assert rare["tests"]["crowder"]["p_value"] is None
    assert any("Crowder W. Not computable" in note for note in rare["notes"])
    for option in (["--seed", -1], ["--cause", "x"], ["--after", 9], ["--added", "nan"]):
        status, _, error = hazardlab("independence", CATHETERS, *option)
        assert status == 2 and error.startswith("hazardlab: ")


def test_the_verdict_loads_no_slow_library():
    code = (
        "import sys; from ui.commands.parser import run; run(['independence', sys.argv[1]]); "
        "assert not {'statsmodels', 'scipy.stats'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code, CATHETERS], cwd=APP.parent, check=True)


def test_an_own_study_is_run_beside_its_independent_twin():
    settings = study_settings.Settings(
        preset="own", samples=40, parameters="0.2 0.3", units="60", censored=True
    )
    study = study_settings.study(settings)
    assert [each.independent for each in study.scenarios] == [False, True]
    assert study.scenarios[0].censoring.parameters == {"p": 0.3}
    section = independence_study.section(study, run_study(study))
    assert "false alarm in" in section.findings[0] and "finds the dependence" in section.findings[1]
    assert [len(chart.draw().data) for chart in section.charts] == [8, 8]


@pytest.mark.parametrize(
    "wrong", [{"parameters": "1 2 3"}, {"units": "2.5"}, {"units": ""}, {"model": "weibull"}]
)
def test_a_wrong_study_setting_is_refused(wrong):
    with pytest.raises(AnalysisError):
        study_settings.study(study_settings.Settings(preset="own", **wrong))


def test_the_study_options_draw():
    def script():
        import streamlit as st

        from ui.state.workspace import Workspace
        from ui.topics.simulation.settings.independence import Settings
        from ui.topics.simulation.widgets.independence import options
        from ui.widgets.form import Form

        options(Form(st.session_state.setdefault("space", Workspace()), "study", Settings))

    app = AppTest.from_function(script, default_timeout=60).run()
    app.selectbox(key="study.preset").set_value("own").run()
    app.selectbox(key="study.model").set_value("negative-binomial").run()
    assert app.text_input(key="study.parameters").label == "Parameters (p, shape)"
