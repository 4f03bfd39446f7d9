"""How the comparisons of groups and shapes behave: python -m benchmarks.groups [TABLE ...]

The tables are size, power, pairs, shapes, ratios and time.
The samples are drawn here, unit by unit, and not by the designs that the tests simulate with.
"""

import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import combinations

import numpy as np

from benchmarks.timing import best_seconds
from core.arrays import Floats
from core.comparing.family import group_selection
from core.comparing.groups import compare_groups
from core.comparing.lives import group_modelling
from core.comparing.log_rank import log_rank
from core.comparing.ratios import limits_for_pairs, ratio_of
from core.comparing.sameness import sameness, split_groups
from core.comparing.shapes import common_shape_test
from core.comparing.verdict import calibrated_test, pair_tests
from core.defaults import Choices
from core.errors import AnalysisError
from core.examples import example_sample
from core.sample import Sample
from core.significance import ALPHA

SAMPLES = 1000
REPLICATES = 99  # the level holds with any number, and more would only add power
Life = Callable[[np.random.Generator, int], Floats]
Outcomes = Callable[[np.random.Generator, int], Sequence[float]]


def weibull(shape: float, scale: float = 1.0) -> Life:
    return lambda rng, size: scale * rng.weibull(shape, size)


def lognormal(rng: np.random.Generator, size: int) -> Floats:
    return rng.lognormal(-0.3, 0.9, size)


def bathtub(rng: np.random.Generator, size: int) -> Floats:
    return np.minimum(4 * rng.weibull(0.5, size), 1.3 * rng.weibull(6, size))


def weak_quarter(rng: np.random.Generator, size: int) -> Floats:
    return np.where(rng.random(size) < 0.25, 0.15, 1.2) * rng.weibull(3, size)


def cycles(scale: float) -> Life:
    return lambda rng, size: np.ceil(scale * rng.weibull(1.3, size))


WEAR = weibull(2)


@dataclass(frozen=True)
class Watched:
    """A group. Watching stops at `end`, at a uniform age up to `field`, or at failure `stop_at`.

    Units enter at a uniform age up to `late`. They are inspected `every` so often, from a start of
    their own if `staggered`, or only `once`, at the end.
    """

    units: int
    life: Life = WEAR
    end: float = np.inf
    field: float = 0.0
    stop_at: int = 0
    late: float = 0.0
    every: float = 0.0
    staggered: bool = False
    once: bool = False

    def draw(self, rng: np.random.Generator) -> tuple[Floats, Floats, Floats]:
        """Lower, upper and entry."""
        tried = self.units * (30 if self.late else 1)
        lives, entries = self.life(rng, tried), rng.uniform(0, self.late, tried)
        seen = np.flatnonzero(lives > entries)[: self.units]
        life, entry = lives[seen], entries[seen]
        end = entry + (rng.uniform(0, self.field, self.units) if self.field else self.end)
        if self.stop_at:
            end = np.full(self.units, np.sort(life)[self.stop_at - 1])
        lower: Floats = life
        upper: Floats = life
        if self.once:
            lower, upper = entry, end
        elif self.every:
            start = entry + self.staggered * rng.uniform(0, self.every, self.units)
            visit = np.ceil((life - start) / self.every)
            lower, upper = (np.round(start + k * self.every, 9) for k in (visit - 1, visit))
            end = np.round(start + np.floor((end - start) / self.every + 1e-9) * self.every, 9)
            entry = np.round(entry, 9)
            lower, end = np.maximum(lower, entry), np.maximum(end, entry)
        failed = np.maximum(life, upper) <= end
        return np.where(failed, lower, end), np.where(failed, upper, np.inf), entry


def grouped(groups: Sequence[Watched], rng: np.random.Generator) -> Sample:
    lower, upper, entry = np.hstack([each.draw(rng) for each in groups])
    group = np.repeat(np.arange(len(groups)), [each.units for each in groups])
    names = [f"g{index}" for index in range(len(groups))]
    return Sample(lower, upper, entry=entry, group=group, groups=names)


W = Watched
ALIKE = {
    "2 groups of 5": [W(5)] * 2,
    "8 groups of 6": [W(6)] * 8,
    "4 and 40 units": [W(4), W(40)],
    "5, 10 and 30, field data": [W(n, field=2) for n in (5, 10, 30)],
    "30 stopped early, 6 run to failure": [W(30, end=0.6), W(6)],
    "8 stopped early, 30 run to failure": [W(8, end=0.7), W(30)],
    "10 and 25, short and long field data": [W(10, field=1.2), W(25, field=4)],
    "Type II: 4 of 10, 12 of 15": [W(10, stop_at=4), W(15, stop_at=12)],
    "3 groups, one often without failures": [W(8, end=0.3), W(15, end=1), W(15, end=0.8)],
    "fleets of 2,000 and 300, 12 failures": [W(2000, field=0.1), W(300, field=0.23)],
    "3 and 2,000 units": [W(3), W(2000, field=2)],
    "late entry in one of 10 and 20": [W(10, late=1), W(20, end=1.3)],
    "late entry, 4 groups of 8": [W(8, late=late, field=2) for late in (0.2, 0.5, 0.8, 1)],
    "cycles, 4 groups of 6": [W(6, cycles(4))] * 4,
    "cycles, 8 and 25, stopped apart": [W(8, cycles(4)), W(25, cycles(4), end=3)],
    "one schedule, 3 groups of 8": [W(8, every=0.4, end=1.2)] * 3,
    "two schedules, 8 and 20": [W(8, every=0.2, end=1.6), W(20, every=0.5, end=1)],
    "own inspections, 6, 10 and 20": [
        W(n, every=gap, staggered=True, end=end)
        for n, gap, end in ((6, 0.8, 2), (10, 0.2, 1), (20, 0.4, 1.5))
    ],
    "8 inspected, 15 exact": [W(8, every=0.6, end=1.8), W(15)],
    "inspected after late entry, 10 and 15": [W(10, late=0.8, every=0.3), W(15, every=0.4)],
    "one inspection each, 15 and 30": [W(15, once=True, field=1.5), W(30, once=True, field=2.5)],
    "lognormal, 6 and 30, stopped apart": [W(6, lognormal), W(30, lognormal, end=0.6)],
    "bathtub, 100 and 200, stopped apart": [W(100, bathtub), W(200, bathtub, end=0.5)],
    "weak quarter, 100 and 300, two schedules": [
        W(100, weak_quarter, every=0.1, end=2),
        W(300, weak_quarter, every=0.75, end=1.5),
    ],
    "bathtub, 2 of 1,000, own inspections": [
        W(1000, bathtub, every=gap, staggered=True, end=end) for gap, end in ((0.1, 1), (0.7, 2))
    ],
}
CROSSING = [W(50, weibull(1.2)), W(50, weibull(3))]
UNLIKE = {
    "shapes 1.2 and 3, 50 each": CROSSING,
    "the same, stopped at the scale": [replace(each, end=1) for each in CROSSING],
    "the same, field data": [replace(each, field=2.5) for each in CROSSING],
    "the same, own inspections": [replace(each, every=0.3, staggered=True) for each in CROSSING],
    "the same, 20 each": [replace(each, units=20) for each in CROSSING],
    "scales 1 and 1.5, 20 each": [W(20), W(20, weibull(2, 1.5))],
    "scales 1 and 1.3, 50 each": [W(50), W(50, weibull(2, 1.3))],
    "one of 8 groups of 6 at half the scale": [*[W(6)] * 7, W(6, weibull(2, 0.5))],
}
LONGER = weibull(2, 3)
PAIRS = {
    "8 groups of 6": [W(6)] * 8,
    "3 alike and 1 longer, 10 each": [*[W(10)] * 3, W(10, LONGER)],
    "2 and 2 longer, unequal field data": [
        W(n, life, field=4) for life in (WEAR, LONGER) for n in (12, 40)
    ],
    "3 alike and 1 longer, own schedules": [
        *(W(15, every=gap) for gap in (0.2, 0.3, 0.5)),
        W(15, LONGER, every=0.4),
    ],
}
# Each has the model that is asked for, and the groups.
RATIOS = {
    "2 groups of 6": ("weibull", [W(6), W(6, LONGER)]),
    "8 and 40, shapes 1.2 and 3": ("weibull", [W(8, weibull(1.2)), W(40, weibull(3))]),
    "field data, 30 each": ("weibull", [W(30, field=1.5), W(30, weibull(2, 1.3), field=2)]),
    "one schedule, 25 each": (
        "weibull",
        [W(25, weibull(2, s), every=0.3, end=1.5) for s in (1, 1.3)],
    ),
    "4 groups of 10, all pairs": ("weibull", [W(10, weibull(2, s)) for s in (1, 1, 1.5, 2)]),
    "cycles, 20 each": ("discrete-weibull-1", [W(20, cycles(30)), W(20, cycles(50))]),
    "Automatic, both lognormal, 20 each": ("auto", [W(20, lognormal), W(20, lognormal)]),
    "Automatic, lognormal and Weibull, 20 each": ("auto", [W(20, lognormal), W(20)]),
}
TIMED = {
    "8 groups of 6": [W(6)] * 8,
    "20 groups of 50, field data": [W(50, field=2)] * 20,
    "3 groups of 50, own inspections": [W(50, every=0.3, staggered=True)] * 3,
    "a million rows, 2 groups": [W(500_000, field=2)] * 2,
    "a million rows, 20 groups": [W(50_000, field=2)] * 20,
    "a million rows, 2 groups, own inspections": [W(500_000, every=0.3, staggered=True)] * 2,
}
# Each has a design, and the scales of its causes.
CAUSES = {
    "2 causes, 10 units": (W(10), (1, 1)),
    "3 causes, 15 units": (W(15), (1, 1.2, 1.4)),
    "a rare cause, 30 units": (W(30), (1, 3)),
    "Type II, 8 of 30": (W(30, stop_at=8), (1, 1.2)),
    "4 causes, field data, 60 units": (W(60, field=1), (1, 1, 1.3, 1.6)),
    "late entry, 20 units": (W(20, late=0.6), (1, 1.3)),
    "one schedule, 25 units": (W(25, every=0.25, end=1), (1, 1.3)),
    "own inspections, 15 units": (W(15, every=0.3, staggered=True), (1, 1.3)),
    "lognormal lives, 20 units": (W(20, lognormal), (1, 1.3)),
}


def percentages(outcomes: Outcomes, count: int) -> str:
    """The mean of each outcome over the samples that have it."""
    rng, rows = np.random.default_rng(1), []
    for seed in range(count):
        try:
            rows.append(outcomes(rng, seed))
        except AnalysisError:
            continue
    found = np.ma.masked_invalid(np.array(rows, dtype=float)).mean(axis=0).filled(np.nan)
    return "".join(f"{100 * each:10.1f}" for each in found) + f"{len(rows):10,}"


def verdicts(groups: Sequence[Watched], rng: np.random.Generator, seed: int) -> list[float]:
    sample = grouped(groups, rng)
    same = sameness(sample, list(split_groups(sample).values()))
    try:
        plain = float(log_rank(sample).reject)
    except AnalysisError:
        plain = np.nan
    return [calibrated_test(same, seed, REPLICATES).reject, plain]


def pairs_named(groups: Sequence[Watched], rng: np.random.Generator, seed: int) -> list[float]:
    """Whether any pair is wrongly said to differ, and the share of the others that are found."""
    sample = grouped(groups, rng)
    same = sameness(sample, list(split_groups(sample).values()))
    named = pair_tests(same, seed, REPLICATES)[0] <= ALPHA
    named &= calibrated_test(same, seed, REPLICATES).reject
    alike = np.array([a.life is b.life for a, b in combinations(groups, 2)])
    return [named[alike].any(), np.nan if alike.all() else named[~alike].mean()]


def shape_verdicts(
    design: Watched, scales: Sequence[float], rng: np.random.Generator, seed: int
) -> list[float]:
    """Under one shape, the causes' shares do not depend on age."""
    lower, upper, entry = design.draw(rng)
    shares = np.array(scales, dtype=float) ** -2
    cause = 1 << rng.choice(len(scales), design.units, p=shares / shares.sum())
    sample = Sample(lower, upper, entry=entry, cause=cause, causes="ABCD"[: len(scales)])
    return _rejections(sample, seed)


def unlike_shapes(units: int, rng: np.random.Generator, seed: int) -> list[float]:
    lives = np.array([rng.weibull(1.2, units), rng.weibull(3, units)])
    return _rejections(
        Sample.from_times(lives.min(axis=0), cause=1 << lives.argmin(axis=0), causes="AB"), seed
    )


def _rejections(sample: Sample, seed: int) -> list[float]:
    found = common_shape_test(sample, seed=seed, replicates=REPLICATES)
    return [each.reject if each else np.nan for each in (found.shuffled, found.ratio)]


def ratio_outcomes(
    model: str, groups: Sequence[Watched], truths: Floats, rng: np.random.Generator, seed: int
) -> list[float]:
    """Whether every pair's limits hold its true ratio of B10, or any is too high or low."""
    samples = split_groups(grouped(groups, rng)).values()
    chosen = group_selection(samples, discrete=False) if model == "auto" else model
    pairs, lives = list(combinations(range(len(groups)), 2)), []
    for sample in samples:
        own = group_modelling("", sample, chosen, Choices())
        inference = own.inference(["B10"], seed=seed)
        lives.append(limits_for_pairs(own, inference, ["B10"], 0.95, len(pairs))["B10"])
    misses = []
    for first, second in pairs:
        ratio, truth = ratio_of(lives[first], lives[second]), truths[first] / truths[second]
        if np.isnan([ratio.lower, ratio.upper]).any():
            raise AnalysisError("There are no limits to score.")
        misses.append([ratio.lower > truth * (1 + 1e-9), ratio.upper < truth * (1 - 1e-9)])
    return [not np.any(misses), *np.any(misses, axis=0)]


def true_b10(group: Watched) -> float:
    lives = group.life(np.random.default_rng(0), 2_000_000)
    return float(np.quantile(lives, 0.1, method="inverted_cdf"))


def seconds() -> None:
    rng = np.random.default_rng(1)
    cases: dict[str, Callable[[], Sample]] = {"pumps": partial(example_sample, "pumps")}
    for name, groups in TIMED.items():
        cases[name] = partial(grouped, groups, rng)
    for name, make in cases.items():
        sample = make()
        began = time.process_time()
        found = compare_groups(sample)
        print(f"{name:44}{time.process_time() - began:10.2f}{found.verdict.replicates:10,}")
    for name in ("mice", "pumps"):
        taken = best_seconds(lambda name=name: common_shape_test(example_sample(name)))  # type: ignore[misc]
        print(f"{f'shapes of {name}':44}{taken:10.2f}")


def main(tables: Sequence[str]) -> None:
    def table(name: str, columns: str, cases: dict[str, Outcomes], count: int = SAMPLES) -> None:
        if name in tables or not tables:
            print(f"\n{name:44}{columns}, samples")
            for case, outcomes in cases.items():
                print(f"{case:44}{percentages(outcomes, count)}", flush=True)

    both = "% calibrated, % chi-square"
    table("size", both, {name: partial(verdicts, each) for name, each in ALIKE.items()})
    table("power", both, {name: partial(verdicts, each) for name, each in UNLIKE.items()}, 500)
    pairs: dict[str, Outcomes] = {name: partial(pairs_named, each) for name, each in PAIRS.items()}
    table("pairs", "% with a false pair, % of true pairs found", pairs, 500)
    shapes: dict[str, Outcomes] = {n: partial(shape_verdicts, *e) for n, e in CAUSES.items()}
    table("shapes", both, shapes | {"shapes 1.2 and 3, 50 units": partial(unlike_shapes, 50)})
    ratios: dict[str, Outcomes] = {
        name: partial(ratio_outcomes, model, groups, np.array(list(map(true_b10, groups))))
        for name, (model, groups) in RATIOS.items()
        if "ratios" in tables or not tables
    }
    table("ratios", "% covered, % too high, % too low", ratios, 400)
    if "time" in tables or not tables:
        print(f"\n{'time':44}seconds, replicates")
        seconds()


if __name__ == "__main__":
    main(sys.argv[1:])
