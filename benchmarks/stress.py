"""Life under stress: python -m benchmarks.stress coverage|automatic|checks|hint [SAMPLES]

coverage   how often the recommended and the other limits miss, on each side
automatic  the same when the model is chosen afresh in every sample
checks     how often each check rejects, under the model and, in a quarter as many, away from it
hint       how often Fit points to an unused column
"""

import sys
from dataclasses import dataclass, replace

import numpy as np

import core
from core.conditions.levels import levelled
from core.conditions.relationships import KELVIN_PER_EV
from core.confidence import Confidence
from core.designs import Design
from core.designs.by_level import ByLevel
from core.designs.failure_censored import FailureCensored
from core.designs.inspected import ProgressiveInspection
from core.designs.time_censored import TimeCensored
from core.goodness.verdict import assess_fit
from core.models import Population
from core.models.accelerated import Accelerated
from core.stress.overlooked import overlooked_columns
from core.studies.automatic import AUTOMATIC_LIMITS, AutomaticTrial
from core.studies.scoring import Trial

OVENS, USE, END = np.array([85.0, 105.0, 125.0]), 40.0, 1000.0
SPREAD = {"weibull": 0.4, "lognormal": 0.5, "loglogistic": 0.3, "exponential": 1.0}


def truth(name: str, columns: dict[str, np.ndarray], middle_life: float) -> Population:
    """0.7 eV and an exponent of −2, with this scale or median at 105 °C and 20 V."""
    kinds = {"celsius": "arrhenius", "volts": "power"}
    marked = core.Sample.from_times(np.ones(len(columns["celsius"])), covariates=columns)
    found = levelled(marked, {column: kinds[column] for column in columns})
    use = {column: {"celsius": USE, "volts": 10}[column] for column in columns}
    mu = np.log(middle_life * 4 ** ("volts" in use)) + 0.7 * (_x(USE) - _x(105))
    own = {"mu": mu, "sigma": SPREAD[name], "scale": np.exp(mu), "shape": 1 / SPREAD[name]}
    own |= {"slope[celsius]": 0.7, "slope[volts]": -2.0}
    model = Accelerated(name, found.conditions(use))
    return Population(model, np.array([e.scale.link(own[e.name]) for e in model.parameters]))


def _x(celsius: float | np.ndarray) -> np.ndarray:
    return np.asarray(KELVIN_PER_EV / (celsius + 273.15))


def by_level(*parts: Design) -> Design:
    return ByLevel(dict(enumerate(parts)))


def type_1(*units: int, entry: float = 0.0) -> Design:
    ends, entries = np.full(2 if entry else 1, END), np.array([0, entry] if entry else [0.0])
    return by_level(
        *(TimeCensored(ends, np.full(len(ends), n // len(ends)), entries) for n in units)
    )


def scenarios() -> dict[str, tuple[Population, Design]]:
    ovens = {"celsius": OVENS}
    grid = {"celsius": np.repeat(OVENS, 2), "volts": np.tile([15.0, 25.0], 3)}
    looks = ProgressiveInspection(np.array([100.0, 250, 500, 750, END]), 12, np.zeros(5))
    each = TimeCensored(
        np.random.default_rng(0).uniform(500, 1500, 40), np.ones(40, int), level=np.arange(40)
    )
    found = {
        f"{name}, Type I, 3 × 10": (truth(name, ovens, 1100), type_1(10, 10, 10)) for name in SPREAD
    }
    return found | {
        "weibull, Type I, 24 + 12 + 6": (truth("weibull", ovens, 1000), type_1(24, 12, 6)),
        "weibull, Type I, 3 × 25, coolest seldom fails": (
            truth("weibull", ovens, 3000),
            type_1(25, 25, 25),
        ),
        "weibull, Type I, 3 × 40": (truth("weibull", ovens, 1100), type_1(40, 40, 40)),
        "weibull, Type II, 5 of 10 each": (
            truth("weibull", ovens, 1000),
            by_level(*[FailureCensored(np.array([0, 0, 0, 0, 5]))] * 3),
        ),
        "lognormal, five inspections": (truth("lognormal", ovens, 900), by_level(*[looks] * 3)),
        "weibull, half enter late": (truth("weibull", ovens, 1100), type_1(10, 10, 10, entry=150)),
        "weibull, two stresses, 6 × 6": (truth("weibull", grid, 1100), type_1(*[6] * 6)),
        "weibull, 40 units, each its own heat": (
            truth("weibull", {"celsius": np.linspace(85, 125, 40)}, 1300),
            each,
        ),
    }


def _rates(trial: Trial, samples: int) -> list[str]:
    rng = np.random.default_rng(1)
    scores = trial.score([trial.run(min(250, samples - n), rng) for n in range(0, samples, 250)])
    rows = scores.coverage()[["Coverage %", "Truth below %", "Truth above %"]].to_numpy()
    cells = [f"{covered:.1f} ({below:.1f}/{above:.1f})" for covered, below, above in rows]
    return [f"{scores.experiment()['Expected failures']:.0f}", *cells]


def coverage(samples: int) -> None:
    print("failures | recommended: B10, mean, slope | B10 by profile, log-wald")
    for name, (population, design) in scenarios().items():
        asked = Trial(
            population,
            design,
            ["B10", "mean", "slope[celsius]"],
            ["recommended"],
            Confidence(),
            199,
        )
        others = replace(asked, quantities=["B10"], methods=["profile", "log-wald"])
        print(" | ".join([name, *_rates(asked, samples), *_rates(others, samples)[1:]]), flush=True)


def automatic(samples: int) -> None:
    print("failures | B10, B1")
    for name, (population, design) in list(scenarios().items())[:7]:
        trial = AutomaticTrial(
            population, design, ["B10", "B1"], [AUTOMATIC_LIMITS], Confidence(), 199
        )
        print(" | ".join([name, *_rates(trial, samples)]), flush=True)


@dataclass(frozen=True)
class OvenTest:
    """Weibull lives of shape 2.5 at 0.7 eV, but for what is changed at the hottest level."""

    units: int
    energy: float = 0.7
    hottest_life: float = 1.0
    hottest_shape: float = 2.5
    weak: float = 0.0

    def sample(self, rng: np.random.Generator, **more: np.ndarray) -> core.Sample:
        celsius = np.repeat(OVENS, self.units)
        hottest = celsius == OVENS[-1]
        lives = 700 * np.exp(self.energy * (_x(celsius) - _x(105)))
        lives *= rng.weibull(np.where(hottest, self.hottest_shape, 2.5))
        lives *= np.where(hottest, self.hottest_life, 1)
        lives *= np.where(rng.random(len(lives)) < self.weak, 0.03, 1)
        columns = {"celsius": celsius} | more
        return core.Sample.from_times(np.minimum(lives, END), lives < END, covariates=columns)


def checks(samples: int) -> None:
    print("rejected %: slope, relationship, shape, distribution")
    for test in (
        OvenTest(10),
        OvenTest(30),
        OvenTest(10, energy=0),
        OvenTest(30, hottest_life=0.5),
        OvenTest(30, hottest_shape=1.2),
        OvenTest(30, weak=0.2),
    ):
        rng, rejected = np.random.default_rng(2), list[list[bool]]()
        holds = replace(test, units=0, energy=0) == OvenTest(0, 0)
        while len(rejected) < (samples if holds else samples // 4):
            fit = core.fit(test.sample(rng), "weibull", stresses={"celsius": "arrhenius"})
            found = core.check_stresses(fit, seed=len(rejected))
            tests = (found.slopes["celsius"], found.relationship, found.shape)
            rejected.append(
                [*(e.reject for e in tests), assess_fit(fit, seed=len(rejected)).rejected]
            )
        print(test, (100 * np.mean(rejected, axis=0)).round(1), flush=True)


def hint(samples: int) -> None:
    print("hints %: of celsius, and of any of nine idle columns")
    for test in (OvenTest(5, 0), OvenTest(10, 0), OvenTest(50, 0), OvenTest(5), OvenTest(10)):
        rng, named = np.random.default_rng(3), []
        for _ in range(samples):
            size = 3 * test.units
            idle = {f"lot {n}": 1.0 * rng.integers(n, size=size) for n in range(2, 7)}
            idle |= {f"width {n}": rng.random(size) for n in range(4)}
            found = {each.column for each in overlooked_columns(test.sample(rng, **idle))}
            named.append(["celsius" in found, bool(found - {"celsius"})])
        print(test, (100 * np.mean(named, axis=0)).round(1), flush=True)


if __name__ == "__main__":
    study = {each.__name__: each for each in (coverage, automatic, checks, hint)}[sys.argv[1]]
    study(int(sys.argv[2]) if sys.argv[2:] else 2000)
