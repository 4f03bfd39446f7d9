"""Ages from dates, against the standard library's calendar."""

import random
from datetime import datetime, timedelta

import pytest

from tests.core.reading.tables import (
    RUNNING,
    answers,
    bad_rows,
    notes,
    reading,
    refusal,
    rows,
    times,
)

SPELLINGS = [
    "%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%m/%d/%y", "%d-%b-%y",
    "%d-%b-%Y", "%d%b%Y", "%d %B %Y", "%b %d, %Y", "%A, %B %d, %Y", "%Y年%m月%d日",
    "%Y-%m-%d %H:%M", "%Y-%m-%dT%H:%M:%SZ", "%m/%d/%Y %I:%M %p", "%d.%m.%Y %H:%M:%S",
]  # fmt: skip


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_any_spelling_gives_the_same_ages(spelling):
    chance = random.Random(1)
    step = timedelta(minutes=1) if "%M" in spelling else timedelta(days=1)
    per_day = timedelta(days=1) // step
    starts = [datetime(1995, 1, 1) + step * chance.randrange(9000 * per_day) for _ in range(60)]
    spans = [step * chance.randrange(1, 3000 * per_day) for _ in starts]
    lines = [
        f"{start.strftime(spelling)};{(start + span).strftime(spelling)}"
        for start, span in zip(starts, spans, strict=True)
    ]
    ages = times("\n".join(["Install date;Failure date", *lines]))
    assert ages == pytest.approx([span / timedelta(days=1) for span in spans], rel=1e-12)


def test_offsets_and_day_numbers():
    zoned = "start,end / 2024-03-30T12:00+01:00,2024-03-31T12:00+02:00"
    assert times(zoned, unit="hours") == [23]
    assert times("start date,end date / 45292,2024-01-31") == [30]


def test_day_and_month_are_never_guessed():
    table = "start,end / 01/02/2024,01/03/2024"
    assert answers(table) == [[(29, 29)], [(1, 1)]]
    assert [choice.label for choice in refusal(table).choices] == [
        "1 February 2024",
        "2 January 2024",
    ]
    assert times(table + " / 13/02/2024,14/02/2024") == [29, 1]
    assert refusal(table + " / 13/02/2024,02/14/2024").option == "date_order"


def test_units_without_an_end_need_the_end_of_the_data():
    table = "in service,failed on / 2024-01-01,2024-01-15 / 2024-01-04,"
    asked = refusal(table)
    assert asked.option == "end_of_data" and "row 3" in str(asked)
    assert rows(table, end_of_data="2024-02-01", unit="weeks") == [(2, 2), (4, RUNNING)]
    assert "1 February 2024" in notes(table, end_of_data="2024-02-01")
    assert rows(table, end_of_data="2024-01-10") == [(9, RUNNING), (6, RUNNING)]
    assert list(bad_rows(table, end_of_data="2024-01-02")) == [3]
    assert answers(table) == [[(14, 14), (11, RUNNING)]]
    assert refusal(table, unit="km").option == "unit"


@pytest.mark.parametrize(
    "table",
    [
        "installed,failure date,last seen / 2024-01-01,2024-01-06, / 2024-01-01,,2024-01-09",
        "installed,last seen,status / 2024-01-01,2024-01-06,F / 2024-01-01,2024-01-09,S",
        "start,end,failed / 2024-01-01,2024-01-06,1 / 2024-01-01,2024-01-09,0",
        "start,end,cause / 2024-01-01,2024-01-06,seal / 2024-01-01,2024-01-09,",
        "start,failed or last seen,status / 2024-01-01,2024-01-06,F / 2024-01-01,2024-01-09,S",
        "start date,end date / 2024-01-01,2024-01-06 / 2024-01-02,Running",
        "start date,last failure date / 2024-01-01,2024-01-06 / 2024-01-02,",
        "start date,end date,status / 2024-01-01,2024-01-06,F / 2024-01-02,,S",
    ],
)
def test_a_failure_and_a_survivor(table):
    assert rows(table, end_of_data="2024-01-10") == [(5, 5), (8, RUNNING)]
    assert reading(table, end_of_data="2024-01-10").unit == "days"


def test_bad_dates():
    table = (
        "start,end,status / 2024-01-01,2024-02-30,F / 2024-03-01,2024-01-01,F / ,2024-01-01,F / "
        "2024-01-01,,F / 2024-01-01,9999-12-31,S / 2024-01-01,2024-01-02,F"
    )
    assert bad_rows(table) == {
        2: "this is not a date",
        3: "the unit starts after its end date",
        4: "the start date is missing",
        5: "the unit failed, but has no failure date",
        6: "this is not a date",
    }


def test_a_column_of_ages_comes_before_dates():
    assert times("installed,hours,status / 2024-01-01,5,F") == [5]
