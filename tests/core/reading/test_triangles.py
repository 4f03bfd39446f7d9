"""Warranty triangles, as people keep them."""

from datetime import datetime

import pytest

from tests.core.reading.tables import RUNNING, bad_rows, notes, reading, refusal, rows, workbook

# Three lots with 3, 2 and 1 periods on record.
SHIPPED, RETURNS = [100, 140, 150], [[3, 1, 5], [2, 4, 0], [6, 0, 0]]
BODY = "{},100,3,1,5 / {},140,,2,4 / {},150,,,6"
PLAIN = "month,shipped,2024-12,2025-01,2025-02 / " + BODY.format("2024-11", "2024-12", "2025-01")


def held(table, **options):
    triangle = reading(table, **options).sample.triangle
    return triangle.shipped.tolist(), triangle.returns.tolist(), triangle.elapsed.tolist()


def warnings(table, **options):
    return " ".join(reading(table, **options).sample.warnings)


@pytest.mark.parametrize(
    ("periods", "unit", "next_one"),
    [
        ("2024-11|2024-12|2025-01|2025-02", "months", "Mar 2025"),
        ("Nov-24|Dec-24|Jan-25|Feb-25", "months", "Mar 2025"),
        ("11/2024|12/2024|01/2025|02/2025", "months", "Mar 2025"),
        ("11/24|12/24|1/25|2/25", "months", "Mar 2025"),
        ("202411|202412|202501|202502", "months", "Mar 2025"),
        ("2024M11|2024M12|2025M01|2025M02", "months", "Mar 2025"),
        ("Dezember 2024|Januar 2025|Februar 2025|März 2025", "months", "Apr 2025"),
        ("déc. 2024|janv. 2025|févr. 2025|mars 2025", "months", "Apr 2025"),
        ("nov de 2024|dic de 2024|ene de 2025|feb de 2025", "months", "Mar 2025"),
        ("November|December|January|February", "months", "Mar (+1)"),
        ("set|out|nov|dez", "months", "Jan (+1)"),
        ("2024-11-30|2024-12-31|2025-01-31|2025-02-28", "months", "Mar 2025"),
        ("01/01/2025|01/02/2025|01/03/2025|01/04/2025", "months", "May 2025"),
        ("1/1/2025|2/1/2025|3/1/2025|4/1/2025", "months", "May 2025"),
        ("45597|45627|45658|45689", "months", "Mar 2025"),
        ("Q3 2024|Q4 2024|Q1 2025|Q2 2025", "quarters", "Q3 2025"),
        ("2024-T3|2024-T4|2025-T1|2025-T2", "quarters", "Q3 2025"),
        ("3Q24|4Q24|1Q25|2Q25", "quarters", "Q3 2025"),
        ("2024-07-01|2024-10-01|2025-01-01|2025-04-01", "quarters", "Q3 2025"),
        ("Q3|Q4|Q1|Q2", "quarters", "Quarter +1"),
        ("2020-W52|2020-W53|2021-W01|2021-W02", "weeks", "2021-W03"),
        ("KW 51|KW 52|KW 1|KW 2", "weeks", "Week +1"),
        ("2025-01-06|2025-01-13|2025-01-20|2025-01-27", "weeks", "2025-W06"),
        ("2021|2022|2023|2024", "years", "2025"),
        ("1|2|3|4", "periods", "Period +1"),
    ],
)
def test_periods_of_the_calendar_in_any_spelling(periods, unit, next_one):
    names = periods.split("|")
    found = reading(table := f"period,shipped,{','.join(names[1:])} / {BODY.format(*names)}")
    assert held(table) == (SHIPPED, RETURNS, [3, 2, 1])
    assert (found.unit, found.sample.triangle.calendar.name(1)) == (unit, next_one)
    assert list(found.columns.values()) == ["shipped-in", "shipped", *["returns"] * 3]


@pytest.mark.parametrize(
    "table",
    [
        "Month,Sold,M1,M2,M3 / 1,100,3,1,5 / 2,140,2,4, / 3,150,6,,",
        "Month,Sold,1,2,3 / Jan,100,3,1,5 / Feb,140,2,4 / Mar,150,6",
        "Month,Sold,1 MIS,2 MIS,3 MIS / Jan,100,3,1,5 / Feb,140,2,4,0 / Mar,150,6,0,0",
        "Month,Sold,0-1,1-2,2-3 / Jan,100,3,1,5 / Feb,140,2,4,- / Mar,150,6,-,-",
        "Quarter,Sold,3 months,6 months,9 months / Q1,100,3,1,5 / Q2,140,2,4, / Q3,150,6,,",
        "Month,1,2,3,Sold / Jan,3,1,5,100 / Feb,2,4,,140 / Mar,6,,,150",
        "Lot,Sold,1,2,3 / a,100,3,1,5 / b,140,2,4, / c,150,6,,",
        "Sold,Month 1,Month 2,Month 3 / 100,3,1,5 / 140,2,4, / 150,6,,",
        "Month,Sold,M1,M2,M3,M4,M5 / 1,100,3,1,5,, / 2,140,2,4,,, / 3,150,6,,,,",
        "Lot,Qty,Feb,Mar,Apr / " + BODY.format(*"abc"),
        "Month,Qty,Feb,Mar,Apr / Jan,100,3,1,5 / Feb,140,0,2,4 / Mar,150,0,0,6",
        "Month,Qty,Feb,Mar,Apr / Jan,100,3,1,5 / Feb,140,n/a,2,4 / Mar,150,n/a,n/a,6",
        "Month,Qty,Feb,Mar,Apr / " + BODY.format("2025-01", "2025-02", "2025-03"),
        "Month,Qty,Feb-25,Mar-25,Apr-25 / " + BODY.format(1, 2, 3),
        "Month,Qty,Returns Feb,Returns Mar,Returns Apr / " + BODY.format("Jan", "Feb", "Mar"),
        "Month,Qty,4/25,3/25,2/25 / 1/25,100,5,1,3 / 2/25,140,4,2, / 3/25,150,6,,",
        "Monat;Menge;Feb;Mrz;Apr;Summe / Jan;100;3;1;5;9 / Feb;140;;2;4;6 / Mrz;150;;;6;6"
        " / Summe;390;3;3;15;21",
        "Returns of pumps / ,,Returned in,, / Month,Shipped,Feb,Mar,Apr / Total,390,3,3,15 / "
        + BODY.format("Jan", "Feb", "Mar"),
        "Month,Shipped,Returns,, / ,,2025-02-01,2025-03-01,2025-04-01 / "
        + BODY.format("2025-01-15", "2025-02-03", "2025-03-20"),
        "Year,Month,Shipped,Feb,Mar,Apr,Rate %,Note / 2025,Jan,100,3,1,5,9.0,ok"
        " / 2025,Feb,140,,2,4,4.3, / 2025,Mar,150,,,6,4.0,new seal",
        "Month,Shipped,Feb,Mar,Apr,Total / Jan,100,3,4,9,9 / Feb,140,,2,6,6 / Mar,150,,,6,6",
        PLAIN + " / 2025-02,0,,, / 2025-03,500,,,",
    ],
)
def test_layouts_of_one_triangle(table):
    assert held(table) == (SHIPPED, RETURNS, [3, 2, 1])


def test_rows_that_end_with_their_last_return():
    lots = [f"{lot},100" + ",3,1,2,0,4,1"[: 14 - 2 * lot] for lot in range(1, 7)]
    assert held(" / ".join(["month,sold,1,2,3,4,5,6", *lots]))[2] == [6, 5, 4, 3, 2, 1]


def test_a_workbook_with_dates_in_its_header():
    months = [datetime(2025, month, 1) for month in (1, 2, 3, 4)]
    cells = [[3, 1, 5], [None, 2, 4], [None, None, 6]]
    lots = [[month, units, *row] for month, units, row in zip(months, SHIPPED, cells, strict=False)]
    assert held(workbook(Sheet=[["Ship month", "Units", *months[1:]], *lots]))[1] == RETURNS


def test_ages_come_from_the_dates_where_a_month_has_no_shipment():
    table = "month,shipped,Feb,Mar,Apr,May / Apr,50,,,,1 / Jan,100,3,1,5,2"
    assert held(table) == ([50, 100], [[1, 0, 0, 0], [3, 1, 5, 2]], [1, 4])


def test_month_names_run_on_past_a_year():
    months = [
        "Jan",
        "Feb",
        "Mar",
        "Apr",
        "May",
        "Jun",
        "Jul",
        "Aug",
        "Sep",
        "Oct",
        "Nov",
        "Dec",
        "Jan",
        "Feb",
        "Mar",
    ]
    cells = [[""] * lot + [str(step % 3) for step in range(14 - lot)] for lot in range(14)]
    lots = [",".join([month, "90", *row]) for month, row in zip(months, cells, strict=False)]
    _, returns, elapsed = held(" / ".join([f"month,sold,{','.join(months[1:])}", *lots]))
    assert elapsed == list(range(14, 0, -1)) and returns[0] == [k % 3 for k in range(14)]


@pytest.mark.parametrize(
    ("ages", "first_lot"),
    [
        (None, [(0, 1, 3), (1, 2, 1), (2, 3, 5), (3, RUNNING, 91)]),
        ("exact", [(1, 1, 3), (2, 2, 1), (3, 3, 5), (3, RUNNING, 91)]),
        ("spread", [(0, 1.5, 3), (1.5, 2.5, 1), (2.5, 3.5, 5), (3.5, RUNNING, 91)]),
    ],
)
def test_each_age_convention(ages, first_lot):
    assert rows(PLAIN, "count", ages=ages)[:4] == first_lot
    assert f"convention is '{ages or 'interval'}'" in notes(PLAIN, ages=ages)
    assert reading(PLAIN, ages=ages).explicit.ages == (ages or "interval")


def test_returns_in_the_month_of_shipment_show_that_shipments_are_spread():
    table = "month,shipped,Jan,Feb / Jan,100,3,1 / Feb,140,,2"
    assert rows(table)[:3] == [(0, 0.5), (0.5, 1.5), (1.5, RUNNING)]
    assert rows(table, ages="interval")[:3] == [(0, 1), (1, 2), (2, RUNNING)]
    assert rows("month,shipped,Jan,Feb / Jan,100,0,1 / Feb,140,,0")[:2] == [
        (0, 1.5),
        (1.5, RUNNING),
    ]
    assert "only with a warranty triangle" in refusal("time / 1 / 2", ages="exact").problem


def test_running_totals_are_asked_about():
    table = "month,sold,1,2,3,4 / 1,100,1,3,3,7 / 2,100,2,2,5, / 3,100,1,4,, / 4,100,2,,,"
    assert refusal(table).likeliest == [{"returns_are": "running"}]
    assert held(table, returns_are="running")[1][:2] == [[1, 2, 0, 4], [2, 0, 3, 0]]
    assert held(table, returns_are="new")[1][0] == [1, 3, 3, 7]
    assert bad_rows(PLAIN, returns_are="running") == {2: "a running total cannot fall"}
    titled = "Cumulative returns / month,sold,1,2 / 1,100,1,3 / 2,100,2,"
    assert refusal(titled).option == "returns_are"


def test_impossible_rows_are_named_and_can_be_left_out():
    table = (
        "month,shipped,Feb,Mar,Apr / Jan,8,3,1,5 / Feb,140,,2,4 / Mar,150,1,,6 / Mai?x 3 4,9,,,1"
    )
    assert bad_rows(table) == {
        2: "more units came back than were shipped",
        4: "the lot was not yet shipped",
        5: "this is not a period like the others",
    }
    assert held(table, skip_bad_rows=True) == ([140], [[2, 4]], [2])
    assert list(bad_rows(PLAIN.replace(",2,4", ",-2,4").replace(",,,6", ",,,x"))) == [3, 4]


def test_blanks_are_no_returns_and_are_doubted_beside_zeros():
    sparse = "month,shipped,Feb,Mar,Apr / Jan,100,3,,5 / Feb,140,,,4 / Mar,150,,,"
    assert held(sparse) == (SHIPPED, [[3, 0, 5], [0, 4, 0], [0, 0, 0]], [3, 2, 1])
    assert not warnings(sparse) and "read as no returns (3)" in notes(sparse)
    assert "row 2 under 'Mar'" in warnings(sparse.replace(",,,4", ",,0,4"))
    assert held("month,sold,M1,M2,M3 / 1,100,3,,5 / 2,140,1,, / 3,150,,,")[2] == [3, 2, 1]


BAND = " / ".join(
    ["month,shipped,Feb,Mar,Apr,May,Jun"]
    + [f"{name},100,{cells}" for name, cells in [("Jan", "6,4,#,#,#"), ("Feb", ",7,5,#,#")]]
    + ["Mar,100,,,5,4,#", "Apr,100,,,,6,3", "May,100,,,,,5"]
)


def test_returns_that_stop_with_the_warranty_are_not_taken_for_none():
    assert rows(BAND.replace("#", ""), "count")[:3] == [(0, 1, 6), (1, 2, 4), (2, RUNNING, 90)]
    zeros = BAND.replace("#", "0")
    assert refusal(zeros).likeliest == [{"recorded_to": 2}]
    assert rows(zeros, recorded_to=2)[2] == (2, RUNNING)
    assert rows(zeros, recorded_to=0)[2] == (5, RUNNING)
    by_age = "month,sold,M1,M2 / 1,100,6,4 / 2,100,7,5 / 3,100,5,4 / 4,100,6,"
    assert held(by_age)[2] == [4, 3, 2, 1] and reading(by_age).sample.last_time == 2


def test_zeros_that_may_be_the_future_are_asked_about():
    table = "month,shipped,Feb,Mar,Apr,May / Jan,100,6,4,0,0 / Feb,140,,7,0,0"
    asked = refusal(table)
    assert held(table, **asked.likeliest[0])[2] == [2, 1]
    padded = "month,sold,M1,M2,M3,M4 / 1,100,3,1,5,2 / 2,100,2,4,1,0 / 3,100,6,2,0,0"
    assert [each.answer for each in refusal(padded).choices] == [{"newest_age": n} for n in (2, 4)]
    assert held(padded, newest_age=2)[2] == [4, 3, 2]


def test_records_that_begin_late_are_late_entries():
    table = "month,shipped,2025-04,2025-05 / 2025-01,100,3,1 / 2025-03,140,2,1"
    assert rows(table, "entry")[:3] == [(2, 3, 2), (3, 4, 2), (4, RUNNING, 2)]
    assert "after the shipment of '2025-01'" in warnings(table)


def test_doubts_about_columns():
    assert "after 'Feb'" in warnings("month,sold,Feb,Apr,May / Jan,100,3,1,2 / Feb,90,,2,1")
    assert "row 3" in warnings("month,sold,Feb,Mar,Total / Jan,100,3,1,4 / Feb,90,,2,5")
    for table, said in [
        ("month,sold,M1,M3,M6,M12 / 1,100,3,1,5,2 / 2,100,2,4,1,", "follow one another"),
        ("month,sold,Feb-25,Feb-25,Mar-25 / Jan-25,100,3,1,2", "the same period"),
        ("quarter,sold,Apr-25,May-25 / Q1 2025,100,3,1", "same periods"),
        ("month,Jan,Feb / shipped,100,140 / Feb,3, / Mar,1,2", "swap the rows and columns"),
        ("month,sold,Feb,Mar / Jan,100,3%,1% / Feb,90,,2%", "'3%' under 'Feb'"),
        ("month,sold,Feb,Mar / Jan,,3,1 / Feb,90,,2", "number shipped is missing"),
        ("month,Feb,Mar / Jan,3,1 / Feb,,2", "how many units were shipped"),
        ("month,produced,sold,Feb,Mar / Jan,120,100,3,1 / Feb,95,90,,2", "could each be"),
        ("month,sold,Feb,Mar,later / Jan,100,3,1,2 / Feb,90,,2,1", "'later'"),
        ("month,sold,scrapped,Feb,Mar / Jan,100,9,3,1 / Feb,90,4,,2", "'scrapped'"),
    ]:
        assert said in refusal(table).problem


def test_a_table_of_that_shape_under_unknown_names_is_asked_about():
    table = "mese,pezzi,primo,secondo,terzo / gen,100,3,1,5 / mag,140,2,4, / giu,150,6,,"
    asked = refusal(table)
    assert "warranty triangle" in asked.problem
    assert held(table, **asked.likeliest[0]) == (SHIPPED, RETURNS, [3, 2, 1])


def test_numbered_causes_are_no_triangle():
    assert reading("time,1,2,1+2,censored / 1,4,2,1,0 / 2,3,5,0,9").sample.triangle is None


def test_groups_and_causes():
    table = "{},month,sold,Feb,Mar / a,Jan,100,3,1 / b,Jan,100,2,0 / a,Feb,90,,2 / b,Feb,90,,1"
    assert held(table.format("model"))[0] == [100, 100, 90, 90]
    assert held(table.format("model"), group="b") == ([100, 90], [[2, 0], [1, 0]], [2, 1])
    assert held(table.format("failure mode")) == ([100, 90], [[5, 1], [3, 0]], [2, 1])
    sample = reading(table.format("failure mode")).sample
    assert (sample.units, sample.failures_from("a"), sample.failures_from("b")) == (190, 6, 3)
    assert reading(table.format("cause").replace("/ b,", "/ Total loss,")).sample.failures == 9
    assert len(refusal(table.format("x")).choices) == 2


def test_the_first_rows_in_words_stay_short():
    table = "month,sold,1,2,3,4,5 / 1,100,2,1,3,1,2"
    assert reading(table).understood.in_words[2] == (
        "2 units failed before 1 months; 1 unit failed between 1 and 2 months; and so on for 3 "
        "more periods; 91 units were still running at 5 months"
    )
