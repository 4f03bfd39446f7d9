"""How often Alghamdi's tests and the recommended ones reject, where the truth is known."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints, quietly
from ..errors import AnalysisError
from ..failure_rate.calibrated import FEWEST_REPLICATES, constant_rate_test
from ..failure_rate.published import ControlChart, published_tests
from ..failure_rate.steady import Histories
from ..independence.chi_square import HALVES, chi_square_tests
from ..independence.counting import cause_tables
from ..independence.resampled import resampled_test
from ..independence.scenarios import CauseScenario, Life
from ..independence.tables import expected_cells
from ..periods import life_table
from ..sample import Sample
from ..significance import ALPHA
from ..simulated_rate import SimulatedRate
from ..streams import stream

SAMPLES, PERIODS = 100, 24
CHARTED_SAMPLES = 200
# A calibrated test costs its periods and a fixed amount more. So much takes a fifth of a second.
WORK, WORK_A_TEST = 1500, 5
CHARTS = ("frcc1", "frcc2", "frcc1s", "frcc2s")
CAUSE_TESTS = ("recommended", "modified-crowder", "pearson", "mantel-haenszel")


@dataclass(frozen=True)
class SteadyCharts:
    """Each test's false `alarms`, and the `charts` of the first sample."""

    alarms: dict[str, SimulatedRate]
    charts: dict[str, ControlChart]
    sample: Sample


def steady_charts(p: float, units: int, seed: int) -> SteadyCharts:
    """Complete geometric samples, whose failure rate is `p` in every period.

    The calibrated test simulates anew for each, so it is run on only the first of them.
    """
    rng = stream(seed, "false alarms")
    lives = rng.geometric(p, (CHARTED_SAMPLES, units))
    failed = np.array([np.bincount(each - 1, minlength=lives.max()) for each in lives])
    at_risk = units - failed.cumsum(axis=1) + failed
    first = Sample.from_times(lives[0])
    histories, like = Histories(failed, at_risk, at_risk), life_table(first, 1)
    tables = [histories.table(row, like) for row in range(CHARTED_SAMPLES)]
    charts = [published_tests(table).charts for table in tables]
    alarms = {name: SimulatedRate.of([each[name].reject for each in charts]) for name in CHARTS}
    tested = 10 * round(WORK / (WORK_A_TEST - np.log(units) / np.log1p(-p)) / 10)
    tests = (constant_rate_test(t, seed=rng, replicates=FEWEST_REPLICATES) for t in tables[:tested])
    alarms["recommended"] = SimulatedRate.of([each.reject for each in tests])
    return SteadyCharts(alarms, charts[0], first)


@dataclass(frozen=True)
class SharedDelay:
    """Each test's `rejections`, among the samples on which it could be computed.

    The first `sample` has so many `ties` in each of its `periods` with a failure, where independent
    causes would give those `expected`. All three are empty if a cause never struck.
    """

    independent: bool
    rejections: dict[str, SimulatedRate]
    periods: Floats
    ties: Ints
    expected: Floats
    sample: Sample


@quietly
def shared_delay(delay: float, p: float, units: int, seed: int) -> SharedDelay:
    """Two geometric causes, both put off in each unit by one geometric `delay` of this mean."""
    life = Life(model="geometric", parameters={"p": p})
    wait = Life(model="geometric", parameters={"p": 1 / (1 + delay)}) if delay else None
    scenario = CauseScenario(
        causes=(life, life), units=units, periods=PERIODS, shared=2 if wait else 0, delay=wait
    )
    rng = stream(seed, "dependent causes")
    drawn = [scenario.simulate(rng) for _ in range(SAMPLES)]
    p_values = np.full((SAMPLES, len(CAUSE_TESTS)), np.nan)
    periods: Floats = np.empty(0)
    cells: Ints = np.empty((0, 4), dtype=np.int64)
    for row, sample in enumerate(drawn):
        try:
            tables = cause_tables(sample)
        except AnalysisError:  # fewer than two causes struck
            continue
        own = tables.pair_cells[0]
        tests = chi_square_tests(own, HALVES)
        p_values[row, 0] = resampled_test(tables, FEWEST_REPLICATES, rng).p_value
        p_values[row, 1:] = [tests[name].p_value for name in CAUSE_TESTS[1:]]
        if row == 0:
            periods, cells = tables.time, own
    rejections = {
        name: SimulatedRate.of(column[np.isfinite(column)] <= ALPHA)
        for name, column in zip(CAUSE_TESTS, p_values.T, strict=True)
    }
    ties, expected = cells[:, 3], expected_cells(cells)[:, 3]
    return SharedDelay(scenario.independent, rejections, periods, ties, expected, drawn[0])
