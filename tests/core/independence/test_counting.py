import numpy as np
import pytest

from core.errors import AnalysisError
from core.independence import assess_independence, cause_tables
from core.sample import Sample
from tests.core.independence.building import example_tables, random_cells, sample_of, tables_of


def two_causes(time, cause, **more):
    return Sample.from_times(time, np.array(cause) > 0, cause=cause, causes=["A", "B"], **more)


def test_numbers_at_risk_match_the_thesis():
    assert example_tables("catheters").at_risk.tolist() == [334, 279, 146, 70, 45, 31]
    sparse = example_tables("two_risks_35")
    assert (len(sparse.time), sparse.span) == (19, 29)


def test_tables_match_a_count_unit_by_unit_with_entry_and_a_subset():
    rng = np.random.default_rng(0)
    entry = rng.integers(0, 4, 400)
    time = entry + rng.integers(1, 6, 400)
    cause = rng.integers(0, 16, 400) * (rng.random(400) < 0.7)
    sample = Sample.from_times(time, cause > 0, entry=entry, cause=cause, causes=list("ABCD"))
    tables = cause_tables(sample, ["D", "B"], after=1, until=6)
    assert tables.causes == ("B", "D") and tables.time.tolist() == [2, 3, 4, 5, 6]
    assert tables.span == 5
    for k, row in zip(tables.time, tables.cells, strict=True):
        struck = np.where(time == k, cause, 0)[(entry < k) & (time >= k)]
        assert row.tolist() == np.bincount((struck >> 1 & 1) + (struck >> 3 & 1) * 2).tolist()
    assert (tables.pair_cells[0] == tables.cells).all()
    assert (tables.alone == tables.cells[:, 1:3]).all()


def test_a_subset_of_independent_causes_stays_independent():
    cells = random_cells(np.random.default_rng(1), 3, 4, 50_000, np.array([0.1, 0.1, 0.6]))
    (pair,) = assess_independence(cause_tables(sample_of(cells), ["c0", "c1"])).pairs
    assert pair.lower < 1 < pair.upper < 1.1


def test_masking_that_changes_over_time_leaves_the_odds_ratio_alone():
    known = np.array([[0, 9000, 9000, 1000], [0, 1800, 1800, 200]])  # none, then 80%, masked
    sample = sample_of(known + np.array([81_000, 0, 0, 0]))
    columns = {"lower": 2, "upper": 2, "entry": 1, "count": 15_200, "cause": 0, "group": 0}
    sample = sample.replace(**{k: np.append(getattr(sample, k), v) for k, v in columns.items()})
    tables = cause_tables(sample)
    assert tables.masked == 15_200
    assert assess_independence(tables).pairs[0].odds_ratio == pytest.approx(1, abs=0.002)


@pytest.mark.parametrize("step", [24, 0.5])
def test_the_time_unit_changes_nothing(step):
    plain = sample_of([[30, 4, 5, 2], [20, 0, 0, 0], [12, 3, 1, 3]])
    scaled = plain.replace(**{k: getattr(plain, k) * step for k in ("lower", "upper", "entry")})
    one, other = cause_tables(plain), cause_tables(scaled)
    assert (one.cells == other.cells).all() and one.span == other.span == 3
    assert other.time.tolist() == [step, 3 * step]


def test_inspection_intervals_are_the_periods():
    sample = Sample(
        [0, 0, 0, 10, 10, 35],
        [10, 10, 10, 35, 35, np.inf],
        count=[3, 2, 1, 4, 2, 20],
        cause=[1, 2, 3, 1, 3, 0],
        causes=["A", "B"],
    )
    assert cause_tables(sample).cells.tolist() == [[26, 3, 2, 1], [20, 4, 0, 2]]


def test_a_cause_without_failures_is_named_and_left_out():
    tables = tables_of([[30, 4, 0, 0, 5, 2, 0, 0]])
    assert tables.causes == ("c0", "c2") and "c1" in tables.notes[0]
    assert tables.cells.tolist() == [[30, 4, 5, 2]]


def test_long_lives_can_be_tested_up_to_a_time():
    sample = two_causes([1, 1, 2, 2500, 90_001], [1, 3, 2, 1, 0])
    with pytest.raises(AnalysisError, match=r"--until.*2000"):
        cause_tables(sample)
    assert cause_tables(sample, until=2000).cells.tolist() == [[3, 1, 0, 1], [2, 0, 1, 0]]


def test_units_that_outlast_the_failures_by_far_are_no_obstacle():
    assert cause_tables(two_causes([1, 2, 10**9], [3, 1, 0])).at_risk.tolist() == [3, 2]


@pytest.mark.parametrize(
    ("sample", "causes", "message"),
    [
        (Sample.from_times([1, 2]), (), "no causes"),
        (two_causes([1.37, 2.91, 3.3], [1, 2, 3]), (), "continuous"),
        (two_causes([1370, 29_100, 33_001], [1, 2, 1]), (), "continuous"),
        (two_causes([1, 1, 2], [1, 2, 1]), (), "one cause per failure"),
        (two_causes([1, 2], [0, 0], ties_recorded=True), (), "no failures"),
        (two_causes([1, 2], [1, 1], ties_recorded=True), (), "none from B"),
        (two_causes([1, 2], [1, 3]), ["A"], "at least two"),
        (two_causes([1, 2], [1, 3]), ["A", "Z"], "no cause 'Z'"),
        (Sample([0, 2], [3, 7], cause=[3, 1], causes=["A", "B"]), (), "straddles.*same ages"),
        (Sample([1, 2], [1, 2], causes=["A", "B"], ties_recorded=True), (), "none from A, B"),
    ],
)
def test_refusals_say_why(sample, causes, message):
    with pytest.raises(AnalysisError, match=message):
        cause_tables(sample, causes)
