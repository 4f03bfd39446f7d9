"""Each layout, and the guesses between them, against rows worked out by hand."""

import pytest

from core.reading.templates import TEMPLATES
from tests.core.reading.tables import RUNNING, answers, bad_rows, notes, reading, refusal, rows

ONE_OF_EACH = [(5, 5), (8, RUNNING)]


@pytest.mark.parametrize("layout", TEMPLATES)
def test_each_template_is_read_as_its_layout(layout):
    assert reading(TEMPLATES[layout].text).understood.layout == layout


@pytest.mark.parametrize(
    "table",
    [
        "5 / 8+",
        "life / 5 / >8",
        "time,status / 5,failed / 8,censored",
        "STATUS,Hours / F,5 / s,8",
        "Cycles,F/S / 5,F / 8,S",
        "duration,event / 5,1 / 8,0",
        "duration,event_observed / 5,1.0 / 8,0.0",
        "T,Failed? / 5,Yes / 8,NO",
        "time,event / 5,T / 8,F",
        "time,suspended / 5,0 / 8,1",
        "time,Censored / 5,FALSE / 8,TRUE",
        "time,censor / 5,no / 8,yes",
        "time,censor / 5,F / 8,C",
        "time,Status (0=failed) / 5,0 / 8,1",
        "TimeToFailure,UnitStatus / 5,Failed. / 8,Still running",
        "Hours in service,In service / 5,no / 8,yes",
        "id,time,age,status / 1,5,61,1 / 2,8,70,0",
        "time,state,status / 5,Ohio,failed / 8,Utah,running",
        "Laufzeit;Zustand / 5;defekt / 8;intakt",
        "time,cause / 5,seal / 8,",
        "time,failure mode / 5,seal / 8,Censored",
        "time,cause / 5,2 / 8,0",
        "time,status / 5,F / 8+,",
        "5,F / 8,S",
        "A-1\t5\tfailed / A-2\t8\trunning",
        "time status / 5 1 / 8   0",
        "| time | status | / |---|---| / | 5 | F | / | 8 | S |",
        "lower,upper / 5,5 / 8,",
        "left,right / 5,5 / 8,Inf",
        "start,end / 5,5 / 8,NA",
        "lower,upper,status / 5,5,failed / 8,8,censored",
        "time,failed,censored / 5,1,0 / 8,0,1",
        "time,failed,qty / 5,1,1 / 8,0,1",
    ],
)
def test_a_failure_and_a_survivor(table):
    assert rows(table) == ONE_OF_EACH


def test_units_with_every_column():
    table = (
        "group,entry,qty,cause,status,time / a,,2,Seal,F,5 / B,1,0,shaft,F,6 / A ,2,3,,S,8 / "
        "b,0,1,SEAL ,F,9 / b,0,1,?,F,10 / b,0,1,,F,11 / b,0,1,seal + belt,F,12"
    )
    assert rows(table, "entry", "count", "cause", "group") == [
        (5, 5, 0, 2, "Seal", 0),
        (8, RUNNING, 2, 3, "", 0),
        (9, 9, 0, 1, "Seal", 1),
        (10, 10, 0, 1, "", 1),
        (11, 11, 0, 1, "", 1),
        (12, 12, 0, 1, "Seal+belt", 1),
    ]
    sample = reading(table).sample
    assert (sample.causes, sample.groups) == (("Seal", "shaft", "belt"), ("a", "B"))
    assert sample.ties_recorded and sample.masked == 2
    assert "'a' and 'B' are pooled" in notes(table)
    assert reading(table, group="b").sample.units == 4
    assert "no group 'c'" in str(refusal(table, group="c"))


def test_progressive_withdrawals_follow_each_failure():
    assert rows("time,removed,cause / 5,2,a / 8,0, / 9,1,b", "count", "cause") == [
        (5, 5, 1, "a"),
        (5, RUNNING, 2, ""),
        (8, 8, 1, ""),
        (9, 9, 1, "b"),
        (9, RUNNING, 1, ""),
    ]
    assert reading("i,time,removed / 1,5,1 / 2,8,0").sample.units == 3


def test_intervals():
    assert rows("lower,upper / ,4 / 0,5 / 2,6 / 7,7 / 9,") == [
        (0, 4),
        (0, 5),
        (2, 6),
        (7, 7),
        (9, RUNNING),
    ]
    assert rows("time / <4 / 5") == [(0, 4), (5, 5)]
    assert rows("time,status / 4,left censored / 5,exact") == [(0, 4), (5, 5)]
    inspected = "Number in State,Last Inspected,State F or S,State End Time / 2,0,F,4 / 3,4,S,9"
    assert rows(inspected, "count") == [(0, 4, 2), (9, RUNNING, 3)]
    assert list(bad_rows("lower,upper / 1,2 / 5,4 / x,4 / 3,#N/A / -1,2")) == [3, 4, 5, 6]


def test_start_and_stop_with_a_status_is_asked_about():
    assert answers("start,stop,event / 1,5,1 / 2,8,0", "entry") == [
        [(5, 5, 1), (8, RUNNING, 2)],
        [(1, 5, 0), (8, RUNNING, 0)],
        [(4, 4, 0), (6, RUNNING, 0)],
    ]


def test_life_table_of_periods():
    table = "time,A,B,C,A+B,censored / 1,2,0,0,0,1 / 2,,3,0,0,4"
    assert rows(table, "count", "cause") == [
        (1, 1, 2, "A"),
        (1, RUNNING, 1, ""),
        (2, 2, 3, "B"),
        (2, RUNNING, 4, ""),
    ]
    sample = reading(table).sample
    assert sample.causes == ("A", "B", "C") and sample.ties_recorded


def test_life_table_of_intervals():
    table = "lower,upper,seal,unknown,removed / 0,50,2,1,3"
    assert rows(table, "count", "cause") == [
        (0, 50, 2, "seal"),
        (0, 50, 1, ""),
        (50, RUNNING, 3, ""),
    ]
    assert not reading(table).sample.ties_recorded


@pytest.mark.parametrize(
    ("table", "units", "failures", "causes"),
    [
        ("time,failed / 1,4 / 2,0 / 3,1", 5, 5, ()),
        ("time,failures,suspensions / 1,1,0 / 2,0,1", 2, 1, ()),
        ("lower,upper,failed / 0,1,1 / 1,2,0 / 2,3,1", 2, 2, ()),
        ("time,A,B / 1,4,1 / 2,2,2 / 3,1,1", 11, 11, ("A", "B")),
        ("time,A,B,removed / 10,4,1,1 / 30,2,2,1 / 20,1,1,5 / 40,1,1,0", 20, 13, ("A", "B")),
        ("time,A,B,censored / 1,1,0,0 / 2,0,1,1 / 5,1,1,0", 5, 4, ("A", "B")),
        ("time,1,2,1+2,censored / 1,4,1,1,0 / 2,2,2,0,3", 13, 10, ("1", "2")),
        ("time,L,R,L+R,censored / 1,4,1,1,0 / 2,2,2,0,3", 13, 10, ("L", "R")),
        ("time,A,B,failed,censored / 1,4,1,5,0 / 2,2,2,4,3", 12, 9, ("A", "B")),
        ("time,A,B,total,censored,notes / 1,4,1,5,0, / 2,2,2,4,3,ok", 12, 9, ("A", "B")),
        ("time,A,B,censored / 1,1,0,0 / 2,2,1,0 / 3,3,0,2 / 4,4,0,5", 18, 11, ("A", "B")),
        ("time,fault,wear,censored / 1,4,1,0 / 2,2,2,3", 12, 9, ("fault", "wear")),
        ("time,at risk,failed / 1,100,4 / 2,90,1", 100, 5, ()),
        ("time,n.risk,n.event,n.censor / 1,100,4,6 / 2,90,1,0", 100, 5, ()),
        ("time,A,censored / 0,0,2 / 1,3,4", 9, 3, ("A",)),
        ("time,cause,failed,censored / 1,a,3,0 / 1,b,2,4", 9, 5, ("a", "b")),
    ],
)
def test_life_tables_are_recognised(table, units, failures, causes):
    sample = reading(table).sample
    assert (sample.units, sample.failures, sample.causes) == (units, failures, causes)


def test_numbers_at_risk_give_the_withdrawals():
    assert rows("time,at risk,failed / 1,100,4 / 2,90,1", "count") == [
        (1, 1, 4),
        (1, RUNNING, 6),
        (2, 2, 1),
        (2, RUNNING, 89),
    ]
    assert "Row 2" in str(refusal("time,at risk,failed / 1,100,14 / 2,90,1"))


def test_other_numbers_do_not_make_a_life_table():
    table = "time,censored,torque,rpm / 50,0,31,1500 / 18,1,29,1450 / 36,0,30,1400"
    assert rows(table) == [(50, 50), (18, RUNNING), (36, 36)]
    assert "not used: 'torque' and 'rpm'" in notes(table)
    assert reading("time,censored,temperature / 5,0,80 / 6,1,80 / 9,0,120").sample.units == 3


@pytest.mark.parametrize(
    ("table", "option"),
    [
        ("time,status / 5,2 / 8,1", "status"),
        ("time,censor / 5,0 / 8,1", "status"),
        ("time,cens_flag / 5,0 / 8,1 / 3,1", "status"),
        ("time,status / 5,0 / 8,1 / 9,2", "status"),
        ("time,status / 5,failed / 8,flailed", "status"),
        ("time,suspended / 5, / 8,x", "status"),
        ("time,status / 5, / 8,", "status"),
        ("time,kaputt / 9,1 / 8,0 / 12,1", "columns"),
        ("time,failed / 1,1 / 2,2 / 3,1", "columns"),
        ("time,failed / 7,1 / 2,2 / 3,1", "status"),
        ("time,n,failed,removed / 1,20,3,0 / 2,20,5,1", "columns"),
        ("time,pieces / 1,13 / 2,6 / 3,8", "columns"),
        ("hours,cycles,status / 5,50,F", "columns"),
        ("time,time,status / 5,50,F", "columns"),
        ("time,start,status / 5,1,F", "columns"),
        ("time,design,wear,censored / 1,4,1,0 / 2,2,2,3", "columns"),
        ("lower,upper,overload,stress,removed / 0,1,4,1,0 / 1,2,2,2,3", "columns"),
        ("time,left,right,censored / 1,1,4,0 / 2,2,2,3", "columns"),
        ("time,mode / 5,seal / 8,S", "status"),
        ("time,status,number / 5,F,1 / 8,S,30 / 9,F,1", "columns"),
        ("installed,failed on,duration / 2024-01-01,2024-03-01,4", "columns"),
        ("120,1 / 130,0", "separator"),
    ],
)
def test_what_is_ambiguous_is_asked(table, option):
    asked = refusal(table)
    assert asked.option == option and len(asked.choices) > 1


def test_answers_about_status_codes():
    assert answers("time,status / 5,2 / 8,1") == [
        ONE_OF_EACH,
        [(5, RUNNING), (8, 8)],
        [(5, 5), (8, 8)],
    ]
    assert rows("time,status / 5,2 / 8,1", status={"2": "failed"}) == ONE_OF_EACH
    assert rows("time,status / 5,0 / 8,1", status={"0": "failed"}) == ONE_OF_EACH
    assert "'1' means still running" in notes("time,status / 5,2 / 8,1", status={"2": "failed"})
    assert rows("time,cause / 5,wear / 8,S", status={"s": "censored"}) == ONE_OF_EACH
    assert rows("time,suspended / 5, / 8,x", status={"x": "censored", "": "failed"}) == ONE_OF_EACH


def test_roles_can_be_overridden():
    table = "time,km,status / 1,5,F / 2,8,S"
    assert rows(table, columns={"KM": "time"}) == ONE_OF_EACH
    assert rows(table, columns={"2": "time"}) == ONE_OF_EACH
    assert rows(table, columns={"status": "ignore"}) == [(1, 1), (2, 2)]
    assert "no column 'miles'" in str(refusal(table, columns={"miles": "time"}))
    assert answers(table, columns={"time": "time", "km": "time"})[1] == ONE_OF_EACH


def test_causes_keep_their_names():
    sample = reading(
        "time,cause / 1,=1+1 / 2,C++ / 3,<script> / 4,wear (a+b) / 5,Seal / 6,seal."
    ).sample
    assert sample.causes == ("=1+1", "C++", "<script>", "wear (a+b)", "Seal")
    assert not sample.ties_recorded


def test_causes_are_renamed_merged_and_masked():
    table = "time,cause / 1,a / 2,b / 3,a+b / 4,c / 5,d"
    renames = {"A": "wear", "b": "Wear", "d": "unknown"}
    causes = [row[2] for row in rows(table, "cause", rename_causes=renames)]
    assert causes == ["wear", "wear", "wear", "c", ""]
    assert "'a' and 'b' were merged as 'wear'" in notes(table, rename_causes=renames)


def test_too_many_causes_can_be_merged():
    table = "time,cause / " + " / ".join(f"{i + 1},c{i}" for i in range(70))
    assert "70 causes" in str(refusal(table))
    merged = reading(table, rename_causes={f"c{i}": "rare" for i in range(2, 70)})
    assert merged.sample.failures_from("rare") == 68


def test_data_counted_from_zero_are_offered_a_shift():
    table = "time,status / 0,failed / 2,failed / 0,censored"
    assert answers(table) == [[(1, 1), (3, 3), (1, RUNNING)], [(2, 2), (0, RUNNING)]]
    assert "1 was added" in notes(table, counted_from_zero=True)
    assert len(refusal("time / 0 / 2.5").choices) == 1
    assert rows("lower,upper,entry / 0,3,0 / 2,4,1", "entry", counted_from_zero=True) == [
        (0, 4, 0),
        (3, 5, 2),
    ]


def test_bad_rows_have_their_numbers_in_the_file():
    table = (
        "Pump study /  / time,status,count,entry / 5,F,1,0 /  / abc,F,1,0 / -2,F,1,0 / 4,F,1,4 / "
        "6,,1,0 / 7,S,1.5,0 / 8+,F,1,0 / 1,250,F,1,0 / 9,S,1,10 / 8,S,1,0"
    )
    assert bad_rows(table) == {
        6: "this is not a number",
        7: "the time is negative",
        8: "the unit fails at its entry time",
        9: "the status is missing",
        10: "a count must be a whole number of 0 or more",
        11: "the time is marked as still running, but the status is not",
        12: "the row has more cells than the header",
        13: "the unit enters after its time",
    }
    assert "Row 6, 'abc' under 'time'" in str(refusal(table))
    assert rows(table, skip_bad_rows=True) == ONE_OF_EACH
    assert len(reading(table, skip_bad_rows=True).left_out) == 8
    assert "rows 6, 7, 8" in notes(table, skip_bad_rows=True)


def test_failure_times_beside_the_times_of_survivors():
    assert rows("Failure time,Suspension time / 5, / ,8") == ONE_OF_EACH
    assert rows("Failures,Suspensions / 5,8 / 6,") == [*ONE_OF_EACH, (6, 6)]
    assert answers("Failure times,Censored times / 5,8") == [ONE_OF_EACH, [(5, 5)]]
    assert list(bad_rows("Failures,Suspensions / 5,8 / 0,9 / 6,x / 7,")) == [3, 4]


def test_survivors_are_not_counted_twice():
    same_units, new_units, *_ = answers("period,failed,survivors / 1,10,90 / 2,5,83", "count")
    assert same_units == [(1, 1, 10), (1, RUNNING, 2), (2, 2, 5), (2, RUNNING, 83)]
    assert sum(row[2] for row in new_units) == 188
    assert rows("period,failed,remaining / 1,10,90 / 2,5,83", "count") == same_units


def test_a_status_under_an_unusual_name():
    assert rows("5,S") == [(5, RUNNING)]
    assert rows("time,left censored / 5,yes / 8,no") == [(0, 5), (8, 8)]
    assert "which units failed" in str(refusal("T,E / 5,1 / 8,0"))
