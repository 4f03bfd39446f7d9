"""A file as people really save it gives the same sample as a clean one."""

import io
import zipfile
from datetime import datetime, timedelta

import pytest

from core.limits import MAX_FILE_BYTES, MAX_ROWS, MAX_UNPACKED_BYTES
from core.reading import read_sample
from tests.core.reading.tables import (
    RUNNING,
    answers,
    bad_rows,
    notes,
    reading,
    refusal,
    rows,
    times,
    workbook,
)

CLEAN = "time,status,cause\n410.5,failed,Lagerschäden\n1250,failed,seal\n1600,censored,\n"
CELLS = [
    ["time", "status", "cause"],
    [410.5, "failed", "Lagerschäden"],
    [1250, "failed", "seal"],
    [1600, "censored"],
]
SAVED = {
    "bom": CLEAN.encode("utf-8-sig"),
    **{
        name: CLEAN.encode(name)
        for name in ("utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
    },
    "decomposed": CLEAN.replace("ä", "a\u0308"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "doubled cr": CLEAN.replace("\n", "\r\r\n"),
    "tabs": CLEAN.replace(",", "\t"),
    "european": CLEAN.replace(",", ";").replace(".", ",").replace("1250", "1.250"),
    "declared": "sep=;\n" + CLEAN.replace(",", ";"),
    "thousands": CLEAN.replace("1250", '"1,250"').replace("1600", "1\u202f600"),
    "spaces": CLEAN.replace(",", " , ").replace("seal", "seal\xa0"),
    "quoted after a space": CLEAN.replace(",seal", ', "seal"'),
    "titles": "Life test, pumps; line 3\nExported,2024-05-06\nTime,12:00\nUnit,hours\n\n" + CLEAN,
    "comment": "# time to failure of the pumps\n" + CLEAN,
    "empty columns": "".join(f",{line},,\n" for line in CLEAN.splitlines()) + ",,,,,\n",
    "empty rows": CLEAN.replace("\n", "\n\n  \n"),
    "short row": CLEAN.replace("censored,", "censored"),
    "units row": CLEAN.replace("cause\n", "cause\n[h],-,\n"),
    "header again": CLEAN.replace("seal\n", "seal\ntime,status,cause\n"),
    "total": CLEAN + "3260.5,Total,\n",
    "fenced": f"```csv\n{CLEAN}```\n",
    "workbook": workbook(Data=CELLS),
    "workbook with a cover": workbook(About=[["Pump study"], ["Version", 2]], Data=[[], *CELLS]),
}


@pytest.mark.parametrize("name", SAVED)
def test_the_way_of_saving_changes_nothing(name):
    assert reading(SAVED[name]).sample.digest == reading(CLEAN).sample.digest


def test_whatever_is_skipped_is_noted():
    assert "rows 1, 2, 3 and 4: above the header" in notes(SAVED["titles"])
    assert "row 5: a total" in notes(SAVED["total"])
    assert "cp1252" in notes(SAVED["cp1252"])
    assert reading("time,group / 5,Total / 6,Shell / 7,Total").sample.units == 3


@pytest.mark.parametrize("first", ["12O", "n/a", "#N/A"])
def test_a_broken_first_value_is_not_taken_for_a_header(first):
    assert list(bad_rows(f"{first} / 5 / 8")) == [1]


def test_words_inside_a_list_are_not_taken_for_a_header():
    assert list(bad_rows("5 / 8 / lost / 9 / 12")) == [3]
    assert list(bad_rows("5 / 8 / end / 9 / 12")) == [3]


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        ("1,5 / 2,25 / 3", [1.5, 2.25, 3]),
        ("1,250,000 / 1,250", [1_250_000, 1250]),
        ("1.250,5 / 1.250", [1250.5, 1250]),
        ("1,250.5 / 1,250", [1250.5, 1250]),
        ("0,125 / 1,250", [0.125, 1.25]),
        ("1 250 / 2'500 / 12,34,567", [1250, 2500, 1_234_567]),
        ("1.2E+03 / .5 / +7 / １２ / '40", [1200, 0.5, 7, 12, 40]),
        ("12 h / 30hrs / 36:30:00", [12, 30, 36.5]),
        ("1.125 / 2.375", [1.125, 2.375]),
    ],
)
def test_numbers(cells, values):
    assert times(f"time / {cells}") == values


def test_a_row_of_numbers_is_a_list():
    assert times("12, 15, 30, 44") == times("12 15 30 44\n") == [12, 15, 30, 44]


@pytest.mark.parametrize(
    "cell", ["1,5", "10²", "12:30", "1e999", "1 5", "3 days", "1-2", "12..5", "5%"]
)
def test_a_doubtful_number_is_a_bad_row(cell):
    assert list(bad_rows(f"time;status / 1.5;F / 2.5;F / {cell};F")) == [4]


def test_a_decimal_mark_that_nothing_settles_is_asked_about():
    assert answers("time;status / 1,250;F") == [[(1250, 1250)], [(1.25, 1.25)]]
    assert refusal("time;status / 1.250;F").option == "decimal"
    assert refusal("time / 980 / 1.250").option == "decimal"
    assert "'1,250' were read as 1250" in notes('time,status / "1,250",F')


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        ("Hours", "hours"),
        ("Time (km)", "km"),
        ("age_in_days", "days"),
        ("time_h", "hours"),
        ("time", ""),
        ("Life [1000 rev]", "1000 rev"),
        ("Life in thousands of cycles", ""),
        ("Cycles (x1000)", "x1000 cycles"),
    ],
)
def test_the_unit_comes_from_the_header(header, unit):
    assert reading(f"{header} / 5").unit == unit


def test_units_are_never_mixed():
    assert "one unit" in str(refusal("time (h),entry (days) / 50,1"))
    assert bad_rows("time,unit / 5,h / 2,days / 7,hours") == {3: "the other times are in hours"}
    assert "not converted" in notes("hours / 5", unit="days")


def test_an_encoding_is_asked_about_only_where_it_shows():
    content = "time,cause\n5,Подшипник\n8,Уплотнение\n".encode("cp1251")
    assert {"encoding": "cp1251"} in [choice.answer for choice in refusal(content).choices]
    assert reading(content, encoding="cp1251").sample.causes == ("Подшипник", "Уплотнение")
    assert times(content.replace(b"cause", b"remark")) == [5, 8]
    assert refusal(content.replace(b"cause", b"status")).option == "encoding"
    assert refusal(content, encoding="hex").option == "encoding"


@pytest.mark.parametrize("note", ['"open', '"'])
def test_a_stray_quotation_mark_does_not_swallow_rows(note):
    table = f'time,status,note / 5,F,{note} / 6,F,x / 7,F," / 8,F,x'
    assert "Row 2 opens a quotation mark" in str(refusal(table))


def test_quotes_that_are_in_order():
    assert times('time,status,note / 5,F,3" pipe / 6,F,"leak,\nthen noise" / 7,F,""') == [5, 6, 7]


@pytest.mark.parametrize("damage", ["", "\n", "9,S\n", '9, "S",x\n'])
def test_long_files_keep_their_row_numbers(damage):
    """Long files go through another parser, unless their rows are uneven."""
    table = "time,status,note\n" + '5,F,"a,b"\n' * 500 + damage + "oops,F,\n"
    assert list(bad_rows(table)) == [502 + bool(damage)]
    assert reading(table, skip_bad_rows=True).sample.failures == 500


def test_workbook_numbers_need_no_decimal_mark_but_its_text_may():
    assert times(workbook(Data=[["time"], [1.125], [980]])) == [1.125, 980]
    assert refusal(workbook(Data=[["time"], ["1.125"], ["2.500"]])).option == "decimal"
    assert times(workbook(Data=[["time"], [timedelta(hours=36, minutes=30)]])) == [36.5]


def test_workbook_dates():
    cells = [["installed", "failed"], [datetime(2024, 1, 2), datetime(2024, 2, 1, 12)]]
    assert times(workbook(Data=cells)) == [30.5]


def test_two_sheets_of_data_are_asked_about():
    book = workbook(A=[["time"], [1], [2]], B=[["time"], [3], [4]])
    assert answers(book) == [[(1, 1), (2, 2)], [(3, 3), (4, 4)]]
    assert "no sheet 'C'" in str(refusal(book, sheet="C"))


def test_merged_cells_do_not_pass_for_empty():
    cells = [["time", "cause"], [5, "seal"], [6], [8]]
    merged = workbook(lambda book: book["Data"].merge_cells("B2:B3"), Data=cells)
    assert rows(merged, "cause") == [(5, 5, "seal"), (6, 6, "seal"), (8, RUNNING, "")]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b"time,status\n", "no rows of data"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "password"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"<html><table>", "HTML"),
        (bytes(range(40)) * 9, "not a table"),
        (b"name,colour\nx,red\n", "No column of times"),
        (b"time,count\n5,0\n", "no units"),
        (b"time,count\n5,1e300\n", "over the limit"),
    ],
)
def test_what_is_not_a_table_is_named(content, message):
    assert message in str(refusal(content))


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(ValueError, match="cannot be opened"):
        read_sample(tmp_path / "absent.csv")


def test_limits():
    assert "50 MB" in str(refusal(b"1" * (MAX_FILE_BYTES + 1)))
    assert reading(b"time\n" + b"5\n" * MAX_ROWS).sample.units == MAX_ROWS
    for extra in (1, MAX_ROWS):
        assert "limit of 1,000,000" in str(refusal(b"time\n" + b"5\n" * (MAX_ROWS + extra)))
    assert "columns are over" in str(refusal(b"time,status\n5,F" + b"," * 5000))
    assert "cells are over" in str(refusal(b"time,status" + b"," * 900 + b"\n5,F" * 40_000))
    assert "characters" in str(refusal(b"time\n" + b"5," * 200_000))


def test_a_workbook_is_refused_by_its_unpacked_size():
    buffer = io.BytesIO(workbook(Data=CELLS))
    with (
        zipfile.ZipFile(buffer, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/padding.xml", "w") as member,
    ):
        for _ in range(MAX_UNPACKED_BYTES // 2**20 + 1):
            member.write(bytes(2**20))
    assert "unpacks to 251 MB" in str(refusal(buffer.getvalue()))
