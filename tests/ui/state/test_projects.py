"""A saved project keeps its numbers, whatever defaults change later."""

import json
import random
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from core.errors import AnalysisError
from core.examples import example_project
from core.intervals.adjusted import ADJUSTED_PROFILE
from core.project import Project, project_bytes
from core.project.record import Record
from core.project.release_1 import RELEASE_1
from core.reading import ReadOptions, Source
from tests.commandline import hazardlab_json
from tests.projects import FOLDER, file_of, fixture, reopened
from tests.ui.driving import open_page, page_text
from ui.report.document import chapters, report_html
from ui.results.dataset import Dataset
from ui.state.projects import changed_since_saved, opened, saved
from ui.state.workspace import Workspace

EVERY_SECTION = fixture("every-section")
# What release 0.1.0 showed for each of its files.
RELEASED = json.loads((FOLDER / "version-1-numbers.json").read_bytes())
CORRECTED = {"sparse": "profile limits for", "threshold": "pivotal limits for"}


def sections(project, dataset):
    return {each.title: each.section for each in chapters(project, dataset)}


def life(content):
    return sections(*opened(content))["Life distribution"]


def upload(content):
    app = open_page("report")
    return app.file_uploader[0].set_value(("p.json", content, "application/json")).run()


def without_new_methods(frame):
    """A project that compares all interval methods gains a row for each one added since."""
    return frame[frame["Method"] != ADJUSTED_PROFILE.label] if "Method" in frame else frame


def assert_as_released(found, name):
    assert found.keys() == RELEASED[name].keys()
    for title, then in RELEASED[name].items():
        assert found[title].findings[0] == then["headline"]
        assert not any("corrected" in text or "differ" in text for text in found[title].warnings)
        tables = {table.title: without_new_methods(table.frame) for table in found[title].tables}
        for table, columns in then["tables"].items():
            for column, numbers in columns.items():
                wanted = pytest.approx(np.array(numbers.split(), float), rel=1e-4, nan_ok=True)
                assert tables[table][column].to_numpy(float) == wanted, (title, table, column)


@pytest.mark.parametrize("name", sorted(RELEASED.keys() - CORRECTED.keys()))
def test_a_version_1_file_gives_the_numbers_that_it_gave_and_keeps_them_when_saved_again(name):
    project, dataset = opened(fixture(name))
    assert_as_released(sections(project, dataset), name)
    again = saved(project, dataset)
    stored, then = json.loads(again), json.loads(fixture(name))
    assert stored["version"] == 2 and stored["table"] == then["table"]
    for section, values in then["settings"].items():
        assert stored["settings"][section].keys() >= values.keys()
    assert_as_released(sections(*opened(again)), name)


@pytest.mark.parametrize("name", ["every-section", "five-causes", "lognormal"])
def test_a_version_2_file_opens_with_the_results_that_it_holds(name):
    project, dataset = opened(fixture(name, 2))
    assert len(project.record.results["fit"]) > 10 and not project.doubts
    assert_as_released(sections(project, dataset), name)


@pytest.mark.parametrize("name", CORRECTED)
def test_a_wrong_number_in_a_version_1_file_is_corrected_and_said_to_be(name):
    section = life(fixture(name))
    assert section.findings[0] != RELEASED[name]["Life distribution"]["headline"]
    (said,) = (text for text in section.warnings if "corrected" in text)
    assert CORRECTED[name] in said and "B10" in said


def test_resampled_limits_from_condensed_rows_are_said_to_be_corrected():
    times = np.random.default_rng(1).exponential(100, 6100)
    source = Source("many.csv", "\n".join(["time", *map(str, times)]).encode())
    settings = {"fit": {"model": "exponential", "method": "resampled-failures", "replicates": 99}}
    project = Project(source, settings=settings, record=Record(rules=RELEASE_1))
    warnings = sections(project, Dataset.of(project))["Life distribution"].warnings
    assert "wrong resampled-failures limits" in warnings[-1]


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.thorough
def test_one_click_leads_to_todays_defaults(version, tmp_path):
    app = upload(fixture("five-causes", version)).switch_page("pages/fit.py").run()
    assert "Limits: Log-Wald" in page_text(app)
    assert "today's default is adjusted-profile" in page_text(app)
    text = page_text(app.button(key="todays_defaults").click().run())
    assert "Limits: Adjusted profile" in text and "was saved" not in text

    file, report = FOLDER / f"version-{version}-five-causes.json", tmp_path / "report.html"
    for flags, method in (([], "Log-Wald"), (["--todays-defaults"], "Adjusted profile")):
        found = hazardlab_json("report", file, "-o", report, *flags)["findings"]
        assert f"Limits: {method}" in found["Life distribution"][1]


def pumps_as_saved():
    settings = {"failure_rate": {}, "groups": {}, "intervals": {"methods": ["wald"]}}
    return json.loads(file_of(replace(example_project("pumps"), settings=settings)))


def test_version_2_holds_what_the_defaults_resolved_to_and_the_headline_results():
    stored = pumps_as_saved()
    assert stored["settings"]["fit"]["model"] == "auto" and not stored["reading"]["columns"]
    assert next(iter(stored["resolved"].pop("model").values()))["model"] == "weibull"
    chosen = {subject: set(cases.values()) for subject, cases in stored["resolved"].items()}
    assert chosen == {
        "design": {"field"},
        "method": {"adjusted-profile"},
        "width": {2000},
        "verdict": {"calibrated"},
        "samples": set(),
    }
    assert {"time", "cause", "group"} <= set(stored["read_as"]["columns"].values())
    assert stored["results"]["fit"]["B10"] == pytest.approx(6410, abs=5)
    assert stored["results"].keys() == {"data", "fit", "failure_rate", "groups", "intervals"}


def test_what_was_resolved_wins_over_todays_defaults_on_every_page():
    """As if the release that saved it had chosen otherwise."""
    stored = pumps_as_saved()
    stored["results"] = {}
    stored["resolved"] |= {
        "model": dict.fromkeys(stored["resolved"]["model"], "gamma"),
        "method": {"gamma pooled, field, 1999 replicates": "log-wald"},
        "width": {"auto": 5000},
    }
    found = sections(*opened(json.dumps(stored).encode()))
    assert "Gamma, fitted" in found["Life distribution"].findings[1]
    assert "Today's default is weibull" in " ".join(found["Life distribution"].notes)
    assert "Log-Wald" in found["Intervals"].findings[1]
    assert "Gamma" in found["Groups"].tables[0].title
    assert "periods of 5,000 hours" in " ".join(found["Failure rate"].notes)


def test_a_result_that_differs_is_pointed_out_with_both_values_until_the_settings_change():
    stored = pumps_as_saved()
    now = stored["results"]["fit"]["lower limit of B10"]
    assert changed_since_saved(*opened(json.dumps(stored).encode())) == []
    stored["results"]["fit"]["lower limit of B10"] = 4000.5
    said = f"lower limit of B10 was 4,000.5 and is now {now:,.2f}"
    app = upload(json.dumps(stored).encode())
    assert (
        f"Life distribution. Results differ from those saved in the project: {said}"
        in page_text(app)
    )
    assert said in page_text(app.switch_page("pages/fit.py").run())
    assert said in life(json.dumps(stored).encode()).warnings[0]
    assert "differ" not in page_text(app.number_input(key="fit.level").set_value(90).run())


def test_results_that_are_unbounded_or_missing_are_stored_as_strict_json():
    project, dataset = opened(fixture("sparse"))
    content = saved(project, dataset)
    stored = json.loads(content, parse_constant=pytest.fail)
    assert stored["results"]["fit"]["upper limit of B10"] == "inf"
    assert changed_since_saved(*opened(content)) == []


def test_saving_starts_no_long_work_and_keeps_its_results():
    project, dataset = opened(fixture("every-section", 2))
    stored = json.loads(saved(project, dataset))["results"]["coverage"]
    assert stored == json.loads(fixture("every-section", 2))["results"]["coverage"] != {}
    project, dataset = opened(EVERY_SECTION)
    assert json.loads(saved(project, dataset))["results"]["coverage"] == {}


def test_the_saved_roles_win_over_todays_guess():
    source = Source("t.csv", b"time,other\n1,10\n2,30\n4,50\n")
    then = ReadOptions(header_row=1, columns={"time": "ignore", "other": "time"})
    project, dataset = opened(project_bytes(Project(source), Record(read_as=then)))
    assert dataset.sample.last_time == 50
    assert "read as it was" in sections(project, dataset)["Life distribution"].warnings[0]


def test_a_version_1_file_never_stops_on_a_question_and_flags_the_answer_taken():
    old = version_1_of("time,status / 1,1 / 2,2 / 4,1 / 7,1 / 9,2")
    for content in (old, saved(*opened(old))):
        found = sections(*opened(content)).values()
        assert all(
            sum("this answer was taken" in text for text in each.warnings) == 1 for each in found
        )


def version_1_of(table):
    source = Source("t.csv", table.replace(" / ", "\n").encode())
    stored = json.loads(project_bytes(Project(source), Record()))
    old = {key: stored[key] for key in json.loads(EVERY_SECTION)} | {"version": 1}
    return json.dumps(old).encode()


@pytest.mark.parametrize(
    ("table", "flagged"),
    [
        ("Operating hours,Censoring Indicator,Qty,Lot / 5,Failed,2,a / 8,Censored,3,b", False),
        ("time,A,B,censored / 1,4,1,0 / 2,2,2,3", False),
        ("hours,Breakdown / 5,x / 8, / 9,x", True),
        ("hours,mode / 5,seal / 8,did not fail", True),
        ("hours,Running status / 5,0 / 8,1", True),
        ("years,inspected,failed / 3,40,3 / 6,55,4", True),
        ("installed,failed,year / 2020-01-01,2020-03-01,2019", True),
        ("N°,hours / 1,5 / 2,8", True),
        ("unit,hours / 1,5 / 2,8 / MTBF,6.5", True),
    ],
)
def test_a_version_1_file_says_so_where_the_release_read_its_table_otherwise(table, flagged):
    project, dataset = opened(version_1_of(table))
    for found in (dataset, opened(saved(project, dataset))[1]):
        assert sum("may have read" in text for text in found.sample.warnings) == flagged


def test_the_report_records_how_the_table_was_read():
    html = report_html(*opened(version_1_of("hours,<b>,status / 5,x,F / 8,y,S"))).replace(
        "&#39;", "'"
    )
    assert "'hours': time; '&lt;b&gt;': not used; 'status': status." in html
    assert "'S' (1), still running" in html and "Row 2: 1 unit failed at 5 hours." in html


def test_the_record_outlasts_a_new_unit_but_not_other_data():
    space = Workspace()
    space.open(*opened(fixture("pumps")), reopened=True)
    space.revise(replace(space.project, options=space.project.options.changed(unit="km")))
    assert space.project.record
    space.revise(replace(space.project, options=space.project.options.changed(group="North")))
    assert space.project.record is None


def test_a_reopened_project_gives_the_same_tables():
    settings = {"intervals": {"methods": ["bca"], "seed": 9, "replicates": 199}, "groups": {}}
    project = replace(example_project("pumps"), settings=settings)
    again, dataset = reopened(project)
    assert (again.source, again.options) == (project.source, project.options)
    before, after = sections(project, Dataset.of(project)), sections(again, dataset)
    for title, section in before.items():
        assert section.warnings == after[title].warnings
        for old, new in zip(section.tables, after[title].tables, strict=True):
            pd.testing.assert_frame_equal(old.frame, new.frame, check_exact=True)


def damaged(**changes):
    return json.dumps(json.loads(EVERY_SECTION) | changes).encode()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (lambda: EVERY_SECTION[:300], "cut short"),
        (lambda: b"[" * 100_000, "not a project"),
        (lambda: b'{"a": 1}', "not a Hazardlab project"),
        (lambda: damaged(version=3), "newer Hazardlab"),
        (lambda: damaged(version=2), "resolved"),
        (lambda: damaged(version="1"), "no valid version"),
        (lambda: damaged(table={"name": "x", "sha256": "0", "base64": "MQ=="}), "checksum"),
        (lambda: damaged(settings={"fit": {"level": 200}}), "level"),
        (lambda: damaged(settings={"warranty": {}}), "warranty"),
    ],
)
def test_a_damaged_project_is_refused_and_the_open_work_stays(content, message):
    app = open_page("report", "carriers")
    app.file_uploader[0].set_value(("p.json", content(), "application/json")).run()
    assert message in page_text(app)
    assert app.session_state["workspace"].project.example == "carriers"


@pytest.mark.parametrize("version", [1, 2])
def test_any_change_to_a_project_gives_a_project_or_a_message(version):
    rng, original, outcomes = random.Random(1), fixture("every-section", version), set()
    junk = [None, True, -1, 1e308, "", "\ud800", [], [[]], {}, {"a": None}, 10**30]
    for _ in range(250):
        values = holder = json.loads(original)
        while (
            isinstance(holder[key := rng.choice(list(holder))], dict)
            and holder[key]
            and rng.random() < 0.9
        ):
            holder = holder[key]
        holder[key] = rng.choice(junk)
        position = rng.randrange(len(original))
        for content in (
            json.dumps(values).encode(),
            original[:position] + rng.randbytes(2) + original[position + 1 :],
        ):
            try:
                outcomes.add(type(opened(content)[0]))
            except AnalysisError:
                outcomes.add(AnalysisError)
    assert outcomes == {Project, AnalysisError}
