"""Simulating and refitting one Weibull replicate, beside other tools: python -m benchmarks.peers

The test has 99 units and stops at the 35th failure. Tools that are not installed are left out.
"""

import shutil
import subprocess
from collections.abc import Callable
from importlib.util import find_spec

import numpy as np

from benchmarks.timing import best_seconds
from core.arrays import Floats
from core.designs import Plan
from core.intervals.replication import replicate
from core.models import population

UNITS, FAILURES = 99, 35
# Every peer gets the 64 survivors as one weighted row, which is its quickest form.
WEIGHTS = np.r_[np.ones(FAILURES, dtype=int), UNITS - FAILURES]
FAILED = np.r_[np.ones(FAILURES, dtype=int), 0]
SURVREG = f"""
library(survival)
failed <- c(rep(1, {FAILURES}), 0); counts <- c(rep(1, {FAILURES}), {UNITS - FAILURES})
one <- function() {{
  time <- sort(rweibull({UNITS}, 2, 560))[c(1:{FAILURES}, {FAILURES})]
  survreg(Surv(time, failed) ~ 1, weights = counts)
}}
cat(min(replicate(3, sum(system.time(for (i in 1:500) one())[1:2]))) / 500)
"""


def ours(parameters: dict[str, float]) -> float:
    truth = population("weibull", parameters)
    design = Plan(design="type-2", units=UNITS, failures=FAILURES).build()
    rng = np.random.default_rng(1)
    return best_seconds(lambda: replicate(truth, design, 200_000, rng)) / 200_000


def looped(refit: Callable[[Floats], object]) -> float:
    rng = np.random.default_rng(1)

    def run() -> None:
        for _ in range(20):
            refit(np.sort(560 * rng.weibull(2, UNITS))[[*range(FAILURES), FAILURES - 1]])

    return best_seconds(run) / 20


def main() -> None:
    own = ours({"shape": 2, "scale": 560})
    seconds = {
        "Hazardlab": own,
        "Hazardlab, two causes": ours({"shape": 2, "scale[1]": 650, "scale[2]": 1100}),
    }
    if shutil.which("Rscript"):
        done = subprocess.run(["Rscript", "-e", SURVREG], capture_output=True, text=True)
        if done.returncode == 0:
            seconds["R survreg"] = float(done.stdout)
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


if __name__ == "__main__":
    main()
