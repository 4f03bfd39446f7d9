"""False alarms, power and cost of the test of fit.

python -m benchmarks.goodness [size] [power] [speed] [--samples N] [--only TEXT]
"""

import argparse
import time
from collections.abc import Callable
from typing import Any

import numpy as np

import core
from core.arrays import Floats
from core.examples import EXAMPLES, example_project
from core.goodness.diagnosis import diagnose
from core.goodness.verdict import assess_fit
from core.sample import Sample

Lives = Callable[[np.random.Generator, int], Floats]
Watch = Callable[[np.random.Generator, Floats], Sample]
INF = np.inf


def weibull(shape: float, scale: float) -> Lives:
    return lambda rng, n: scale * rng.weibull(shape, n)


def mixture(rng: np.random.Generator, n: int) -> Floats:
    return np.where(rng.random(n) < 0.25, 60 * rng.weibull(1.5, n), 1000 * rng.weibull(4, n))


def bathtub(rng: np.random.Generator, n: int) -> Floats:
    return np.minimum(5000 * rng.weibull(0.5, n), 1000 * rng.weibull(5, n))


def limited(rng: np.random.Generator, n: int) -> Floats:
    return np.where(rng.random(n) < 0.1, 200 * rng.weibull(1.5, n), 1e9)


def threshold(rng: np.random.Generator, n: int) -> Floats:
    return 400 + 500 * rng.weibull(1.3, n)


def complete(rng: np.random.Generator, lives: Floats) -> Sample:
    return Sample.from_times(lives)


def until(end: Floats | float, lives: Floats, **columns: Any) -> Sample:
    return Sample.from_times(np.minimum(lives, end), lives <= end, **columns)


def type_1(end: float) -> Watch:
    return lambda rng, lives: until(end, lives)


def type_2(rng: np.random.Generator, lives: Floats) -> Sample:
    return until(np.sort(lives)[len(lives) // 2], lives)


def field(longest: float) -> Watch:
    return lambda rng, lives: until(rng.uniform(0, longest, len(lives)), lives)


def late_entry(rng: np.random.Generator, lives: Floats) -> Sample:
    entry = rng.uniform(0, 700, len(lives))
    entry, lives = entry[lives > entry], lives[lives > entry]
    return until(entry + 900, lives, entry=entry)


def between(step: Floats | float, lives: Floats, **columns: Any) -> Sample:
    last = step * np.floor(1500 / step)
    upper = step * np.ceil(lives / step)
    lower = np.where(lives > last, last, step * (np.ceil(lives / step) - 1))
    return Sample(lower, np.where(lives > last, INF, upper), **columns)


def inspected(rng: np.random.Generator, lives: Floats) -> Sample:
    return between(150, lives)


def own_schedules(rng: np.random.Generator, lives: Floats) -> Sample:
    return between(rng.uniform(100, 500, len(lives)), lives)


def one_look(rng: np.random.Generator, lives: Floats) -> Sample:
    age = rng.uniform(50, 1800, len(lives))
    return Sample(np.where(lives <= age, 0, age), np.where(lives <= age, age, INF))


def half_seen_late(rng: np.random.Generator, lives: Floats) -> Sample:
    """Half of the units are first seen at some age, and may have failed by then."""
    first = rng.uniform(0, 1500, len(lives)) * (rng.random(len(lives)) < 0.5)
    return Sample(np.where(lives <= first, 0, lives), np.maximum(lives, first))


def periods(watch: Watch) -> Watch:
    return lambda rng, lives: watch(rng, np.ceil(lives))


def late_periods(rng: np.random.Generator, lives: Floats) -> Sample:
    entry = np.floor(rng.uniform(0, 8, len(lives)))
    return until(entry + 10, entry + np.ceil(lives), entry=entry)


def two_causes(shape: float, seen: Callable[..., Sample], whole: bool = False) -> Watch:
    def watch(rng: np.random.Generator, lives: Floats) -> Sample:
        other = 1.3 * lives.mean() * rng.weibull(shape, len(lives))
        lives, other = (np.ceil(each) if whole else each for each in (lives, other))
        cause = (lives <= other) + 2 * (other <= lives)
        return seen(np.minimum(lives, other), cause=cause, causes="AB", ties_recorded=whole)

    return watch


def three_masked(rng: np.random.Generator, lives: Floats) -> Sample:
    each = np.array([lives, 2000 * rng.weibull(0.8, len(lives)), 1000 * rng.weibull(4, len(lives))])
    cause = (1 << each.argmin(axis=0)) * (rng.random(len(lives)) > 0.2)
    return until(1200, each.min(axis=0), cause=cause, causes="ABC")


def to_1200(lives: Floats, **columns: Any) -> Sample:
    return until(1200, lives, **columns)


def every_150(lives: Floats, **columns: Any) -> Sample:
    return between(150, lives, **columns)


def lognormal(rng: np.random.Generator, n: int) -> Floats:
    return rng.lognormal(6.7, 0.6, n)


def gamma(rng: np.random.Generator, n: int) -> Floats:
    return rng.gamma(3, 300, n)


def normal(rng: np.random.Generator, n: int) -> Floats:
    return rng.normal(1000, 150, n)


WEAR = weibull(2, 1000)
# The model (and how causes share it), the truth, the design, and the units.
SIZE: dict[str, tuple[str, Lives, Watch, int]] = {
    "complete, 10": ("weibull", WEAR, complete, 10),
    "complete, 100": ("weibull", WEAR, complete, 100),
    "complete, 20,000": ("weibull", WEAR, complete, 20_000),
    "Type II": ("weibull", WEAR, type_2, 40),
    "Type I, about 10 failures": ("weibull", WEAR, type_1(100), 1000),
    "field": ("weibull", WEAR, field(2000), 100),
    "field, 1% of 10,000 fail": ("weibull", WEAR, field(175), 10_000),
    "late entry": ("weibull", WEAR, late_entry, 120),
    "inspected": ("weibull", WEAR, inspected, 100),
    "own schedules": ("weibull", WEAR, own_schedules, 100),
    "one look": ("weibull", WEAR, one_look, 100),
    "half seen late": ("weibull", WEAR, half_seen_late, 100),
    "whole hours, scale 100": ("weibull", weibull(2, 100), periods(complete), 100),
    "lognormal, field": ("lognormal", lognormal, field(2000), 60),
    "gamma, complete": ("gamma", gamma, complete, 40),
    "exponential, Type I": ("exponential", weibull(1, 1000), type_1(800), 50),
    "threshold": ("exponential-2p", lambda rng, n: 300 + rng.exponential(500, n), complete, 30),
    "geometric": ("geometric", weibull(1, 4), periods(complete), 50),
    "discrete Weibull": ("discrete-weibull-1", weibull(1.6, 8), periods(type_1(10)), 80),
    "discrete, late entry": ("geometric", weibull(1, 6), late_periods, 100),
    "by cause": ("weibull separate", WEAR, two_causes(0.8, to_1200), 80),
    "by cause, inspected": ("weibull separate", WEAR, two_causes(0.8, every_150), 100),
    "three causes, masked": ("weibull separate", WEAR, three_masked, 120),
    "common shape, inspected": ("weibull common-shape", WEAR, two_causes(2, every_150), 100),
    "tied causes": ("geometric separate", weibull(1, 5), two_causes(1, to_1200, whole=True), 80),
    "normal, Type I": ("normal", normal, type_1(1100), 50),
    "generalized gamma": ("generalized-gamma", gamma, complete, 80),
    "three-parameter": ("weibull-3p", lambda rng, n: 400 + 500 * rng.weibull(2, n), complete, 100),
    "limited population": ("weibull-limited", limited, type_1(1000), 500),
    "mixture": ("weibull-mixture", mixture, complete, 100),
}
POWER: dict[str, tuple[str, Lives, Watch, int]] = {
    f"{name}, {seen}": ("weibull", lives, watch, units)
    for name, lives, units in (
        ("mixture", mixture, 150),
        ("bathtub", bathtub, 150),
        ("limited", limited, 1000),
        ("threshold", threshold, 150),
    )
    for seen, watch in (
        ("to 1,500", type_1(1500)),
        ("field", field(2000)),
        ("inspected", inspected),
    )
} | {
    "lognormal, complete": ("weibull", lognormal, complete, 100),
    "mixture, late entry": ("weibull", mixture, late_entry, 200),
    "unlike shapes": ("weibull common-shape", WEAR, two_causes(0.8, to_1200), 150),
    "mixture in one cause, inspected": ("weibull separate", mixture, two_causes(2, every_150), 150),
    "mixture in one cause": ("weibull separate", mixture, two_causes(2, to_1200), 150),
}


def rejections(cases: dict[str, tuple[str, Lives, Watch, int]], samples: int, only: str) -> None:
    print(f"{'':32}{'units':>7}{'tested':>8}{'p ≤ 0.05, %':>13}{'ms a test':>11}")
    for name, (asked, lives, watch, units) in cases.items():
        if not any(part in name for part in only.split(";")):
            continue
        model, _, causes = asked.partition(" ")
        rng, p_values, seconds = np.random.default_rng(list(name.encode())), [], 0.0
        for seed in range(samples):
            try:
                fit = core.fit(watch(rng, lives(rng, units)), model, causes=causes or "pooled")
            except core.AnalysisError:
                continue
            began = time.process_time()
            p_values.append(assess_fit(fit, seed=seed).p_value)
            seconds += time.process_time() - began
        tested = np.array(p_values)[~np.isnan(p_values)]
        rate, each = 100 * np.mean(tested <= 0.05), 1000 * seconds / max(len(tested), 1)
        print(f"{name:32}{units:7}{len(tested):8}{rate:13.1f}{each:11.0f}", flush=True)


def speed() -> None:
    def report(name: str, sample: Sample, **asked: str) -> None:
        fit = core.fit(sample, asked.get("model", "auto"), causes=asked.get("causes", "pooled"))
        core.infer_design(sample)  # the limits need it too
        began = time.process_time()
        found = assess_fit(fit)
        tested = time.process_time()
        diagnose(fit)
        seconds = f"{tested - began:7.2f} s, and {time.process_time() - tested:.2f} s for a remedy"
        print(f"{name:32}{found.verdict:12}{found.p_value:7.3f}{seconds}", flush=True)

    for name in EXAMPLES:
        report(name, core.example_sample(name), **example_project(name).settings.get("fit", {}))
    rng, many = np.random.default_rng(1), 1_000_000
    report("a million, field", field(2000)(rng, WEAR(rng, many)))
    report("a million, whole hours", complete(rng, np.ceil(weibull(1.2, 100)(rng, many))))
    report("a million, mixture", field(2000)(rng, mixture(rng, many)), model="weibull")
    report("a million, limited", field(2000)(rng, limited(rng, many)), model="weibull")
    report("a million, own schedules", own_schedules(rng, WEAR(rng, many)), model="weibull")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=["size", "power", "speed"])
    parser.add_argument("--samples", type=int, default=1000)
    parser.add_argument("--only", default="", help="cases whose name holds this; ; between several")
    arguments = parser.parse_args()
    for part, cases in (("size", SIZE), ("power", POWER)):
        if part in arguments.parts:
            rejections(cases, arguments.samples, arguments.only)
    if "speed" in arguments.parts:
        speed()
