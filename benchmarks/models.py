"""Every model and design, against a loop of single fits: python -m benchmarks.models [NAME...]

Each cell is how many times quicker one replicate is simulated and refitted. The loop gives
scipy.optimize.minimize the same likelihood, started at the truth; it finds no standard errors.
"""

import sys

import numpy as np
import pandas as pd
from scipy.optimize import minimize

from benchmarks.timing import best_seconds
from core.arrays import quietly
from core.designs import Design, Plan
from core.designs.replication import replicate
from core.models import Population, population

TIMES = "4, 8, 12, 16, 20"
PLANS = [
    Plan(design="complete", units=50),
    Plan(design="type-1", units=50, end=12),
    Plan(design="type-2", units=50, failures=25),
    Plan(design="progressive-type-2", units=50, failures=25, scheme="C1"),
    Plan(design="inspection", units=100, times=TIMES, withdrawals="3"),
    Plan(design="inspection-fractions", units=100, times=TIMES, withdrawals="0.1"),
    Plan(design="one-inspection", units=100, times=TIMES),
    Plan(design="field", units=50, end=25),
]
POOLED: dict[str, dict[str, float]] = {
    "weibull": {"shape": 2, "scale": 12},
    "lognormal": {"mu": 2.3, "sigma": 0.6},
    "loglogistic": {"shape": 3, "scale": 10},
    "gamma": {"shape": 3, "scale": 4},
    "exponential": {"scale": 12},
    "exponential-2p": {"threshold": 2, "scale": 10},
    "weibull-3p": {"threshold": 3, "shape": 2.5, "scale": 9},
    "weibull-mixture": {"weight": 0.3, "shape1": 2, "scale1": 3, "shape2": 4, "scale2": 13},
    "weibull-limited": {"fraction": 0.6, "shape": 2, "scale": 7},
    "generalized-gamma": {"mu": 2.3, "sigma": 0.6, "q": 0.5},
    "normal": {"mu": 11, "sigma": 4},
    "smallest-extreme-value": {"mu": 12, "sigma": 3},
    "geometric": {"p": 0.08},
    "negative-binomial": {"p": 0.2, "shape": 2.5},
    "poisson": {"rate": 10},
    "discrete-weibull-1": {"q": 0.99, "shape": 1.8},
    "discrete-weibull-3": {"eta": 0.015, "shape": 0.9},
    "s-distribution": {"p": 0.2, "alpha": 0.85},
}
TRUTHS = {name: population(name, values) for name, values in POOLED.items()} | {
    "weibull, common shape": population("weibull", {"shape": 2, "scale[A]": 15, "scale[B]": 20}),
    "weibull, separate": population(
        "weibull", {"shape[A]": 1.2, "scale[A]": 25, "shape[B]": 3, "scale[B]": 15}
    ),
    "geometric, separate": population("geometric", {"p[A]": 0.05, "p[B]": 0.03}),
    "geometric, ties recorded": population(
        "geometric", {"p[A]": 0.05, "p[B]": 0.03}, ties_recorded=True
    ),
}
TOGETHER, ONE_BY_ONE = 1999, 15


@quietly
def one_by_one(truth: Population, design: Design) -> None:
    rng = np.random.default_rng(1)
    method = "BFGS" if truth.model.regular else "Nelder-Mead"  # a corner has no gradient
    for _ in range(ONE_BY_ONE):
        batch = design.simulate(truth, 1, rng)
        minimize(
            lambda theta, data: -truth.model.loglik(theta[None], data)[0],
            truth.theta,
            args=(batch,),
            method=method,
        )


def speed_up(truth: Population, design: Design) -> float:
    if design.objection(truth.model):
        return np.nan
    rng = np.random.default_rng(1)
    together = best_seconds(lambda: replicate(truth, design, TOGETHER, rng), 2) / TOGETHER
    return best_seconds(lambda: one_by_one(truth, design), 2) / ONE_BY_ONE / together


def main() -> None:
    ratios = {
        name: {plan.design: speed_up(truth, plan.build()) for plan in PLANS}
        for name, truth in TRUTHS.items()
        if name in (sys.argv[1:] or TRUTHS)
    }
    print(pd.DataFrame(ratios).T.to_string(float_format="%.0f", na_rep="–"))


if __name__ == "__main__":
    main()
