"""Simulating and refitting one replicate, beside other tools: python -m benchmarks.peers

First a Weibull test of 99 units that stops at the 35th failure; then each location-scale family on
100 units; then whole fits of a mixture. Tools that are not installed are left out.
"""

import shutil
import subprocess
from collections.abc import Callable
from functools import partial
from importlib.util import find_spec

import numpy as np

from benchmarks.timing import best_seconds
from core.arrays import Floats
from core.designs import Plan, simulate
from core.designs.replication import replicate
from core.distributions import DISTRIBUTIONS
from core.models import Population, fit, population

UNITS, FAILURES = 99, 35
# Every peer gets the 64 survivors as one weighted row, which is its quickest form.
WEIGHTS = np.r_[np.ones(FAILURES, dtype=int), UNITS - FAILURES]
FAILED = np.r_[np.ones(FAILURES, dtype=int), 0]
WEIBULL_IN_R = f"""
failed <- c(rep(1, {FAILURES}), 0); counts <- c(rep(1, {FAILURES}), {UNITS - FAILURES})
one <- function() {{
  time <- sort(rweibull({UNITS}, 2, 560))[c(1:{FAILURES}, {FAILURES})]
  survreg(Surv(time, failed) ~ 1, weights = counts)
}}
"""
# R's name for each family, and its draws under the distribution's usual parameters.
FAMILIES = {
    "weibull": ("weibull", "rweibull(100, 2, 100)"),
    "lognormal": ("lognormal", "rlnorm(100, 4.5, 0.5)"),
    "loglogistic": ("loglogistic", "100 * exp(rlogis(100) / 2)"),
    "normal": ("gaussian", "rnorm(100, 100, 20)"),
    "smallest-extreme-value": ("extreme", "100 + 10 * log(rexp(100))"),
}
# About half of the units fail under each. Field units are watched to ages spread evenly.
PLANS = {
    "Type I": (
        Plan(design="type-1", units=100, end=100),
        "time <- life[life <= 100]; r <- length(time); failed <- c(rep(1, r), 0)\n"
        "survreg(Surv(c(time, 100), failed) ~ 1, weights = c(rep(1, r), 100 - r), dist = family)",
    ),
    "field": (
        Plan(design="field", units=100, end=200),
        "end <- 2 * (1:100); survreg(Surv(pmin(life, end), life <= end) ~ 1, dist = family)",
    ),
}
MIXTURES = 20


def usual(name: str) -> Population:
    distribution = DISTRIBUTIONS[name]
    names = (each.name for each in distribution.parameters)
    return population(name, dict(zip(names, distribution.usual, strict=True)))


def ours(truth: Population, plan: Plan, replicates: int) -> float:
    design, rng = plan.build(), np.random.default_rng(1)
    return best_seconds(lambda: replicate(truth, design, replicates, rng)) / replicates


def in_r(defining_one: str) -> float:
    """Seconds for a call of `one`, or NaN without R."""
    timing = "cat(min(replicate(3, sum(system.time(for (i in 1:300) one())[1:2]))) / 300)"
    if not shutil.which("Rscript"):
        return np.nan
    script = f"library(survival)\n{defining_one}\n{timing}"
    done = subprocess.run(["Rscript", "-e", script], capture_output=True, text=True)
    return np.nan if done.returncode else float(done.stdout)


def looped(refit: Callable[[Floats], object]) -> float:
    rng = np.random.default_rng(1)

    def run() -> None:
        for _ in range(20):
            refit(np.sort(560 * rng.weibull(2, UNITS))[[*range(FAILURES), FAILURES - 1]])

    return best_seconds(run) / 20


def weibull_beside_peers() -> None:
    plan = Plan(design="type-2", units=UNITS, failures=FAILURES)
    own = ours(population("weibull", {"shape": 2, "scale": 560}), plan, 200_000)
    by_cause = population("weibull", {"shape": 2, "scale[1]": 650, "scale[2]": 1100})
    seconds = {
        "Hazardlab": own,
        "Hazardlab, two causes": ours(by_cause, plan, 200_000),
        "R survreg": in_r(WEIBULL_IN_R),
    }
    if find_spec("surpyval"):
        from surpyval import Weibull

        seconds["surpyval"] = looped(lambda times: Weibull.fit(times, 1 - FAILED, WEIGHTS))
    if find_spec("lifelines"):
        from lifelines import WeibullFitter

        seconds["lifelines"] = looped(
            lambda times: WeibullFitter().fit(times, FAILED, weights=WEIGHTS)
        )
    for name, each in seconds.items():
        print(f"{name:24}{1e6 * each:12,.2f} µs{each / own:10,.0f} ×")


def families_beside_survreg() -> None:
    for name, (family, draws) in FAMILIES.items():
        for label, (plan, refit) in PLANS.items():
            own = ours(usual(name), plan, 20_000)
            theirs = in_r(f'family <- "{family}"; one <- function() {{ life <- {draws}\n{refit} }}')
            print(
                f"{name:24}{label:8}{1e6 * own:8.1f} µs{1e6 * theirs:8.0f} µs{theirs / own:6.0f} ×"
            )


def mixture_fits() -> None:
    def run(plan: Plan, seed: int) -> None:  # on a new sample, as a sample remembers its fits
        fit(simulate(usual("weibull-mixture"), plan, seed=seed), "weibull-mixture")

    for label, plan in (("complete", Plan(units=100)), ("field", PLANS["field"][0])):
        seconds = [best_seconds(partial(run, plan, seed), 1) for seed in range(MIXTURES)]
        print(f"mixture, {label:10} median {np.median(seconds):.3f} s, most {max(seconds):.3f} s")


def main() -> None:
    weibull_beside_peers()
    families_beside_survreg()
    mixture_fits()


if __name__ == "__main__":
    main()
