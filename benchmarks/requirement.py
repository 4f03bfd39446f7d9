"""Wrong verdicts on a requirement, and the advice put to the test: python -m benchmarks.requirement

The truth lies just on the requirement, where a wrong verdict is likeliest.
"""

from dataclasses import replace

import numpy as np

from benchmarks.timing import best_seconds
from core import Plan, Requirement, Sample, check_requirement, fit, population, simulate
from core.confidence import Confidence
from core.errors import AnalysisError
from core.examples import EXAMPLES, example_project
from core.models import Population
from core.requirement.further import MoreAlike
from core.requirement.verdict import decision
from core.studies.automatic import AUTOMATIC_LIMITS, AutomaticTrial
from core.studies.scoring import Trial
from ui.results.dataset import Dataset
from ui.topics.fit.findings import ANALYSIS

WEIBULL = population("weibull", {"shape": 2, "scale": 100})
LOGNORMAL = population("lognormal", {"mu": 4.5, "sigma": 0.6})
MIXTURE = population(
    "weibull-mixture", {"weight": 0.25, "shape1": 1.8, "scale1": 7, "shape2": 4, "scale2": 100}
)
PLANS = {
    "20 units, all fail": Plan(units=20),
    "30 units, stopped at 60": Plan(design="type-1", units=30, end=60),
    "100 units in the field": Plan(design="field", units=100, end=90),
}


def wrong_verdicts(truth: Population, plan: Plan, samples: int, *, automatic: bool) -> str:
    """A two-sided 90% interval has the two one-sided 95% limits."""
    kind, method = (AutomaticTrial, AUTOMATIC_LIMITS) if automatic else (Trial, "recommended")
    assumed = WEIBULL.model if automatic else None
    trial = kind(truth, plan.build(), ["B10"], [method], Confidence(0.9), 399, assumed)
    limits = trial.run(samples, np.random.default_rng(1))["limits"][:, 0, :, 0]
    return _rates([decision(low, high, float(truth.quantile(0.1))) for low, high in limits])


def with_a_known_shape(plan: Plan, samples: int) -> str:
    requirement = Requirement(0.9, float(WEIBULL.quantile(0.1)), as_b_life=True)
    tests = (simulate(WEIBULL, plan, seed=seed) for seed in range(samples))
    return _rates([check_requirement(each, requirement, assumed_shape=2).verdict for each in tests])


def _rates(verdicts: list[str]) -> str:
    return " / ".join(
        f"{100 * verdicts.count(v) / len(verdicts):.1f}" for v in ("shown", "refuted")
    )


def advice_followed(plan: Plan, model: str, cases: int) -> str:
    """Undecided samples get the units that are advised, from the fit that the advice assumes."""
    rng, settled = np.random.default_rng(2), list[tuple[bool, bool]]()
    while len(settled) < cases:
        life = float(WEIBULL.quantile(0.1)) * rng.uniform(0.6, 1.5)
        requirement, seed = Requirement(0.9, life, as_b_life=True), int(rng.integers(2**31))
        try:
            fitted = fit(first := simulate(WEIBULL, plan, seed=seed), model)
        except AnalysisError:
            continue
        advice = check_requirement(fitted, requirement, replicates=399).further
        if not isinstance(advice, MoreAlike) or advice.units is None:
            continue
        more = simulate(fitted, plan.model_copy(update={"units": advice.units}), seed=seed + 1)
        lower, upper, count = (
            np.r_[getattr(first, name), getattr(more, name)] for name in ("lower", "upper", "count")
        )
        both = fit(Sample(lower, upper, count=count), model)
        verdict = check_requirement(both, requirement, replicates=399).verdict
        settled.append((advice.show, verdict == ("shown" if advice.show else "refuted")))
    show, done = np.array(settled).T
    return (
        f"{done[show].sum()} of {show.sum()} shown, {done[~show].sum()} of {(~show).sum()} refuted"
    )


def page_seconds(name: str) -> list[float]:
    """To the first chart, without a requirement and with an undecided one, which costs most."""
    plain = example_project(name)
    estimate = ANALYSIS.section(plain, Dataset.of(plain)).results["B10"]
    required = {"requirement": {"statement": f"B10 >= {0.95 * estimate:.6g}"}}
    return [
        best_seconds(lambda p=p: ANALYSIS.section(p, Dataset.of(p)).charts[0].draw(), 2)  # type: ignore[misc]
        for p in (plain, replace(plain, settings=plain.settings | required))
    ]


def main() -> None:
    print("Shown / refuted (%), at 95% confidence:")
    for label, plan in PLANS.items():
        for truth in (WEIBULL, LOGNORMAL):
            named = wrong_verdicts(truth, plan, 4000, automatic=False)
            automatic = wrong_verdicts(truth, plan, 1000, automatic=True)
            print(
                f"  {truth.model.label}, {label}: named {named}, Automatic {automatic}", flush=True
            )
    mixed = wrong_verdicts(MIXTURE, Plan(units=100), 200, automatic=True)
    print(f"  Mixture, 100 units, all fail: Automatic {mixed}")
    for plan in (Plan(design="type-1", units=30, end=33), Plan(design="field", units=100, end=30)):
        print(f"  Known shape, {plan.label}: {with_a_known_shape(plan, 2000)}", flush=True)
    print("Settled as advised, against a stated 80%:")
    for label, plan in PLANS.items():
        named, automatic = advice_followed(plan, "weibull", 150), advice_followed(plan, "auto", 60)
        print(f"  {label}: named {named}, Automatic {automatic}", flush=True)
    print("Seconds for the Fit page, without and with a requirement:")
    for name in EXAMPLES:
        print(f"  {name:24}" + "".join(f"{each:6.2f}" for each in page_seconds(name)), flush=True)


if __name__ == "__main__":
    main()
