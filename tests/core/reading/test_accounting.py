"""Every column is accounted for, or there is a question whose likeliest answer is right."""

from collections import Counter
from functools import reduce

import pytest

from core.reading import ReadOptions
from tests.core.reading.exports import export_for
from tests.core.reading.scoring import outcome
from tests.core.reading.tables import RUNNING, answers, bad_rows, notes, reading, refusal, rows

LIVES = [(410, 410), (1600, RUNNING), (780, 780), (2100, RUNNING)]


def beside_hours(name, codes):
    lines = (f"{time};{code}" for (time, _), code in zip(LIVES, codes.split(","), strict=True))
    return " / ".join([f"Hours;{name}", *lines])


def likeliest(table, *columns):
    """One round of answers must do: all that is open is asked at once."""
    options = reduce(ReadOptions.answered, refusal(table).likeliest, ReadOptions())
    return rows(table, *columns, **options.model_dump())


@pytest.mark.parametrize(
    "table",
    [
        beside_hours("Breakdown", "Y,N,Y,N"),
        beside_hours("Broke", "x,,x,"),
        beside_hours("Runout", "no,yes,no,yes"),
        beside_hours("Running status", "0,1,0,1"),
        beside_hours("State (1: running, 0: failed)", "0,1,0,1"),
        beside_hours("Status [1=alive 2=dead]", "2,1,2,1"),
        beside_hours("Zustand", "ausgefallen,läuft,ausgefallen,läuft"),
        beside_hours("Estado", "Avería,Funcionando,Avería,Funcionando"),
        beside_hours("Falhou", "S,N,S,N"),
        beside_hours("État", "En panne,En service,En panne,En service"),
        beside_hours("Failure mode", "crack,Did not fail,wear,Did not fail"),
        "Hours / 410 / 1600* / 780 / *2100",
        "Hours / 410 F / 1600 S / 780 / 2100 (s)",
        "N°;Temps;Panne / 1;410;oui / 2;1600;non / 3;780;oui / 4;2100;non",
        "Year,wtime,event / 2014,410,1 / 2011,1600,0 / 2019,780,1 / 2012,2100,0",
        "T (°C),Test hours,F/S / 85,410,F / 85,1600,S / 125,780,F / 105,2100,S",
        "Unit,Cycles,F/S / S,410,F / D,1600,S / H,780,F / M,2100,S",
        "Start km,End km,failed / 90,500,1 / 400,2000,0 / 20,800,1 / 900,3000,0",
        "km at fitting,km at failure,km now / 90,500,900 / 400,,2000 / 20,800,950 / 900,,3000",
        "day of death,last visit,vital / 410,,dead / ,1600,alive / 780,,dead / ,2100,alive",
        "Age (days),Date failed / 410,2022-03-01 / 1600, / 780,2022-01-05 / 2100,",
        "km in;km out;failed / 1\u202f090;1\u202f500;1 / 400;2\u202f000;0 / 20;800;1 / 900;3000;0",
        "time,status,time.1,status.1 / 410,F,780,F / 1600,S,2100,S",
        '"time" "status" / "a" 410 1 / "b" 1600 0 / "c" 780 1 / "d" 2100 0',
        "Test hours  Cause      Site / 410         seal leak  N / 1600                   S / "
        "780         wear       N / 2100                   S",
        "Unit,Hours,Status / 1,410,F / 2,1600,S / 3,780,F / 4,2100,S / MTBF,2445, / Failures,2,",
    ],
)
def test_what_the_contents_settle_is_not_asked(table):
    assert sorted(rows(table)) == sorted(LIVES)


@pytest.mark.parametrize(
    ("table", "named"),
    [
        (beside_hours("Reason", "Bearing,Scheduled,Cam,No fault found"), "'No fault found'"),
        (beside_hours("Failure mode", "Crack,Test stopped,Wear,DNF"), "'Test stopped'"),
        (beside_hours("Ausbaugrund", "Lagerschaden,Wartung,undicht,Umbau"), "'Wartung'"),
        (beside_hours("Status", "Failed,Complete,Failed,Complete"), "'Complete'"),
        (beside_hours("Work type", "CM,PM,CM,PM"), "'Work type'"),
        (beside_hours("Withdrawn", "0,1,0,1"), "'Withdrawn'"),
        (beside_hours("zq", "1,0,2,0"), "'zq'"),
        (beside_hours("ER status;relapse", "1;1,1;0,0;1,0;0"), "'ER status'"),
        (beside_hours("died;WBC count", "1;1300,0;5100,1;900,0;7000"), "'WBC count'"),
        ("Age,qz,event / 61,410,1 / 45,1600,0 / 70,780,1 / 52,2100,0", "ages of people"),
        ("Amplitude,N,F/S / 90,410,F / 70,1600,S / 90,780,F / 60,2100,S", "'N'"),
        ("Hours / 410 / 1600s / 780 / 2100s", "'1600s'"),
        ("Start hours,End hours,failed / 90,500,1 / 400,2000,0 / 20,800,1 / 900,3000,0", "'Start"),
    ],
)
def test_the_likeliest_answers_are_right(table, named):
    assert named in str(refusal(table))
    assert likeliest(table) == LIVES


def test_a_flag_is_doubted_when_1_may_be_the_good_state():
    assert LIVES in answers(beside_hours("Functional status", "0,1,0,1"))


def test_a_flag_is_doubted_when_its_failures_all_end_the_test():
    table = "time,status / 4,0 / 7,0 / 9,0 / 20,1 / 20,1 / 20,1"
    assert likeliest(table) == [(4, 4), (7, 7), (9, 9), *[(20, RUNNING)] * 3]


def test_all_that_is_open_is_asked_at_once():
    table = "Age;qz;cens / 61;1.410;1 / 45;1.600;0 / 70;780;1"
    asked = refusal(table)
    assert [question.option for question in asked.questions] == ["columns", "decimal", "status"]
    assert "3 questions are open" in str(asked)


def test_lives_from_dates_are_not_mistaken():
    lives = "2021-01-10,2021-03-01 / {}2021-03-20,2021-03-30"
    assert likeliest("Duration (h),Installed,Failed / 4," + lives.format("6,")) == [
        (50, 50),
        (10, 10),
    ]
    born = "Date of birth,Surgery,Death / 1950-03-14," + lives.format("1961-07-22,")
    assert likeliest(born) == [(50, 50), (10, 10)]
    assert answers(born, "entry")[2][0] == (25920, 25920, 25870)


def test_counts_and_starts_under_any_name():
    assert likeliest("time,event,zq / 5,1,1 / 8,0,40 / 9,1,2", "count")[1] == (8, RUNNING, 40)
    table = "time,event,zq / 410,1,100 / 780,0,500 / 990,1,700"
    assert [each[1] for each in answers(table, "entry")] == [
        (780, RUNNING, 0),
        (780, RUNNING, 500),
        (780, RUNNING, 0),
        (280, RUNNING, 0),
    ]
    assert rows("time,status,entry / 40,left,10", "entry") == [(10, 40, 10)]


@pytest.mark.parametrize(
    "table",
    [
        "week,failures,zq / 1,3,80 / 2,4,77 / 3,2,73",
        "week,failures,Still on test / 1,3,77 / 2,4,73 / 3,2,71",
        "week,Ausfälle kumuliert,n / 1,3,80 / 2,7,80 / 3,9,80",
        "Test 7 / week,cumulative failures,on test / 1,3,80 / 2,7,80 / 3,9,80",
        "week,Deaths,Lost to follow-up / 1,3,0 / 2,4,0 / 3,2,71",
        "week,failures,cumulative,removed / 1,3,3,0 / 2,4,7,0 / 3,2,9,71",
    ],
)
def test_one_life_table_in_many_forms(table):
    assert rows(table, "count") == [(1, 1, 3), (2, 2, 4), (3, 3, 2), (3, RUNNING, 71)]


def test_running_totals_need_the_number_on_test():
    table = "hours,failed so far / 100,2 / 200,5 / 300,5"
    assert refusal(table).option == refusal(table, on_test=4).option == "on_test"
    assert rows(table, "count", on_test=40) == [(100, 100, 2), (200, 200, 3), (300, RUNNING, 35)]
    assert "never fall" in str(refusal("hours,dead / 100,2 / 200,5 / 300,9"))
    assert "Row 3" in str(refusal("hours,failed so far / 100,2 / 200,1", on_test=9))


def test_units_inspected_once():
    once = [(0, 3, 1), (3, RUNNING, 39), (0, 6, 4), (6, RUNNING, 51)]
    assert rows("years,inspected,cracked / 3,40,1 / 6,55,4", "count") == once
    assert rows("Jahre,Geprüft,Ausgefallen / 3,40,1 / 6,55,4", "count") == once
    assert likeliest("years,passed,failed / 3,39,1 / 6,51,4", "count") == once


@pytest.mark.parametrize(
    "cells",
    ["0-50;50-100;>100", "0 to 50;50–100;100+", "(0, 50];(50, 100];(100, Inf)", "0-49;50-99;100+"],
)
def test_an_interval_in_one_cell(cells):
    table = " / ".join(["Interval;Count", *(f"{cell};2" for cell in cells.split(";"))])
    assert rows(table) == [(0, 50), (50, 100), (100, RUNNING)]


def test_groups_side_by_side_are_named():
    titled = reading("Old,,New, / Hours,Status,Hours,Status / 410,F,520,F / 990,S,,")
    assert (titled.sample.groups, titled.sample.group.tolist()) == (("Old", "New"), [0, 0, 1])
    assert titled.unit == "hours"
    lists = "Supplier A,Supplier B / 410,520 / 780,"
    assert likeliest(lists, "group") == [(410, 410, 0), (780, 780, 0), (520, 520, 1)]


@pytest.mark.parametrize("levels", ["85C,125C", "185 °F,257 °F", "10V,20V", "358 K,398 K"])
def test_levels_of_stress_over_lists_of_times_are_headers_and_no_units(levels):
    found = likeliest(f"{levels} / 1200,210 / 1500,260 / 2100,300", "group")
    assert [(time, group) for time, _, group in found] == [
        *((time, 0) for time in (1200, 1500, 2100)),
        *((time, 1) for time in (210, 260, 300)),
    ]


def test_a_lone_first_time_that_is_marked_as_running_stays_a_unit():
    assert rows("85C / 120 / 150") == [(85, RUNNING), (120, 120), (150, 150)]
    assert len(rows("85 °C / 120 / 150")) == 2


def test_a_second_block_is_not_lost_for_the_name_of_its_time():
    asked = refusal("85 °C,status,time,status / 5,F,7,F / 8,S,9,S")
    assert set(asked.choices[-1].answer["columns"].values()) == {"group-times"}


def test_summary_rows():
    table = "id,Hours / 1,410 / 2,780 / 3,990 / 4,1250 / "
    assert len(rows(table + "Min,410 / Max,1250 / Std dev,355")) == 4
    assert [len(each) for each in answers(table + "Typical,850")] == [4, 5]
    assert [len(each) for each in answers(table + ",3430")] == [4, 5]
    assert len(rows("Name,Hours / Ann,410 / Bob,780 / Max,800")) == 3


def test_a_repaired_unit():
    table = "engine,km,status / 7,30,F / 7,10,F / 7,45,S / 8,5,S / 8,20,S / 9,12,F / 9,12,S"
    apart, first, between = answers(table)  # ages out of order may well be separate lives
    assert first == [(10, 10), (20, RUNNING), (12, 12)]
    assert between == [(20, 20), (10, 10), (15, RUNNING), (20, RUNNING), (12, 12)]
    assert len(apart) == 7
    repaired = {"columns": {"engine": "unit-id"}, "repeats": "between"}
    assert "as good as new" in reading(table, **repaired).sample.warnings[0]
    assert list(bad_rows(table + " / 9,12,F", **repaired)) == [9]


@pytest.mark.parametrize(
    ("table", "name"),
    [
        ("days,trunc_time / 23,90 / 8,70", "right truncation"),
        ("unit,hours,wear / A,1,.1 / A,2,.3 / A,3,.4 / B,1,.2 / B,2,.5 / B,3,.9", "degradation"),
        ("hours,Unit 1,Unit 2 / 1,.4,.7 / 2,.9,1.2 / 3,2.1,1.9 / 4,2.7,2.3", "degradation"),
        ("hours,% failed / 100,2 / 250,5", "shares"),
        ("day,survivors / 1,50 / 2,48 / 3,41", "still working"),
        ("Year,Failures / 2014,3 / 2015,5 / 2016,2", "calendar years"),
    ],
)
def test_what_cannot_be_modelled_is_named(table, name):
    asked = refusal(table)
    assert name in asked.problem and not asked.likeliest


def test_rows_left_out_are_described_and_a_bias_is_warned_of():
    def warning(table):
        (text,) = reading(table, skip_bad_rows=True).sample.warnings
        assert ("biases" in text) == ("biases" in str(refusal(table)))
        return text

    survivors = warning("days,status / 5,F / ,S / x,S")
    assert "2 units still running" in survivors and "too short" in survivors
    assert "too long" in warning("days,status / 5,F / 9,S / ,F")
    assert "bias" not in warning("days,status / 5,F / ,S / ,F")
    assert "1 row of unknown status" in warning("days,status / 5,F / 6,S / 7,")


def test_any_cause_can_be_marked_as_still_running():
    table = "time,event,cause / 5,1,1 / 8,1,2 / 9,0,"
    codes = reading(table).understood.codes
    assert [(code.key, code.rows) for code in codes] == [
        ("1", 2),
        ("0", 1),
        ("cause: 1", 1),
        ("cause: 2", 1),
    ]
    assert rows(table, status={"cause: 1": "censored"}) == [(5, RUNNING), (8, 8), (9, RUNNING)]
    assert "'2' means still running" in notes(table, status={"2": "censored"})


def test_rows_in_words():
    table = "lower (h),upper (h),seal,removed / 0,50,2,0 / 50,1200,1,3"
    assert reading(table).understood.in_words == {
        2: "2 units failed before 50 hours (seal)",
        3: "1 unit failed between 50 and 1,200 hours (seal); "
        "3 units were still running at 1,200 hours",
    }


def test_generated_tables_are_read_rightly_or_asked_about():
    found = Counter(outcome(*export_for(seed)) for seed in range(96))
    assert found["misread"] == found["stuck"] == 0
    assert found["right"] > 40  # asking too much is a fault as well
