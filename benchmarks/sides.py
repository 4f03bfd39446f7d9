"""How often each recommended 95% limit misses: python -m benchmarks.sides [MODEL ...]

A cell is a model, a design and a number of expected failures. Solving for every limit would be
slow, so r* is first taken at the true value, and real limits are found wherever it is not plainly
small. `--unscreened` finds them all, and `--as-user` also reads the design off each sample.
"""

import argparse
import time
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product
from zlib import crc32

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from core.arrays import Bools, Floats, quietly
from core.designs import Design, Plan
from core.designs.inspected import OneInspection
from core.designs.replication import Discards, fitted_runs
from core.designs.time_censored import TimeCensored
from core.errors import AnalysisError
from core.intervals.adjusted import ADJUSTED_PROFILE, MOST_NARROWING, adjusted_points
from core.intervals.adjusted.skovgaard import Skovgaard
from core.intervals.evidence import Confidence, Evidence
from core.intervals.inference import Inference
from core.intervals.methods import METHODS, RECOMMENDED, limits_by, method_named
from core.intervals.pivotal import needs_refits
from core.intervals.profile import by_family
from core.intervals.profile.problems import Problems
from core.models import Population, fit, population
from core.models.optimise import maximise
from core.quantities import linked, natural, quantity, rounded, values_of

CONFIDENCE = Confidence()
FAILURES = (3, 6, 10, 30)
DRAWS, REFITS = 199, 39  # behind a pivot. Refits are slow, and give the same rates with so few
PLAINLY_SMALL = 1.6  # r* at the truth, where a limit misses from 1.96
TWO_CAUSES = {"shape[a]": 1.5, "scale[a]": 200, "shape[b]": 3, "scale[b]": 100}
# The distribution, its parameters, the one that counts as its shape, and the samples in a cell.
MODELS: dict[str, tuple[str, dict[str, float], str, int]] = {
    "weibull": ("weibull", {"shape": 2, "scale": 100}, "shape", 4000),
    "lognormal": ("lognormal", {"mu": 4.5, "sigma": 0.6}, "sigma", 4000),
    "loglogistic": ("loglogistic", {"shape": 3, "scale": 100}, "shape", 4000),
    "gamma": ("gamma", {"shape": 3, "scale": 30}, "shape", 4000),
    "normal": ("normal", {"mu": 100, "sigma": 15}, "sigma", 4000),
    "extreme-value": ("smallest-extreme-value", {"mu": 100, "sigma": 6}, "sigma", 4000),
    "exponential-2p": ("exponential-2p", {"threshold": 20, "scale": 80}, "scale", 2000),
    "discrete-weibull-1": ("discrete-weibull-1", {"q": 0.999, "shape": 2}, "shape", 4000),
    "discrete-weibull-3": ("discrete-weibull-3", {"eta": 0.002, "shape": 1}, "shape", 500),
    "negative-binomial": ("negative-binomial", {"p": 0.12, "shape": 3}, "shape", 2000),
    "s-distribution": ("s-distribution", {"p": 0.1, "alpha": 0.9}, "alpha", 300),
    "by-cause": ("weibull", TWO_CAUSES, "shape[b]", 4000),
    "common-shape": ("weibull", {"shape": 2, "scale[a]": 150, "scale[b]": 100}, "shape", 2000),
}
# The share of the units that fail.
DESIGNS = {"complete": 1.0, "type-1": 0.3, "field": 0.05, "inspected": 0.5}
# For the Weibull alone. In the first two, B10 and B1 lie at the end of the data.
MORE_DESIGNS = {"short": 0.1, "fleet": 0.004, "late-entry": 0.3, "twice": 0.5, "once": 0.4}
INSPECTIONS = {"inspected": 5, "twice": 2}  # evenly spaced, from the true B10
COHORTS = 20
KEYS = ["Model", "Design", "Failures", "Samples", "Quantity"]


@dataclass(frozen=True)
class Cell:
    model: str
    design: str
    failures: int  # expected; by cause, of the rarer cause

    @property
    def truth(self) -> Population:
        return population(*MODELS[self.model][:2])

    @property
    def quantities(self) -> dict[str, str]:
        reliability = f"survival({self.truth.quantile(0.25):.0f})"
        return {
            "B1": "B1",
            "B10": "B10",
            "Reliability": reliability,
            "Shape": MODELS[self.model][2],
        }

    def experiment(self) -> Design:
        """With the fewest units that give the expected failures."""
        truth, many = self.truth, 200_000
        trial = self._design(many).simulate(truth, 1, np.random.default_rng(1))
        outcomes = truth.model.outcomes
        share = (trial.failures_by(outcomes).min() if outcomes else trial.failures()[0]) / many
        return self._design(int(np.ceil(self.failures / share - 0.25)))

    def _design(self, units: int) -> Design:
        truth, share = self.truth, (DESIGNS | MORE_DESIGNS)[self.design]
        if self.design == "complete":
            return Plan(units=units).build()
        whole = np.ceil if truth.model.discrete else np.positive
        end = float(truth.quantile(share))
        if self.design in ("type-1", "short"):
            return TimeCensored(np.array([end]), np.array([units]))
        if self.design in INSPECTIONS:
            times = whole(np.linspace(truth.quantile(0.1), end, INSPECTIONS[self.design]))
            return Plan(design="inspection", units=units, times=", ".join(map(str, times))).build()
        # Units went into service at a steady rate. With late entry, half of each age was unseen.
        cohorts = min(units, COHORTS)
        steps, count = (
            (np.arange(cohorts) + 0.5) / cohorts,
            np.diff(np.arange(cohorts + 1) * units // cohorts),
        )
        unseen = 0.5 * (self.design == "late-entry")

        def excess(oldest: float) -> float:
            hazards = truth.hazard_before(oldest * steps * [[unseen], [1]])
            return float(np.mean(-np.expm1(hazards[0] - hazards[1])) - share)

        ages = whole(brentq(excess, end, 20 * end) * steps)
        if self.design == "once":
            return OneInspection(ages, count)
        return TimeCensored(ages, count, unseen * ages)


def cells(models: list[str], designs: list[str], failures: list[int]) -> Iterator[Cell]:
    for model, design, expected in product(models, designs, failures):
        if design in DESIGNS or model == "weibull":
            yield Cell(model, design, expected)


@quietly
def _suspects(problems: Problems, truth: Floats, skovgaard: Skovgaard) -> Bools:
    """The samples whose limit may fall short of the truth, by a fit that is pulled to it."""
    evidence, rows = problems.evidence, np.arange(len(problems))
    target = problems.value(np.tile(truth, (len(rows), 1)), rows)
    slack = 0.15 * np.fmin(problems.spread, 1)

    def pulled(theta: Floats, among: np.ndarray) -> Floats:
        penalty = ((problems.value(theta, among) - target[among]) / slack[among]) ** 2
        return -(problems.deviance(theta, among) + penalty) / 2

    start = np.tile(truth, (len(rows), 1))
    best = maximise(
        pulled,
        start,
        width=evidence.batch.width,
        tolerance=1e-4,
        iterations=25,
        units=evidence.model.units(start),
    )
    root = np.sqrt(np.maximum(-2 * best.value, 0))
    suspect = ~(root + MOST_NARROWING < PLAINLY_SMALL)
    if len(some := np.flatnonzero(suspect)):
        shift = skovgaard.adjustment(problems.take(some), best.theta[some])
        unadjusted = np.isnan(shift) & best.converged[some]
        suspect[some] = ~(
            root[some] + np.where(unadjusted, 0.3, np.maximum(shift, 0)) < PLAINLY_SMALL
        )
    return suspect


@quietly
def _screened(evidence: Evidence, truth: Population) -> Floats:
    """Limits where they may miss, and infinities elsewhere."""
    samples, quantities = evidence.batch.replicates, evidence.quantities
    limits = np.tile(np.array([-np.inf, np.inf])[:, None], (samples, 1, len(quantities)))
    skovgaard = Skovgaard(evidence)
    for column, each in enumerate(quantities):
        alone = replace(evidence, quantities=[each], _kept={})
        problems = next(by_family(alone, np.ones(1), np.ones((samples, 1, 1))))[1]
        below = alone.values[:, 0] < linked(truth.model, truth.theta, [each])[0]
        suspect = _suspects(problems, truth.theta, skovgaard)
        for side, deviate in enumerate(CONFIDENCE.deviates):
            if len(some := np.flatnonzero(suspect & (below == side))):
                few = alone.of_others(some, evidence.estimates.take(some))
                found = natural(adjusted_points(few, np.array([deviate])), [each])
                limits[some, side, column] = rounded(found, [each])[:, 0, 0]
    return limits


def _as_user(evidence: Evidence, cell: Cell) -> Iterator[Floats]:
    model, names = evidence.model, [each.name for each in evidence.quantities]
    for sample in np.arange(evidence.batch.replicates)[:, None]:
        data = evidence.batch.take(sample).sample(model.causes)
        try:
            fitted = fit(data, MODELS[cell.model][0], causes=model.sharing)
            found = Inference(fitted, names).intervals(RECOMMENDED, CONFIDENCE)
        except AnalysisError:
            continue
        yield np.array([[[getattr(found[n], end) for n in names] for end in ("lower", "upper")]])


def measure(cell: Cell, options: argparse.Namespace) -> Iterator[dict[str, object]]:
    truth, design, names = cell.truth, cell.experiment(), list(cell.quantities.values())
    quantities, used = [quantity(truth.model, name) for name in names], set()
    parts: list[Floats] = []
    rng = np.random.default_rng(crc32(repr(cell).encode()))
    samples = options.samples or MODELS[cell.model][3]
    for batch, estimates in fitted_runs(truth, design, samples, rng, Discards()):
        seed = int(rng.integers(2**62))
        draws = REFITS if needs_refits(truth.model) else DRAWS
        evidence = Evidence(
            truth.model, design, batch, estimates, quantities, draws, seed, in_study=True
        )
        method = method_named(options.method, evidence)
        used.add(method.name)
        if options.as_user:
            parts.extend(_as_user(evidence, cell))
        elif method is ADJUSTED_PROFILE and not options.unscreened:
            parts.append(_screened(evidence, truth))
        else:
            parts.append(limits_by(method, evidence, CONFIDENCE))
    lower, upper = np.concatenate(parts).transpose(1, 2, 0)
    for column, (title, value) in enumerate(
        zip(cell.quantities, values_of(truth, names).values(), strict=True)
    ):
        yield {
            "Model": cell.model,
            "Design": cell.design,
            "Failures": cell.failures,
            "Units": design.units,
            "Method": " or ".join(sorted(used)),
            "Samples": lower.shape[1],
            "Quantity": title,
            "Too high": 100 * np.mean(lower[column] > value),
            "Too low": 100 * np.mean(upper[column] < value),
            "No limit": 100 * np.mean(np.isnan(lower[column]) | np.isnan(upper[column])),
        }


def summary(rates: pd.DataFrame) -> str:
    """The table of docs/validation/intervals.md, and every rate that is off its target."""
    tails = rates.melt(KEYS, ["Too high", "Too low"], "Tail", "Rate")
    many, unsafe = tails["Failures"] >= 10, tails["Tail"] == "Too high"
    life = tails["Quantity"] != "Shape"
    # Rounding a B-life up to its period can only turn misses into hits.
    discrete = tails["Model"].map(lambda name: Cell(name, "", 0).truth.model.discrete)
    whole = discrete & tails["Quantity"].str.startswith("B")
    by_cell = ["Model", "Design"]
    lowest = tails[many & ~whole].groupby(by_cell, sort=False)["Rate"].min()
    highest = tails[many].groupby(by_cell, sort=False)["Rate"].max()
    few = tails[~many & unsafe & life].groupby(by_cell, sort=False)["Rate"].max()
    table = pd.concat([lowest, highest, few], axis=1).apply(
        lambda row: "{:.1f}–{:.1f}; {:.1f}".format(*row), axis=1
    )
    aimed = tails[many | (unsafe & life)]
    target = aimed["Rate"].clip(
        np.where(many & ~whole, 1.5, 0)[aimed.index], np.where(many, 3.5, 4)[aimed.index]
    )
    errors = (aimed["Rate"] - target).abs() / np.sqrt(target * (100 - target) / aimed["Samples"])
    off = aimed.assign(Errors=errors)[errors > 1e-6]
    return (
        f"{table.unstack(sort=False).to_string(na_rep='')}\n\n{len(off)} of {len(aimed)} rates are "
        f"off their target, by this many Monte Carlo errors:\n"
        f"{off.to_string(index=False, float_format='%.1f')}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="*", metavar="MODEL", help=", ".join(MODELS))
    parser.add_argument("--designs", nargs="+", default=[*DESIGNS, *MORE_DESIGNS])
    parser.add_argument("--failures", nargs="+", type=int, default=list(FAILURES))
    parser.add_argument("--method", default=RECOMMENDED, choices=[RECOMMENDED, *METHODS])
    parser.add_argument("--samples", type=int)
    parser.add_argument("--unscreened", action="store_true")
    parser.add_argument("--as-user", action="store_true")
    parser.add_argument("--csv", help="a file for every figure")
    options, rows = parser.parse_args(), []
    for cell in cells(options.models or list(MODELS), options.designs, options.failures):
        began, found = time.process_time(), list(measure(cell, options))
        rates = "  ".join(f"{r['Quantity']} {r['Too high']:.1f}/{r['Too low']:.1f}" for r in found)
        print(
            f"{cell.model:19}{cell.design:11}{cell.failures:3} {found[0]['Method']:17}{rates}"
            f"  ({time.process_time() - began:.0f} s)",
            flush=True,
        )
        rows += found
        if options.csv:
            pd.DataFrame(rows).to_csv(options.csv, index=False, float_format="%.3f")
    print(f"\n{summary(pd.DataFrame(rows))}")


if __name__ == "__main__":
    main()
