import hashlib
import io
from dataclasses import replace

import openpyxl
import pandas as pd
import pytest

from core.examples import example_project
from core.project import Project
from core.reading import ReadOptions, Source
from tests.commandline import hazardlab
from tests.projects import file_of, fixture
from tests.ui.driving import open_page, page_text
from ui.report.contents import chapters
from ui.report.document import report_html, report_workbook
from ui.results.dataset import Dataset
from ui.results.export import csv_bytes
from ui.state.projects import opened

HOSTILE = ["=1+1", "<script>alert(1)</script>", "![x](y)"]


def findings(project):
    return {each.title: each.section.findings for each in chapters(project, Dataset.of(project))}


def hostile_project():
    rows = [f"{3 * i + 1},F,{HOSTILE[i % 3]},{HOSTILE[i % 2]}" for i in range(24)]
    source = Source(
        "<b>name</b>.csv", "\n".join(["time,status,cause,group", *rows, "x,F,,"]).encode()
    )
    words = {"title": HOSTILE[1], "conclusion": HOSTILE[1], "comments": {"fit": HOSTILE[1]}}
    settings = {"fit": {"causes": "common-shape"}, "groups": {}, "report": words}
    return Project(source, ReadOptions(unit="<i>h</i>", skip_bad_rows=True), settings)


def test_the_report_holds_the_source_and_the_users_choices():
    settings = {
        "fit": {"model": "lognormal", "b_lives": "5", "seed": 77},
        "independence": {},
        "groups": {},
        "report": {"title": "Pump review", "author": "Quality team", "left_out": ["groups"]},
    }
    project = replace(example_project("pumps"), settings=settings)
    html = report_html(project, Dataset.of(project)).split("</head>")[-1]
    checksum = hashlib.sha256(project.source.content).hexdigest()
    for part in (
        "Pump review",
        "Quality team",
        checksum,
        "Field data",
        "5% fail by",
        "Lognormal, fitted",
        "seed: 77",
        "Hazardlab 0.",
    ):
        assert part in html
    assert "No result for these data" in html and "log-rank" not in html


def said_in_workbook(project):
    content = report_workbook(project, Dataset.of(project))
    return pd.read_excel(io.BytesIO(content), header=1, engine="openpyxl").to_numpy().tolist()


def test_the_workbook_has_the_authors_words():
    project = example_project("carriers")
    comments = {"fit": "As last year.", "groups": "On a section that is not included."}
    project.settings["report"] = {"conclusion": "=Replace them.", "comments": comments}
    assert [row for row in said_in_workbook(project) if "author" in row[1]] == [
        ["Report", "author's conclusion", "=Replace them."],
        ["Life distribution", "author's comment", "As last year."],
    ]


def test_a_stress_is_called_unused_only_if_its_section_is_left_out():
    app = open_page("stress", "insulation").switch_page("pages/data.py").run()
    assert "not used" not in page_text(app) and "life under stress: 'Oven" in page_text(app)
    project = app.session_state["workspace"].project
    said = said_in_workbook(project)
    assert "not used" not in str([row for row in said if row[0] == "Data"])
    assert said[-1][2].endswith("'Oven (°C)': stress")
    project.settings["report"] = {"left_out": ["stress"]}
    assert said_in_workbook(project)[-1][2].endswith("'Oven (°C)': not used")


def test_users_text_stays_text_in_the_report_and_in_spreadsheets():
    project = hostile_project()
    dataset = Dataset.of(project)
    assert dataset.sample.causes == tuple(HOSTILE)
    html = report_html(project, dataset).split("</head>")[-1]
    assert "&lt;script&gt;alert(1)" in html and "Rows left out" in html
    assert not any(tag in html for tag in ("<script>alert", "<b>name", "<i>h"))

    book = openpyxl.load_workbook(io.BytesIO(report_workbook(project, dataset)))
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert {cell.data_type for cell in cells if cell.value == "=1+1"} == {"s"}
    assert not [cell for cell in cells if cell.data_type == "f"]
    frame = pd.DataFrame({"@name": ["=1+1", "plain"], "value": [-1.5, 2]})
    assert csv_bytes(frame).decode("utf-8-sig").split() == [
        "'@name,value",
        "'=1+1,-1.5",
        "plain,2.0",
    ]


def test_the_workbook_has_every_table_unrounded():
    project = example_project("transistors")
    dataset = Dataset.of(project)
    sheets = pd.read_excel(
        io.BytesIO(report_workbook(project, dataset)), sheet_name=None, header=1, engine="openpyxl"
    )
    tables = [table for each in chapters(project, dataset) for table in each.section.tables]
    assert len(sheets) == len(tables) + 2
    estimates = next(frame for name, frame in sheets.items() if "Parameters" in name)["Estimate"]
    assert estimates.tolist() == pytest.approx([0.00201162041, 0.000991505754], rel=1e-6)


def test_the_page_lists_what_was_opened_and_opens_a_project():
    app = open_page("intervals", "carriers").switch_page("pages/report.py").run()
    assert [box.label for box in app.checkbox if box.value] == [
        "Data",
        "Life distribution",
        "Intervals",
    ]
    app.checkbox(key="report.include.intervals").uncheck().run()
    assert list(findings(app.session_state["workspace"].project)) == ["Data", "Life distribution"]
    app.file_uploader[0].set_value(("p.json", fixture("every-section"), "application/json")).run()
    assert "Opened p.json" in page_text(app) and "370 units" in page_text(app)


def test_the_authors_words_are_previewed_and_do_not_prepare_the_report_again():
    app = open_page("report", "carriers")
    job = app.session_state["workspace"].jobs["page.report"]
    app.text_area(key="report.conclusion").set_value("Replace at 500 miles.").run()
    app.text_area(key="report.comments.fit").set_value("As last year.").run()
    preview = app.get("iframe")[0].proto.srcdoc
    assert "Replace at 500 miles." in preview and "As last year." not in preview
    app.session_state["report.preview"] = "Whole report"
    preview = app.run().get("iframe")[0].proto.srcdoc
    space = app.session_state["workspace"]
    assert preview == report_html(space.project, space.dataset)
    assert "As last year." in preview.split("<h2>Life distribution</h2>")[1].split("<h2>")[0]
    assert space.jobs["page.report"] is job


def test_the_command_writes_the_pages_report(tmp_path):
    project, file, out = example_project("carriers"), tmp_path / "p.json", tmp_path / "r.html"
    file.write_bytes(file_of(project))
    assert hazardlab("report", file, "-o", out)[0] == 0
    assert out.read_text("utf-8") == report_html(*opened(file.read_bytes()))
    assert "overwrite" in hazardlab("report", file, "-o", file)[2]
    assert hazardlab("report", tmp_path / "missing.json", "-o", out)[0] == 2
