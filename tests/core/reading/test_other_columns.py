import numpy as np
import pytest

import core
from core.conditions.levels import levelled
from core.conditions.relationships import degrees_in, usual_relationship
from core.reading import ReadOptions, Source, read


def sample_of(text, **options):
    return read(Source("t.csv", text.encode()), ReadOptions(**options)).sample


def by_row(sample, column, kind="linear"):
    found = levelled(sample, {column: kind})
    return found.stresses[0].values[found.sample.level].tolist()


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["85", "105.5"], [85, 105.5]),
        (["85,5", "105"], [85.5, 105]),
        (["85 °C", "105°C"], [85, 105]),
        (["T=-40", "T=25"], [-40, 25]),
        (["Oven-85", "Oven-105"], [85, 105]),
        (["1 000", "1e4"], [1000, 10_000]),
        (["12 V", "5"], [12, 5]),
    ],
)
def test_a_stress_is_read_as_people_write_it(cells, values):
    sample = sample_of(f"time;status;load\n410;F;{cells[0]}\n230;S;{cells[1]}")
    assert by_row(sample, "load") == values


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (["85 °C", "185 °F"], "Row 2: '85 °C' under 'load' is not a number"),
        (["85", ">100"], "Row 3: '>100'"),
        (["85", "100-120"], "Row 3"),
        (["85", "n/a"], "missing under 'load' in row 3"),
        (["1.250", "2.500"], "decimal mark"),
    ],
)
def test_a_doubtful_stress_is_never_guessed(cells, message):
    sample = sample_of(f"time;status;load\n410;F;{cells[0]}\n230;S;{cells[1]}")
    with pytest.raises(core.AnalysisError, match=message):
        by_row(sample, "load")


def test_the_times_settle_the_decimal_mark_of_a_stress():
    assert by_row(sample_of("time;load\n4,5;1.250\n2,25;2.500"), "load") == [1250, 2500]
    assert by_row(sample_of("time;load\n4.5;1.250\n2.25;2.500"), "load") == [1.25, 2.5]


def test_each_row_keeps_its_stress_in_every_layout():
    table = sample_of("time,failed,removed,volts\n100,2,1,5\n200,0,0,5\n300,0,4,7\n400,3,0,8")
    assert list(zip(table.count, by_row(table, "volts"), strict=True)) == [
        (2, 5),
        (1, 5),
        (4, 7),
        (3, 8),
    ]
    text = "time,group,volts\n1,A,5\nx,A,6\n3,B,7\n4,A,8"
    assert by_row(sample_of(text, skip_bad_rows=True, group="A"), "volts") == [5, 8]
    roles = dict.fromkeys(["85 °C", "125 °C"], "group-times")
    lists = sample_of("85 °C,125 °C\n900,110\n1200,160\n,190", columns=roles, header_row=1)
    assert by_row(lists, "group", "arrhenius") == [85, 85, 125, 125, 125]
    assert "pooled" not in " ".join(levelled(lists, {"group": "arrhenius"}).sample.notes)


def test_a_column_taken_as_a_stress_is_no_longer_said_to_be_unused():
    sample = sample_of("time,volts,operator\n410,5,Ann\n230,9,Bo")
    assert "Columns not used: 'volts' and 'operator'." in sample.notes
    assert "Column not used: 'operator'." in levelled(sample, {"Volts": "power"}).sample.notes


def test_censoring_for_teaching_keeps_each_units_stress():
    times = np.arange(1.0, 11)
    sample = core.Sample.from_times(times, covariates={"load": times})
    cut = core.censor(sample, core.Plan(design="type-1", units=10, end=5))
    assert np.minimum(by_row(cut, "load"), 5).tolist() == cut.lower.tolist()


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        *(
            (each, "°C")
            for each in ("Temp (°C)", "temp_c", "TempC", "DegreesC", "T [C]", "Celsius")
        ),
        *((each, "°F") for each in ("Temperature, F", "degF", "Oven ºF")),
        *((each, "K") for each in ("T (K)", "temperature in K", "kelvin")),
        *((each, None) for each in ("Temperature", "temp", "Oven C", "degrees", "chamber F")),
    ],
)
def test_the_unit_of_a_temperature_is_taken_only_from_a_header_that_gives_it(header, unit):
    assert [each.symbol for each in degrees_in(header)] == [unit] * bool(unit)


def test_usual_relationships():
    headers = ("Oven temp", "kilovolts", "Load (kN)", "humidity", "template")
    assert list(map(usual_relationship, headers)) == ["arrhenius", "power", "power", "", ""]
