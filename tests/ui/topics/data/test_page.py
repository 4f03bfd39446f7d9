import numpy as np
import pytest

from core.examples import EXAMPLES, example_project
from core.reading import read
from core.sample import Sample
from tests.core.reading.tables import workbook
from tests.ui.driving import open_page, page_tables, page_text
from ui.results.dataset import Dataset
from ui.topics.data.charts import MOST_LINES, drawn_rows
from ui.topics.data.findings import analyse, headline
from ui.topics.data.settings import Settings


def upload(content, name="mine.csv"):
    app = open_page("data")
    data = content if isinstance(content, bytes) else content.encode()
    app.file_uploader[0].set_value((name, data, "text/csv")).run()
    assert not app.exception
    return app


def widget(among, key):
    (found,) = [each for each in among if (each.key or "").partition("#")[0] == key]
    return found


def space(app):
    return app.session_state["workspace"]


def sample(app):
    assert not app.exception
    return space(app).dataset.sample


def in_tab(app, tab):
    """AppTest forgets the open tab at each run."""
    app.session_state["data.source"] = tab
    return app


def test_the_first_example_is_described_credited_and_drawn():
    app = open_page("data")
    assert "60 units, 22 failures from 2 causes, 38 still running." in page_text(app)
    assert "Simulated for Hazardlab" in page_text(app)
    assert len(app.get("plotly_chart")) == 1


def test_a_clean_upload_is_in_use_at_once():
    app = upload("km;F/S\n1,5;F\n3;S\n")
    assert sample(app).lower.tolist() == [1.5, 3]
    assert (space(app).project.example, space(app).dataset.unit) == (None, "km")
    assert "mine.csv is in use" in page_text(app)


def test_a_question_keeps_the_last_good_data_until_it_is_answered():
    app = upload("time,status\n5,2\n8,1\n9,1\n")
    assert "Which is a failure?" in page_text(app) and sample(app).units == 60
    app.switch_page("pages/report.py").run().switch_page("pages/data.py").run()
    widget(app.button, "data.choice.0").click().run()
    assert (sample(app).units, sample(app).failures) == (3, 1) and space(app).draft is None
    assert space(app).project.settings.keys() == {"data"}


def test_bad_rows_are_listed_and_can_be_left_out():
    app = upload("time\n5\nsoon\n7\n")
    assert page_tables(app)[0].iloc[0].tolist() == [3, "time", "soon", "this is not a number"]
    widget(app.button, "data.choice.0").click().run()
    assert sample(app).units == 2
    assert "1 row of the file could not be used" in page_text(app)


def test_a_draft_can_be_discarded():
    app = upload(b"%PDF-1.7")
    assert "a PDF document" in page_text(app)
    widget(app.button, "data.discard").click().run()
    assert "60 units" in page_text(app)


def test_data_counted_from_zero_are_offered_a_shift():
    app = upload("cycles\n0\n2\n")
    widget(app.button, "data.choice.0").click().run()
    assert sample(app).lower.tolist() == [1, 3]
    assert widget(app.toggle, "data.counted_from_zero").value


def test_dates_ask_for_the_end_of_the_data():
    app = upload("installed,failed\n2024-01-01,2024-01-15\n2024-01-04,\n")
    widget(app.date_input, "data.asked_end").set_value("2024-02-01").run()
    widget(app.selectbox, "data.age_unit").select("weeks").run()
    assert sample(app).lower.tolist() == [2, 4]


def test_sheets_are_chosen_and_changed():
    app = upload(workbook(A=[["time"], [1], [2]], B=[["km"], [3], [4]]), "two.xlsx")
    widget(app.button, "data.choice.0").click().run()
    assert sample(app).lower.tolist() == [1, 2]
    widget(app.selectbox, "data.sheet").select("B").run()
    assert sample(app).lower.tolist() == [3, 4]


def test_roles_and_codes_are_shown_and_changed():
    app = upload("time,km,status\n1,50,1\n2,80,0\n")
    assert widget(app.selectbox, "data.role.km").value == "ignore"
    widget(app.selectbox, "data.role.km").select("time").run()
    widget(app.selectbox, "data.code.0").select("failed").run()
    assert (sample(app).lower.tolist(), sample(app).failed.tolist()) == ([50, 80], [False, True])
    widget(app.button, "data.reset").click().run()
    assert sample(app).lower.tolist() == [1, 2]


def test_causes_are_merged_and_a_group_is_chosen():
    app = open_page("data")
    widget(app.text_input, "data.cause.bearing").set_value("seal").run()
    widget(app.selectbox, "data.group").select("North").run()
    assert (sample(app).causes, sample(app).units) == (("seal",), 30)
    widget(app.selectbox, "data.group").select("").run()
    assert sample(app).units == 60 and space(app).project.example == "pumps"


def test_a_widget_drawn_for_other_data_changes_nothing():
    app = open_page("data")
    space(app).open(example_project("carriers"))
    widget(app.selectbox, "data.group").select("North").run()
    assert space(app).draft is None and space(app).project.options.group is None


def test_a_refused_option_changes_nothing():
    app = open_page("data")
    widget(app.text_input, "data.unit").set_value("x" * 99).run()
    assert "at most 40" in page_text(app) and space(app).dataset.unit == "hours"


def test_pasting_and_then_an_example_sets_the_own_data_aside():
    app = in_tab(open_page("data"), "Paste").run()
    in_tab(app, "Paste").text_area(key="data.pasted").set_value("h\tstatus\n1,5\tF\n9\tS\n").run()
    assert sample(app).lower.tolist() == [1.5, 9]
    in_tab(app, "Examples").run()
    widget(in_tab(app, "Examples").selectbox, "data.example").select("mice").run()
    assert sample(app).units == 99 and space(app).set_aside[0].source.name == "Pasted table"


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_event_plot_marks_every_row_of_each_example(name):
    project = example_project(name)
    dataset = Dataset(read(project.source, project.options))
    figure = analyse(dataset, Settings()).charts[-1].draw()
    marks = sum(len(trace.x) for trace in figure.data if trace.mode == "markers")
    assert marks == min(len(dataset.sample.count), MOST_LINES)


def test_thinning_keeps_rare_failures():
    failed = np.arange(100_000) % 20_000 == 7
    rows = drawn_rows(Sample.from_times(np.arange(1, 100_001), failed))
    assert len(rows) == MOST_LINES and failed[rows].sum() == 5


def test_the_headline_with_nothing_to_count():
    assert headline(Sample.from_times([5], [False])) == "1 unit, no failures, 1 still running."
    assert headline(Sample.from_times([5, 6])) == "2 units, 2 failures, none still running."


def test_all_questions_are_put_at_once_and_can_be_answered_in_any_order():
    app = upload("hours,reason\n410,Cam\n1600,Scheduled\n2100,Upgrade\n780,Cam\n")
    assert "3 questions are open" in page_text(app)
    assert widget(app.selectbox, "data.code.Cam").value is None
    widget(app.button, "data.choice1.1").click().run()
    widget(app.button, "data.likeliest").click().run()
    assert sample(app).causes == ("Cam", "Upgrade")
    assert "Row 3: 1 unit was still running at 1,600 hours." in app.text[0].value


def test_a_cause_is_marked_as_still_running():
    app = open_page("data")
    seals, code = sample(app).failures_from("seal"), widget(app.selectbox, "data.code.seal")
    assert code.label == f"seal ({seals} rows)"
    code.select("censored").run()
    assert (sample(app).failures, sample(app).causes) == (22 - seals, ("bearing",))


def test_the_number_on_test_is_typed():
    app = upload("hours,cumulative failures\n100,2\n200,5\n")
    widget(app.number_input, "data.asked_on_test").set_value(40).run()
    assert (sample(app).units, sample(app).failures) == (40, 5)


def test_a_role_changes_in_all_groups_side_by_side():
    app = upload("time,status,time.1,status.1\n5,F,7,S\n8,S,9,F\n")
    widget(app.selectbox, "data.role.status.1").select("ignore").run()
    assert (sample(app).failures, len(sample(app).groups)) == (4, 2)
