"""Warranty triangles that would give a wrong life if their cells were taken at face value."""

from itertools import accumulate

import pytest

from tests.core.reading.tables import bad_rows, notes, reading, refusal
from tests.core.reading.test_triangles import held, warnings

MONTHS = [f"2024-{month:02}" for month in range(1, 13)]
SHIPPED = [900, 800, 950, 700, 850, 750]
NEW = [[3, 6, 4, 9, 7, 8], [4, 0, 7, 5, 9], [2, 6, 5, 8], [0, 7, 4], [5, 3], [4]]
RUNNING = [list(accumulate(row)) for row in NEW]
AGES = [f"{age} MIS" for age in range(1, 7)]
RIGHT = SHIPPED, [row + [0] * (6 - len(row)) for row in NEW], [6, 5, 4, 3, 2, 1]


def lines(rows):
    return " / ".join(";".join(map(str, row)) for row in rows)


def padded(rows, pad=None, width=6):
    """With no `pad`, the last cell is carried on."""
    return [row + [row[-1] if pad is None else pad] * (width - len(row)) for row in rows]


def upright(cells=NEW, names=AGES, shipped="Shipped", units=SHIPPED):
    lots = [[*lot, *row] for *lot, row in zip(MONTHS, units, cells, strict=False)]
    return lines([["Ship month", shipped, *names], *lots])


def across(lots, sizes="", *, last=False, pad="", ages=range(1, 7)):
    rows = [[age, *row] for age, *row in zip(ages, *padded(NEW, pad), strict=True)]
    if sizes:
        rows.insert(len(rows) * last, [sizes, *SHIPPED])
    return lines([["Month", *lots], *rows])


@pytest.mark.parametrize("pad", [None, 0, ""])
@pytest.mark.parametrize("newest_age", [None, 1])
def test_running_totals_end_at_the_diagonal_however_they_are_padded(pad, newest_age):
    table = upright(padded(RUNNING, pad))
    assert refusal(table, newest_age=newest_age).likeliest == [{"returns_are": "running"}]
    assert held(table, returns_are="running", newest_age=newest_age) == RIGHT


def test_padding_is_seen_beside_an_empty_cell_and_in_either_order():
    flat = padded(RUNNING)
    assert "no longer rise past the diagonal" in notes(upright(flat), returns_are="running")
    assert held(upright([row[::-1] for row in flat], AGES[::-1]), returns_are="running") == RIGHT
    for cells, are in ((flat, "running"), (padded(NEW, 0), "new")):
        cells[3][0] = ""
        assert held(upright(cells), returns_are=are) == RIGHT


def test_totals_carried_only_some_way_past_the_diagonal():
    cells = [[*row, row[-1], row[-1]][:6] for row in RUNNING]
    assert held(upright(cells), returns_are="running") == RIGHT


def test_flat_totals_are_asked_about_where_zeros_would_be():
    older = upright(padded(RUNNING[:4]))
    assert refusal(older, returns_are="running").likeliest == [{"newest_age": 3}]
    assert held(older, returns_are="running", newest_age=3)[2] == [6, 5, 4, 3]
    assert set(bad_rows(older, returns_are="running", newest_age=2).values()) == {
        "this is past the end of the data"
    }
    by_calendar = padded([[0] * lot + row for lot, row in enumerate(RUNNING)], width=9)
    table = upright(by_calendar, MONTHS[1:10])
    future = refusal(table, returns_are="running").likeliest[0]
    assert held(table, returns_are="running", **future) == RIGHT


@pytest.mark.parametrize(("cells", "are"), [(padded(RUNNING), "running"), (padded(NEW, 0), "new")])
def test_a_padded_lot_with_no_period_on_record_is_asked_about(cells, are):
    table = upright([*cells, [0] * 6], units=[*SHIPPED, 500])
    assert refusal(table, returns_are=are).likeliest == [{"newest_age": 0}]
    assert held(table, returns_are=are, newest_age=0)[2][:6] == RIGHT[2]
    two = upright([*cells, [0] * 6, [0] * 6], units=[*SHIPPED, 500, 500])
    assert "Empty the cells" in refusal(two, returns_are=are).problem


LOTS = [
    MONTHS[:6],
    [f"{month}-01" for month in MONTHS[:6]],
    ["Jan", "Feb", "Mar", "Apr", "May", "Jun"],
    range(2019, 2025),
    [f"Lot {letter}" for letter in "ABCDEF"],
    [f"Batch {number}" for number in range(1, 7)],
    ["AX", "BK", "CM", "DP", "ER", "FT"],
]


@pytest.mark.parametrize("lots", LOTS)
@pytest.mark.parametrize("pad", ["", 0])
def test_lots_across_the_top_are_refused(lots, pad):
    for sizes in ("", "Shipped", "Population", "N", "Total units"):
        for last in (False, True):
            asked = refusal(across(lots, sizes, last=last, pad=pad))
            assert "swap the rows and columns" in asked.problem and "shipped" in asked.problem
            assert not asked.likely
    assert (
        "swap" in refusal("Returns / " + across(lots, "Units", pad=pad, ages=MONTHS[1:7])).problem
    )
    assert "swap" in refusal(across(lots, pad=pad, ages=AGES)).problem


def test_shipments_at_the_foot_of_a_long_table():
    rows = [
        [f"2024-W{week:02}" if week < 53 else f"2025-W{week - 52:02}", 1, 2]
        for week in range(1, 71)
    ]
    assert "swap" in refusal(lines([["Week", "Lot A", "Lot B"], *rows, ["Sold", 900, 800]])).problem


def test_an_upright_triangle_without_shipments_is_no_life_table():
    table = lines([["Month", *AGES], *([lot, *row] for lot, row in enumerate(NEW, 1))])
    assert "shipped" in refusal(table).problem and "swap" not in refusal(table).problem


def test_tables_that_only_resemble_one_on_its_side():
    causes = (
        "month,seal,bearing,shaft,motor,censored / 1,2,1,3,1,0 / 2,1,2,1,,0 / 3,4,1,,,0 / 4,2,,,,50"
    )
    assert reading(causes).sample.failures == 18
    said = {"header_row": 1} | refusal(across(MONTHS[:6]), header_row=1).choices[0].answer
    assert reading(across(MONTHS[:6]), **said).sample.failures == sum(map(sum, NEW))
    assert held(upright().replace(" / 2024", " / Shipped 2024")) == RIGHT


@pytest.mark.parametrize(
    "name",
    [
        "IPTV {} MIS",
        "{} MIS %",
        "{} MIS (ppm)",
        "M{} per 1000",
        "M{} per 1,000",
        "M{} per 100",
        "R/1000 {} MIS",
        "C/1000 M{}",
        "Rate M{}",
        "Cost M{}",
        "iptv_{}",
        "M{} (thousands)",
    ],
)
def test_rates_are_not_counts(name):
    asked = refusal(table := upright(names=[name.format(age) for age in range(1, 7)]))
    assert "not counts" in asked.problem and not asked.likely
    assert "every result is wrong" in warnings(table, **asked.choices[0].answer)


def test_rates_named_above_or_beside_the_returns():
    for title in ("Claims per 1000 units", ";;IPTV", "Returns (%)"):
        assert "not counts" in refusal(f"{title} / {upright()}").problem
    assert "not counts" in refusal(upright([[0.5, 1.2], [0.7]], ["M1 %", "M2 %"])).problem
    for title in (
        "Return rate report",
        "Target: 500 ppm",
        "Return rate %;2.1",
        "Model K-200 units",
    ):
        table = f"{title} / {upright()}"
        assert held(table) == RIGHT and not warnings(table)
    both = upright([row * 2 for row in padded(NEW, "")], [f"IPTV {a}" for a in AGES] + AGES)
    assert held(both) == RIGHT


@pytest.mark.parametrize(
    "name",
    [
        "Shipped (x100)",
        "Shipped ×1,000",
        "Sold (thousands)",
        "Shipped 000s",
        "Shipped ('000)",
        "Shipped (k)",
        "shipped_k",
        "Units in 1000",
        "Qty (1000s)",
        "Menge in Tsd.",
    ],
)
@pytest.mark.parametrize("units", [SHIPPED, [2.3, 1.5, 1.7, 2.1, 1.9, 2.4]])
def test_shipments_with_a_factor(name, units):
    assert "not in single units" in refusal(upright(shipped=name, units=units)).problem


def test_a_factor_in_the_title_and_one_that_is_overruled():
    assert "not in single units" in refusal(f"Shipments in thousands / {upright()}").problem
    table, said = upright(shipped="Shipped K"), {"Shipped K": "shipped"}
    assert held(table, columns=said) == RIGHT and "'Shipped K'" in warnings(table, columns=said)


@pytest.mark.parametrize(
    "name", ["4+ MIS", "4 MIS+", ">3 MIS", ">3", "≥4 MIS", "3+ MIS", "4 or more", "later", "over 3"]
)
def test_an_open_ended_age_is_not_one_period(name):
    cells = [row[:3] + [sum(row[3:])] * (len(row) > 3) for row in NEW]
    asked = refusal(table := upright(cells, [*AGES[:3], name]))
    assert f"'{name}' holds the returns of several periods" in asked.problem
    assert held(table, **asked.choices[0].answer)[1:] == ([row[:3] for row in RIGHT[1]], RIGHT[2])
    assert reading(table, **asked.choices[0].answer).sample.last_time == 3


def test_other_open_ends():
    by_calendar = [[""] * lot + row for lot, row in enumerate(NEW)]
    for table in (
        upright(by_calendar, [*MONTHS[1:6], "2024-07+"]),
        upright([[2, *row] for row in by_calendar], ["Prior", *MONTHS[1:7]]),
        upright(names=["≤3 MIS", *(f"{age} MIS" for age in range(4, 9))]),
    ):
        assert "several periods" in refusal(table).problem
    table = upright(padded(NEW[:3], "", 4)[2:] * 3, [*AGES[:3], "4+ MIS"])
    assert "biases the life" in warnings(table, columns={"4+ MIS": "returns"})


@pytest.mark.parametrize(
    "names",
    [
        [*AGES[:5], "6+ MIS"],
        ["≤1 MIS", *AGES[1:]],
        [f"M+{age}" for age in range(1, 7)],
        ["0-1", *(f">{age}-{age + 1}" for age in range(1, 6))],
    ],
)
def test_marks_that_leave_each_column_one_period(names):
    assert held(upright(names=names)) == RIGHT and not warnings(upright(names=names))
