"""Every test's verdict on one sample, and how often each rejects a rate that is constant."""

from __future__ import annotations

from collections import Counter

import numpy as np

from ..periods import LifeTable
from ..simulated_rate import SimulatedRate
from ..watching import step
from .calibrated import constant_rate_test, obstacle
from .published import Smoothing, published_tests
from .shape import Shape
from .steady import steady_histories, steady_periods

SIMULATED_PERIODS = 40_000  # in all, which keeps the wait to a few seconds
FEWEST_SAMPLES = 30
TESTS = {
    "recommended": "Calibrated test",
    "limits": "Simultaneous limits",
    "frcc1": "FRCC1",
    "frcc2": "FRCC2",
    "frcc1s": "FRCC1s",
    "frcc2s": "FRCC2s",
    "pearson": "Pearson",
    "likelihood-ratio": "Likelihood ratio",
}


def verdicts(
    table: LifeTable,
    smoothing: Smoothing,
    replicates: int,
    rng: np.random.Generator,
    *,
    judge_last: bool = True,
) -> tuple[dict[str, bool], Shape | None]:
    """Whether each test that applies rejects, and the shape found."""
    if obstacle(table):
        return {}, None
    test = constant_rate_test(table, seed=rng, replicates=replicates)
    rejects = {"recommended": test.reject, "limits": bool(test.limits.signals.any())}
    if table.width:
        published = published_tests(table, smoothing)
        for name, chart in published.charts.items():
            rejects[name] = (chart if judge_last else chart.without_last()).reject
        rejects |= {name: each.reject for name, each in published.chi_squares.items()}
    return rejects, test.shape


def false_alarms(
    table: LifeTable, *, rng: np.random.Generator, samples: int = 500, smoothing: Smoothing = "grid"
) -> dict[str, SimulatedRate]:
    """Repeat the experiment of `table` at a constant rate and apply each test to every repeat."""
    alarms: Counter[str] = Counter()
    applied: Counter[str] = Counter()
    with step("Counting false alarms") as advance:
        chunks = steady_histories(table, samples, rng)
        repeats = (each.table(row, table) for each in chunks for row in range(len(each.failed)))
        for done, repeat in enumerate(repeats):
            advance(done / samples)
            rejects, _ = verdicts(repeat, smoothing, 99, rng)
            applied.update(rejects.keys())
            alarms.update(name for name, reject in rejects.items() if reject)
    return {name: SimulatedRate(alarms[name], count) for name, count in applied.items()}


def quick_false_alarms(
    table: LifeTable, samples: int, smoothing: Smoothing, seed: int
) -> dict[str, SimulatedRate]:
    samples = min(samples, max(SIMULATED_PERIODS // steady_periods(table), FEWEST_SAMPLES))
    rng = np.random.default_rng([seed, 1])
    return false_alarms(table, rng=rng, samples=samples, smoothing=smoothing)
