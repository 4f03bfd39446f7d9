"""Coverage and speed of the default procedure, as a user meets it.

python -m benchmarks.automatic [simple] [misfits] [direct] [curves] [page] [check] [--samples N]
"""

import argparse
import time
from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

import core
from core.arrays import Floats, quietly
from core.automatic.candidates import Simulated
from core.automatic.procedure import usual_models
from core.confidence import Confidence
from core.designs import Design
from core.examples import EXAMPLES, example_project
from core.intervals.evidence import Evidence
from core.intervals.methods import limits_by
from core.models import Population
from core.project import Project
from core.project.release_1 import RELEASE_1
from core.quantities import quantity, values_of
from core.studies.automatic import AUTOMATIC_LIMITS, AutomaticTrial, choices_made
from ui.results.dataset import Dataset
from ui.topics.fit.findings import ANALYSIS as FIT
from ui.topics.intervals.findings.coverage import ANALYSIS as CHECK

LIVES, CONFIDENCE, REPLICATES, AT_ONCE = ["B1", "B10"], Confidence(), 199, 250
SIMPLE = {
    "weibull": core.population("weibull", {"shape": 2, "scale": 100}),
    "lognormal": core.population("lognormal", {"mu": 4.4, "sigma": 0.6}),
    "loglogistic": core.population("loglogistic", {"shape": 3, "scale": 80}),
}
MISFITS: dict[str, tuple[str, dict[str, float], int]] = {
    "mixture": (
        "weibull-mixture",
        {"weight": 0.25, "shape1": 1.5, "scale1": 60, "shape2": 4, "scale2": 1000},
        150,
    ),
    "bathtub": (
        "weibull",
        {"shape[early]": 0.5, "scale[early]": 5000, "shape[wear]": 5, "scale[wear]": 1000},
        150,
    ),
    "limited": ("weibull-limited", {"fraction": 0.15, "shape": 1.5, "scale": 200}, 1000),
    "threshold": ("weibull-3p", {"threshold": 400, "shape": 1.3, "scale": 500}, 150),
}


def design(name: Any, units: int, **more: Any) -> Design:
    return core.Plan(design=name, units=units, **more).build()


def misses(limits: Floats, truth: Population) -> Iterator[dict[str, Any]]:
    """From (samples, lower and upper, lives). A missing limit is a miss."""
    for column, (name, value) in enumerate(values_of(truth, LIVES).items()):
        high, low = ~(limits[:, 0, column] <= value), ~(limits[:, 1, column] >= value)
        shares = {"Coverage": ~(high | low), "Too high": high, "Too low": low}
        yield {"Life": name} | {key: 100 * each.mean() for key, each in shares.items()}


def simulated(truth: Population, plan: Design, samples: int, seed: int) -> tuple[Floats, str]:
    pooled = SIMPLE["weibull"].model
    trial = AutomaticTrial(truth, plan, LIVES, [AUTOMATIC_LIMITS], CONFIDENCE, REPLICATES, pooled)
    parts = [
        trial.run(min(AT_ONCE, samples - first), np.random.default_rng([seed, first]))
        for first in range(0, samples, AT_ONCE)
    ]
    runs = trial.score(parts).runs
    made = ", ".join(f"{label} {share:.0f}" for label, share in choices_made(runs).items())
    return runs["limits"][:, 0], made


@quietly
def as_released(truth: Population, plan: Design, samples: int, seed: int) -> Floats:
    """One model, taken as known, with the method of release 0.1.0, on the same samples."""
    found = []
    for first in range(0, samples, AT_ONCE):
        rng = np.random.default_rng([seed, first])
        batch = plan.simulate(truth, min(AT_ONCE, samples - first), rng)
        candidates = Simulated(batch, plan, truth.model, rng)
        names = np.array(usual_models(candidates))
        for name in sorted(set(names) - {""}):
            own, model = np.flatnonzero(names == name), candidates.model(name)
            fits, lives = candidates.estimates(name, own), [quantity(model, e) for e in LIVES]
            evidence = Evidence(
                model, plan, batch.take(own), fits, lives, REPLICATES, seed, in_study=True
            )
            found.append(limits_by(RELEASE_1.method(evidence)[0], evidence, CONFIDENCE))
    return np.concatenate(found)


def simple(samples: int) -> Iterator[dict[str, Any]]:
    cases = product(SIMPLE.items(), (20, 50, 200), (100, 30))
    for seed, ((name, truth), units, failing) in enumerate(cases):
        end = float(truth.quantile(0.3))
        plan = design("complete", units) if failing == 100 else design("type-1", units, end=end)
        now, then = (
            simulated(truth, plan, samples, seed)[0],
            as_released(truth, plan, samples, seed),
        )
        widths = [np.nanmedian(each[:, 1] - each[:, 0], axis=0) for each in (now, then)]
        rows = zip(misses(now, truth), misses(then, truth), widths[0] / widths[1], strict=True)
        for row, old, ratio in rows:
            case = {"Truth": name, "Units": units, "Failing": failing}
            yield case | row | {"Naive": old["Coverage"], "Width": ratio}


def misfits(samples: int) -> Iterator[dict[str, Any]]:
    ends = {"type-1": 1500, "field": 2000}
    for seed, (name, seen) in enumerate(product(MISFITS, ends)):
        model, parameters, units = MISFITS[name]
        truth = core.population(model, parameters)
        limits, made = simulated(truth, design(seen, units, end=ends[seen]), samples, seed)
        for row in misses(limits, truth):
            yield {"Truth": name, "Design": seen} | row | {"Chosen": made}


def direct(samples: int) -> Iterator[dict[str, Any]]:
    """One call at a time, with every sample's own test of fit and the default replicates."""
    rng, truth = np.random.default_rng(1), SIMPLE["lognormal"]
    fits = (core.fit(core.Sample.from_times(rng.lognormal(4.4, 0.6, 20))) for _ in range(samples))
    found = (core.confidence_limits(each, LIVES).estimates.values() for each in fits)
    limits = np.array([[(life.lower, life.upper) for life in each] for each in found])
    yield from misses(limits.swapaxes(1, 2), truth)


def curves(samples: int) -> Iterator[dict[str, Any]]:
    """Limits that assume no model, on Weibull lives."""
    rng, truth = np.random.default_rng(1), SIMPLE["weibull"]
    for kind, units in product(("field", "own inspections", "one inspection"), (30, 300)):
        found = []
        for _ in range(samples):
            life, age = 100 * rng.weibull(2, units), rng.uniform(10, 200, units)
            sample = core.Sample.from_times(np.minimum(life, age), life <= age)
            if kind == "own inspections":
                step = age / 4
                sample = core.Sample(step * np.floor(life / step), step * np.ceil(life / step))
            elif kind == "one inspection":
                sample = core.Sample(age * (life > age), np.where(life > age, np.inf, age))
            curve = core.curve(sample)
            lives = [curve.b_life(percent) for percent in (10, 50)]
            found.append([(each.lower, each.upper) for each in lives])
        lower, upper = np.array(found).T
        for row, value in enumerate(truth.quantile([0.1, 0.5])):
            high, low = 100 * np.mean(lower[row] > value), 100 * np.mean(upper[row] < value)
            case = {"Data": kind, "Units": units, "Life": ("B10", "B50")[row]}
            yield case | {"Coverage": 100 - high - low, "Too high": high, "Too low": low}


def projects() -> Iterator[tuple[str, Project]]:
    """Each example as it opens, and under Automatic where it opens with a named model."""
    for name in EXAMPLES:
        yield name, (project := example_project(name))
        if not FIT.chosen(project).model.startswith("auto"):
            yield f"{name}, automatic", replace(project, settings={})


def page(repeats: int) -> Iterator[dict[str, Any]]:
    """Processor seconds to the sentence, and to the first chart too."""
    for name, project in projects():
        times = []
        for _ in range(repeats):
            dataset, began = Dataset.of(project), time.process_time()
            section = FIT.computed(project, dataset)
            sentence = time.process_time() - began
            section.charts[0].draw()
            times.append((sentence, time.process_time() - began))
        sentence, chart = np.min(times, axis=0)
        yield {"Example": name, "Sentence": sentence, "With the chart": chart}


def check(repeats: int) -> Iterator[dict[str, Any]]:
    """Processor seconds, and the samples that the default and the slowest method got."""
    for name, project in projects():
        times = []
        for _ in range(repeats):
            dataset = Dataset.of(project)
            FIT.section(project, dataset)
            began = time.process_time()
            frame = CHECK.section(project, dataset).made_tables()[0].frame
            times.append(time.process_time() - began)
        counts = {"Default": frame["Samples"].iloc[0], "Fewest": frame["Samples"].min()}
        yield {"Example": name, "Seconds": min(times)} | counts


PARTS = {
    "simple": (simple, 500),
    "misfits": (misfits, 100),
    "direct": (direct, 400),
    "curves": (curves, 400),
    "page": (page, 2),
    "check": (check, 1),
}


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("parts", nargs="*", default=list(PARTS))
    parser.add_argument("--samples", type=int)
    arguments = parser.parse_args()
    for name in arguments.parts:
        measure, usual = PARTS[name]
        frame = pd.DataFrame(measure(arguments.samples or usual))
        print(f"\n{name}\n{frame.to_string(index=False, float_format='%.2f')}", flush=True)


if __name__ == "__main__":
    main()
