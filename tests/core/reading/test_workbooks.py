"""What a workbook holds beyond its values must not pass for an empty cell or a plain number."""

import io
import re
import zipfile
from pathlib import Path

import pytest

from tests.core.reading.tables import RUNNING, bad_rows, notes, refusal, rows, times, workbook

# 'Lives' has a merged cause, a time formatted 0"+" and an error; 'Dates' has two dates.
OLD_EXCEL = (Path(__file__).parents[2] / "fixtures" / "two-sheets.xls").read_bytes()
CELLS = [["time", "cause"], [5, "seal"], [6, "=IF(A3<9,1,0)"]]


def rewritten(content, old, new):
    archive, buffer = zipfile.ZipFile(io.BytesIO(content)), io.BytesIO()
    assert any(old in archive.read(name) for name in archive.namelist())
    with zipfile.ZipFile(buffer, "w") as copy:
        for name in archive.namelist():
            copy.writestr(name, archive.read(name).replace(old, new))
    return buffer.getvalue()


def with_formula(kind, value, *, calculated=True):
    content = workbook(Data=CELLS)
    sheet = zipfile.ZipFile(io.BytesIO(content)).read("xl/worksheets/sheet1.xml")
    unsaved = re.search(rb'<c r="B3".*?</c>', sheet)[0]
    content = rewritten(content, unsaved, b'<c r="B3"%s><f>X</f><v>%s</v></c>' % (kind, value))
    return rewritten(content, b' fullCalcOnLoad="1"', b"") if calculated else content


def open_document(*table_rows):
    """Each row is XML, or cells that are numbers, text or XML."""

    def cell(value):
        if isinstance(value, int):
            return f'<table:table-cell office:value-type="float" office:value="{value}"/>'
        opening = '<table:table-cell office:value-type="string">'
        return value if value[0] == "<" else f"{opening}<text:p>{value}</text:p></table:table-cell>"

    body = "".join(
        row
        if isinstance(row, str)
        else f"<table:table-row>{''.join(map(cell, row))}</table:table-row>"
        for row in table_rows
    )
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr(
            "content.xml",
            "<office:document-content><office:body><office:spreadsheet>"
            '<table:table table:name="A">'
            f"{body}</table:table></office:spreadsheet></office:body></office:document-content>",
        )
    return buffer.getvalue()


def test_a_formula_that_gives_empty_text_is_an_empty_cell():
    assert rows(with_formula(b' t="str"', b"")) == [(5, 5), (6, RUNNING)]


def test_a_calculated_zero_is_believed_but_a_placeholder_is_not():
    assert rows(with_formula(b"", b"0")) == [(5, 5), (6, RUNNING)]
    for content in (with_formula(b"", b"0", calculated=False), workbook(Data=CELLS)):
        assert "under 'cause' were never calculated, first in row 3" in str(refusal(content))
        assert times(content, columns={"cause": "ignore"}) == [5, 6]


def test_an_error_is_a_bad_row_in_every_format():
    error = (
        '<table:table-cell table:formula="of:=NA()" office:value-type="string" '
        'office:string-value="" calcext:value-type="error"><text:p>#N/A</text:p></table:table-cell>'
    )
    for content in (with_formula(b' t="e"', b"#N/A"), open_document(*CELLS[:2], [6, error])):
        assert bad_rows(content) == {3: "the cell holds a spreadsheet error"}
    assert bad_rows(OLD_EXCEL, sheet="Lives") == {5: "the cell holds a spreadsheet error"}


def test_a_plus_sign_in_the_number_format_marks_a_survivor():
    def formatted(book):
        book["Data"]["A3"].number_format = '0"+"'

    shown = (
        '<table:table-cell office:value-type="float" office:value="8"><text:p>8+</text:p>'
        "</table:table-cell>"
    )
    for content in (
        workbook(formatted, Data=[["time"], [5], [8]]),
        open_document(["time"], [5], [shown]),
    ):
        assert rows(content) == [(5, 5), (8, RUNNING)]


def test_old_excel():
    assert rows(OLD_EXCEL, "cause", sheet="Lives", skip_bad_rows=True) == [
        (410.125, 410.125, "seal"),
        (780, 780, "seal"),
        (1600, RUNNING, ""),
    ]
    assert times(OLD_EXCEL, sheet="Dates") == [30]


def test_an_open_document_formula_with_no_result_is_refused():
    content = open_document(*CELLS[:2], [6, '<table:table-cell table:formula="of:=1"/>'])
    assert "never calculated" in str(refusal(content))


def test_cells_keep_their_places_and_hidden_rows_are_noted():
    def hide(book):
        book["Data"].row_dimensions[4].hidden = True

    content = workbook(hide, Data=[[], [None, "time"], [None, 5], [None, 8], [None, "x"]])
    assert list(bad_rows(content)) == [5]
    assert "hidden" in notes(content, skip_bad_rows=True, columns={"2": "time"})


@pytest.mark.parametrize("far", ["XFD1048576", "ZZ900000", "Z1048576"])
@pytest.mark.thorough
def test_a_far_cell_is_refused_before_memory_is_spent(far):
    def spread(book):
        book["Data"][far] = 1

    assert "over the limit" in str(refusal(workbook(spread, Data=[["time"], [5]])))


def test_repeated_rows_are_counted_before_they_are_made():
    row = (
        '<table:table-row table:number-rows-repeated="{}"><table:table-cell '
        'office:value-type="float" office:value="5"/></table:table-row>'
    )
    assert times(open_document(["time"], row.format(3))) == [5, 5, 5]
    assert "over the limit" in str(refusal(open_document(["time"], row.format(10**9))))
