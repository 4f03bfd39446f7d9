"""A test that stops early, analysed rightly and in the two usual wrong ways."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import quietly
from ..batch import Batch, Rows
from ..models import Population, population
from ..quantities import linked, natural, quantity
from ..sample import Sample
from ..simulated_rate import SimulatedRate
from ..streams import stream

SCALE, TESTS = 1000.0, 400


@dataclass(frozen=True)
class Treatment:
    """One way to treat the survivors. `too_low` counts the tests that have an estimate."""

    fit: Population | None  # of the test that is shown
    median: float
    too_low: SimulatedRate


@dataclass(frozen=True)
class StoppedTest:
    """`treatments` take the survivors as "censored", as "failed" at the end, or "dropped"."""

    truth: Population
    median: float
    end: float
    sample: Sample
    treatments: dict[str, Treatment]


@quietly
def stopped_test(end: float, units: int, shape: float, seed: int) -> StoppedTest:
    """Weibull lives. The same units are watched whatever the `end`, so only the censoring moves."""
    truth = population("weibull", {"shape": shape, "scale": SCALE})
    lives = truth.lives(stream(seed, "censoring").standard_exponential((units, TESTS)).T)
    times, failed = np.minimum(lives, end), lives <= end
    failures = Rows(times, 1.0 * failed)
    running = Rows(np.full((TESTS, 1), 1.0 * end), 1.0 * (~failed).sum(axis=1, keepdims=True))
    batches = {
        "censored": Batch(TESTS, failures, running=running),
        "failed": Batch(TESTS, Rows(times)),
        "dropped": Batch(TESTS, failures),
    }
    median = float(truth.quantile(0.5))
    treatments = {name: _treated(truth, median, batch) for name, batch in batches.items()}
    return StoppedTest(truth, median, end, Sample.from_times(times[0], failed[0]), treatments)


def _treated(truth: Population, true_median: float, batch: Batch) -> Treatment:
    model = truth.model
    estimates, asked = model.estimate(batch), [quantity(model, "B50")]
    medians = natural(linked(model, estimates.theta, asked), asked)[:, 0]
    too_low = SimulatedRate.of(medians[estimates.found] < true_median)
    if not estimates.found[0]:
        return Treatment(None, np.nan, too_low)
    return Treatment(Population(model, estimates.theta[0]), float(medians[0]), too_low)
