"""Coverage and speed of forecasts, the choice of age convention, and the flags on lots.

python -m benchmarks.forecast [PART ...] [--samples N]
"""

import argparse
import resource
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import product

import numpy as np
import pandas as pd

import core
from benchmarks.timing import best_seconds
from core.arrays import Floats, Ints, quietly
from core.confidence import Confidence
from core.examples import EXAMPLES, example_project
from core.forecast.basis import Basis
from core.forecast.causes import split_for
from core.forecast.cohorts import cohorts_of
from core.forecast.laws import Resampling
from core.forecast.lots import compare_lots
from core.forecast.outlook import Outlook, schedule_for
from core.forecast.prediction import predict
from core.models import Population
from core.project import Project
from core.sample import Sample
from core.triangle import AGE_LABELS, Ages, Convention, Triangle
from ui.results.dataset import Dataset
from ui.topics.forecast.findings import ANALYSIS

FEWEST_FAILURES, FUTURES = 10, 2000
UNITS, LOTS, LOT_SIZE = 400, 12, 1000
OLDEST, FLEET_HORIZONS, TRIANGLE_HORIZONS = 100, (20, 100), (3, 12)
MOMENTS = (np.arange(200) + 0.5) / 200  # of shipment, within a period
# How lots go into use, and whether a return can be booked in the period of shipment.
BOOKINGS = {
    "all at the period's end": (np.ones(1), False),
    "spread; booked at once": (MOMENTS, True),
    "spread; booked from the next period": (MOMENTS, False),
}


@dataclass(frozen=True)
class Case:
    """A simulated sample, and for each horizon the true chance of each cohort of survivors."""

    sample: Sample
    survivors: Ints
    chances: dict[int, Floats]


Maker = Callable[[np.random.Generator], Case]


def scaled(family: str, shape: float, ages: Floats, share: float) -> Population:
    """The population under which that share of units of these ages has failed."""
    from scipy.optimize import brentq

    def at(log_scale: float) -> Population:
        if family == "lognormal":
            return core.population(family, {"mu": log_scale, "sigma": shape})
        return core.population(family, {"shape": shape, "scale": np.exp(log_scale)})

    return at(brentq(lambda each: 1 - at(each).survival(ages).mean() - share, 0, 20))


def fleet(truth: Population, rng: np.random.Generator, seen: str = "exactly") -> Case:
    """By cause, the chances are of the last cause."""
    end = np.ceil(rng.uniform(0.05 * OLDEST, OLDEST, UNITS))
    entry = np.floor(end * rng.uniform(0, 0.6, UNITS)) * (seen == "late")
    life = truth.lives(truth.hazard_before(entry) + rng.exponential(size=UNITS))
    end = np.ceil(end / 10) * 10 if seen == "inspected" else end
    failed, causes = life <= end, truth.model.causes
    lower, upper = np.where(failed, life, end), np.where(failed, life, np.inf)
    if seen == "inspected":
        lower, upper = np.floor(lower / 10) * 10, np.ceil(upper / 10) * 10
    cause = truth.draw_causes(life[None], rng)[0] if causes else 0
    age, count = np.unique(end[~failed], return_counts=True)
    chances = {}
    for horizon in FLEET_HORIZONS:
        times = age[:, None] + np.linspace(0, horizon, 201)
        falls = -np.diff(truth.survival(times)) / truth.survival(age)[:, None]
        if causes:
            falls *= truth.model.shares_at(truth.theta, times[:, 1:] - horizon / 400)[..., -1]  # type: ignore[attr-defined]
        chances[horizon] = falls.sum(axis=1)
    return Case(Sample(lower, upper, entry=entry, cause=cause, causes=causes), count, chances)


def triangle(
    truth: Population, booking: str, ages: Ages, rng: np.random.Generator, size: int = LOT_SIZE
) -> Case:
    moments, same_period = BOOKINGS[booking]
    steps = np.arange(1, LOTS + max(TRIANGLE_HORIZONS) + 1)
    ends = steps[:, None] + 1 - same_period - moments
    survival = np.r_[1, truth.survival(ends).mean(axis=1)]
    lives = rng.multinomial(size, -np.diff(np.r_[survival[: LOTS + 1], 0]), LOTS)[:, :LOTS]
    elapsed = np.arange(LOTS, 0, -1)
    found = Triangle(
        tuple(map(str, range(LOTS))),
        np.full(LOTS, size),
        lives * (steps[:LOTS] <= elapsed[:, None]),
        elapsed,
        0 * elapsed,
        Convention(ages, same_period),
    )
    chances = {h: 1 - survival[elapsed + h] / survival[elapsed] for h in TRIANGLE_HORIZONS}
    return Case(Sample(**found.rows(), triangle=found), found.survivors, chances)


@quietly
def misses(make: Maker, model: str, samples: int, causes: str = "pooled") -> dict[str, str]:
    """The percentage of futures below the lower limit and above the upper, and the median bias."""
    rng, scores = np.random.default_rng(1), list[list[tuple[float, float, float]]]()
    while len(scores) < samples:
        case = make(rng)
        if case.sample.failures >= FEWEST_FAILURES:
            with suppress(core.AnalysisError):
                basis = Basis.of(
                    case.sample, model, causes, Confidence(), Resampling(None, len(scores))
                )
                scores.append(list(_scored(basis, case, rng)))
    table, row = 100 * np.array(scores), {}
    for name, each in zip(("short", "long"), table.transpose(1, 2, 0), strict=True):
        below, above = each[:2].mean(axis=1)
        error = each[:2].sum(axis=0).std() / samples**0.5
        row[name] = f"{100 - below - above:.1f} ±{error:.1f} ({below:.1f}/{above:.1f})"
        row[f"bias, {name}"] = f"{np.median(each[2]):+.0f}%"
    return row


def _scored(
    basis: Basis, case: Case, rng: np.random.Generator
) -> Iterator[tuple[float, float, float]]:
    """The forecast's own steps, short of its warnings and back-test."""
    sample, chosen, discrete = case.sample, basis.modelled(), basis.asked.discrete
    laws = basis.laws(chosen)
    for horizon, chances in case.chances.items():
        asked = Outlook(horizon, None if sample.triangle else 2)
        cohorts = cohorts_of(
            sample, schedule_for(sample, asked, discrete=discrete), discrete=discrete
        )
        if sample.causes:
            causes = split_for(chosen.fit, basis.resampling).counts(
                laws, cohorts, basis.confidence, 0.95
            )
            if tuple(causes) != sample.causes:
                raise core.AnalysisError("A cause never struck.")
            total = causes[sample.causes[-1]].total
        else:
            cohorts = replace(cohorts, ages=cohorts.ages[:, [0, -1]])
            total = predict(laws, cohorts, basis.confidence, 0.95).total
        futures = rng.binomial(case.survivors, chances, (FUTURES, len(chances))).sum(axis=1)
        bias = total.estimate / float(case.survivors @ chances) - 1
        yield float(np.mean(futures < total.lower)), float(np.mean(futures > total.upper)), bias


def usual_cases() -> Iterator[tuple[str, str, Maker]]:
    ages = np.linspace(0.05 * OLDEST, OLDEST, 200)
    for (family, shape), failures in product(
        [("weibull", 0.8), ("weibull", 2.5), ("lognormal", 1.0)], (13, 50)
    ):
        truth = scaled(family, shape, ages, failures / UNITS)
        yield f"fleet, {family} {shape:g}, {failures} failures", family, partial(fleet, truth)
    for (family, shape), failures in product([("weibull", 1.5), ("lognormal", 1.5)], (13, 50, 500)):
        truth = scaled(family, shape, np.arange(LOTS) + 0.5, failures / LOTS / LOT_SIZE)
        make = partial(triangle, truth, "spread; booked at once", "spread")
        yield f"triangle, {family} {shape:g}, {failures} failures", family, make


def named(samples: int) -> Iterator[dict[str, str]]:
    for label, family, make in usual_cases():
        yield {"case": label} | misses(make, family, samples or 150)


def automatic(samples: int) -> Iterator[dict[str, str]]:
    for label, _, make in usual_cases():
        yield {"case": label} | misses(make, "auto", samples or 100)


def others(samples: int) -> Iterator[dict[str, str]]:
    weibull = core.population("weibull", {"shape": 2, "scale": 250})
    for seen in ("late", "inspected"):
        make = partial(fleet, weibull, seen=seen)
        yield {"case": f"weibull, {seen}"} | misses(make, "weibull", samples or 200)
    mixture = {"weight": 0.08, "shape1": 1.5, "scale1": 8, "shape2": 4, "scale2": 130}
    truths: dict[str, dict[str, float]] = {
        "geometric": {"p": 0.001},
        "discrete-weibull-1": {"q": 0.99998, "shape": 2},
        "exponential-2p": {"threshold": 20, "scale": 500},
        "weibull-limited": {"fraction": 0.15, "shape": 1.5, "scale": 35},
        "weibull-mixture": mixture,
    }
    for name, parameters in truths.items():
        make = partial(fleet, core.population(name, parameters))
        yield {"case": name} | misses(make, name, samples or 100)
    yield {"case": "weibull-mixture, under Automatic"} | misses(make, "auto", samples or 150)


def by_cause(samples: int) -> Iterator[dict[str, str]]:
    parameters = {"shape[a]": 1, "scale[a]": 1200, "shape[b]": 3, "scale[b]": 190}
    two = core.population("weibull", parameters)
    for causes in ("separate", "pooled"):
        found = misses(partial(fleet, two), "weibull", samples or 200, causes)
        yield {"case": f"the wear-out cause of two, fitted {causes}"} | found


def ages(samples: int) -> Iterator[dict[str, str]]:
    for booking, shape, convention in product(BOOKINGS, (0.7, 1.0, 1.5, 2.5), AGE_LABELS):
        truth = scaled("weibull", shape, np.arange(LOTS) + 0.5, 500 / LOTS / LOT_SIZE)
        found = misses(partial(triangle, truth, booking, convention), "weibull", samples or 40)
        yield {"booking": booking, "shape": f"{shape:g}", "ages": convention} | found


def lots(samples: int) -> Iterator[dict[str, str]]:
    rng, samples = np.random.default_rng(1), samples or 1000
    for failures in (20, 200, 2000):
        truth = scaled("weibull", 1.5, np.arange(LOTS) + 0.5, failures / LOTS / LOT_SIZE)
        worse = core.population(
            "weibull", truth.parameters | {"scale": truth.parameters["scale"] / 2 ** (1 / 1.5)}
        )
        alarms = found = 0
        for _ in range(samples):
            alike, other = (
                triangle(each, "spread; booked at once", "spread", rng).sample.triangle
                for each in (truth, worse)
            )
            assert alike and other
            alarms += any(lot.flagged for lot in compare_lots(alike))
            returns = np.where(np.arange(LOTS)[:, None] == 3, other.returns, alike.returns)
            found += compare_lots(replace(alike, returns=returns))[3].flagged
        rates = {"false alarms": alarms, "a lot at twice the rate found": found}
        yield {"failures": f"{failures}"} | {
            k: f"{100 * n / samples:.1f}%" for k, n in rates.items()
        }


def _first_screen(project: Project) -> None:
    ANALYSIS.section(project, Dataset.of(project)).charts[0].draw()


def speed(samples: int) -> Iterator[dict[str, str]]:
    """From the table's bytes to the page's section and first chart, with nothing remembered."""
    for name in EXAMPLES:
        project = example_project(name)
        asked = {"shipments": "100", "planned_cost": 1, "unplanned_cost": 10}
        settings = project.settings | {"forecast": project.settings.get("forecast", {}) | asked}
        page = partial(_first_screen, replace(project, settings=settings))
        yield {"case": name, "seconds": f"{best_seconds(page, 2):.2f}"}
    rng, rows = np.random.default_rng(1), 10**6
    for scale, model in product((200, 20, 2), ("weibull", "auto")):
        life, end = scale * rng.weibull(2, rows), rng.random(rows)
        sample = Sample.from_times(np.minimum(life, end), life < end)
        seconds = best_seconds(partial(core.forecast_failures, sample, model, horizon=0.2), 1)
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        case = f"{rows:,} rows, {sample.failures:,} failures, {model}"
        yield {"case": case, "seconds": f"{seconds:.2f}", "peak MB": f"{peak:.0f}"}


def main() -> None:
    parts = {
        each.__name__: each for each in (named, automatic, others, by_cause, ages, lots, speed)
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=", ".join(parts))
    parser.add_argument("--samples", type=int, default=0)
    arguments = parser.parse_args()
    for name in arguments.parts or parts:
        frame = pd.DataFrame(parts[name](arguments.samples)).fillna("")
        print(f"\n{name}\n{frame.to_string(index=False)}", flush=True)


if __name__ == "__main__":
    main()
