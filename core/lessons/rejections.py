"""How often Alghamdi's tests and the recommended ones reject, where the truth is known."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints, quietly
from ..errors import AnalysisError
from ..failure_rate.calibrated import FEWEST_REPLICATES
from ..failure_rate.published import ControlChart, published_tests
from ..failure_rate.scenario import RateScenario
from ..failure_rate.verdicts import verdicts
from ..independence.chi_square import HALVES, chi_square_tests
from ..independence.counting import cause_tables
from ..independence.resampled import resampled_test
from ..independence.scenarios import CauseScenario, Life
from ..independence.tables import expected_cells
from ..periods import life_table
from ..sample import Sample
from ..significance import ALPHA
from ..streams import stream
from .rates import SimulatedRate

SAMPLES, PERIODS = 100, 24
# A chart costs its periods and a fixed amount more. So much work takes about a third of a second.
WORK, WORK_A_CHART = 2150, 29
RATE_TESTS = ("frcc1", "frcc2", "frcc1s", "frcc2s", "recommended")
CAUSE_TESTS = ("recommended", "modified-crowder", "pearson", "mantel-haenszel")


@dataclass(frozen=True)
class SteadyCharts:
    """Each test's false `alarms`, and the `charts` of the first sample that could be tested."""

    alarms: dict[str, SimulatedRate]
    charts: dict[str, ControlChart]
    sample: Sample


def steady_charts(p: float, units: int, seed: int) -> SteadyCharts:
    """Complete geometric samples, whose failure rate is `p` in every period."""
    rng = stream(seed, "false alarms")
    samples = 5 * round(WORK / (WORK_A_CHART - np.log(units) / np.log1p(-p)) / 5)
    scenario = RateScenario(model="geometric", parameters={"p": p}, units=units)
    tested = [
        (sample, rejects)
        for sample in scenario.samples(samples, rng)
        if (rejects := verdicts(life_table(sample, 1), "grid", FEWEST_REPLICATES, rng)[0])
    ]
    alarms = {name: SimulatedRate.of([each[name] for _, each in tested]) for name in RATE_TESTS}
    first = tested[0][0]
    return SteadyCharts(alarms, published_tests(life_table(first, 1)).charts, first)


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
