import numpy as np
import pytest

from core.errors import AnalysisError
from core.periods import life_table
from core.sample import Sample
from core.widths import suggested_width


def test_counts_match_a_unit_by_unit_tally():
    rng = np.random.default_rng(1)
    entry = rng.integers(0, 4, 300)
    time = entry + rng.geometric(0.3, 300)
    failed, count, cause = rng.random(300) < 0.7, rng.integers(1, 5, 300), rng.integers(0, 4, 300)
    table = life_table(
        Sample.from_times(time, failed, entry=entry, count=count, cause=cause, causes="AB")
    )
    assert table.ends.tolist() == list(range(1, time.max() + 1))
    for row, k in enumerate(table.ends):
        dying = failed & (time == k)
        assert table.at_risk[row] == count[(entry < k) & (time >= k)].sum()
        assert table.entered[row] == count[entry == k - 1].sum()
        assert table.withdrawn[row] == count[~failed & (time == k)].sum()
        assert table.by_cause[0][row] == count[dying & (cause == 0)].sum()
        assert table.failed_from("B")[row] == count[dying & (cause >= 2)].sum()
    assert np.array_equal(sum(table.by_cause.values()), table.failed)
    assert not table.has_part_periods and not table.complete


def test_counts_are_not_expanded():
    table = life_table(Sample.from_times([1, 2], count=[6 * 10**11, 4 * 10**11]))
    assert table.complete and table.rate.tolist() == [0.6, 1.0]


def test_equal_inspections_keep_the_periods_without_failures():
    table = life_table(Sample([0, 100, 150], [50, 150, np.inf], count=[2, 3, 5]))
    assert (table.width, table.ends.tolist()) == (50, [50, 100, 150])
    assert (table.at_risk.tolist(), table.failed.tolist()) == ([10, 8, 8], [2, 0, 3])


def test_uneven_inspections_are_periods_of_unequal_length():
    table = life_table(Sample([0, 24, 168, 1000], [24, 168, 500, np.inf], count=[1, 2, 3, 4]))
    assert (table.width, table.ends.tolist()) == (None, [24, 168, 500, 1000])
    assert table.at_risk.tolist() == [10, 9, 7, 4]


@pytest.mark.parametrize("step", [50, 0.5, 0.1])
def test_times_on_a_grid_are_counted_in_its_steps(step):
    table = life_table(Sample.from_times(np.array([1, 2, 3, 7]) * step, count=[4, 3, 2, 1]))
    assert table.width == step and table.failed.tolist() == [4, 3, 2, 0, 0, 0, 1]


@pytest.mark.parametrize("unit", [1e-12, 1, 1e15])
def test_grouping_does_not_depend_on_the_time_unit(unit):
    table = life_table(Sample.from_times(np.array([0.05, 0.1, 0.3, 0.31]) * unit), 0.1 * unit)
    assert table.failed.tolist() == [2, 0, 1, 1]


def test_a_test_stopped_mid_period_gives_the_rate_of_a_whole_period():
    # 10% fail in half a period, so 1 − 0.9² would in a whole one.
    table = life_table(Sample.from_times([0.3, 0.5], [1, 0], count=[10, 90]), 1)
    assert table.rate == pytest.approx([0.19])
    late = life_table(Sample.from_times([0.7, 1], [1, 0], count=[10, 90], entry=0.5), 1)
    assert late.rate == pytest.approx([0.19])


def test_part_periods_leave_a_constant_rate_constant():
    rng = np.random.default_rng(2)
    entry = rng.uniform(0, 2, 400_000)
    life, stop = entry + rng.exponential(2, 400_000), np.minimum(entry + rng.random(400_000), 2.4)
    table = life_table(Sample.from_times(np.minimum(life, stop), life < stop, entry=entry), 1)
    assert table.rate == pytest.approx(1 - np.exp(-0.5), abs=0.006)


def test_units_never_at_risk_are_named():
    table = life_table(Sample.from_times([0, 2, 4], [0, 1, 0], entry=[0, 0, 4], count=[2, 1, 1]))
    assert table.units == 1 and "never at risk: 3" in table.notes[0]


@pytest.mark.parametrize(
    ("sample", "width", "message"),
    [
        (Sample([0, 1], [2, 3]), None, "straddles"),
        (Sample([0, 50], [50, 100]), 30, "between 0 and 50 straddles"),
        (Sample([0, 2, 9], [2, 7, 9]), None, "mix exact times"),
        (Sample.from_times([0.37, 1.21]), None, "continuous.*width"),
        (Sample.from_times([1, 10**9]), None, "periods are over the limit.*wider"),
        (Sample.from_times([1, 2, 9]), 2.5, "multiple of 1"),
        (Sample.from_times([1, 2, 9]), 0.5, "multiple of 1"),
        (Sample.from_times([1, 2, 9]), float("nan"), "positive"),
        (Sample.from_times([0], [0]), None, "time 0"),
    ],
)
def test_refusals_give_the_way_out(sample, width, message):
    with pytest.raises(AnalysisError, match=message):
        life_table(sample, width)


def test_the_suggested_width_is_always_accepted():
    rng = np.random.default_rng(3)
    for _ in range(200):
        times = rng.exponential(10 ** rng.uniform(-3, 7), rng.integers(1, 300))
        step = rng.choice([0, 0.25, 1, 7, 24])
        sample = Sample.from_times(np.ceil(times / step) * step if step else times)
        assert len(life_table(sample, suggested_width(sample))) <= 65
