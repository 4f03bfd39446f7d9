"""The scenarios behind the documented size and power of the tests."""

from typing import Any

from .scenarios import CauseScenario, Life


def geometric(p: float) -> Life:
    return Life(model="geometric", parameters={"p": p})


def negative_binomial(p: float, shape: float) -> Life:
    return Life(model="negative-binomial", parameters={"p": p, "shape": shape})


def poisson(rate: float) -> Life:
    return Life(model="poisson", parameters={"rate": rate})


# The thesis's four shapes of failure rate: flat, falling, rising gently, rising to 1.
SHAPES = (geometric(0.25), negative_binomial(0.25, 0.2), negative_binomial(0.25, 2), poisson(3))


def alike(
    life: Life, causes: int, units: int, censored: bool = False, **more: Any
) -> CauseScenario:
    censoring = life if censored else None
    return CauseScenario(causes=(life,) * causes, units=units, censoring=censoring, **more)


def _size(causes: int) -> list[CauseScenario]:
    return [
        alike(life, causes, units, censored)
        for life in SHAPES
        for censored in (False, True)
        for units in (50, 200)
    ]


def _power(causes: int, shared: int, units: int) -> list[CauseScenario]:
    return [
        alike(life, causes, units, censored, shared=shared, same_margins=same_margins)
        for life in SHAPES
        for censored in (False, True)
        for same_margins in (False, True)
    ]


# Alghamdi gives most results only as plots. Tables 4.8, 4.9, 5.7 and 5.8 state the largest size
# over each grid of designs. Each stands here beside a design near which that peak lies.
_SLOW_RISE = negative_binomial(0.1, 2)
PUBLISHED = (
    (alike(_SLOW_RISE, 2, 100), "Yates at most 94.6"),
    (alike(_SLOW_RISE, 2, 100, True), "Yates at most 95.0"),
    (alike(_SLOW_RISE, 2, 200), "W at most 36.6"),
    (alike(_SLOW_RISE, 2, 200, True), "W at most 36.7"),
    (alike(poisson(5), 2, 300), "Yates at most 52.2, modified 5.8"),
    (alike(poisson(5), 2, 300, True), "Yates at most 53.0, modified 7.3"),
    (alike(_SLOW_RISE, 3, 400), "Modified at most 82.3, Pearson 19.4"),
    (alike(_SLOW_RISE, 3, 400, True), "Modified at most 91.7, Pearson 20.5"),
    (alike(poisson(4), 3, 400), "Modified at most 7.7"),
    (alike(poisson(4), 3, 400, True), "Modified at most 10.8"),
    (alike(geometric(0.1), 3, 50), "W not computable in 99.7"),
    (alike(negative_binomial(0.5, 0.2), 2, 50, True), "W not computable in 91.5"),
)

_RARE = [
    alike(geometric(p), causes, units, periods=periods)
    for p, periods, causes in ((0.01, 24, 2), (0.002, 36, 2), (0.01, 24, 3), (0.01, 24, 4))
    for units in (200, 1000)
]
_FIELD = [
    alike(geometric(0.25), 2, 200, masked=0.3),
    alike(geometric(0.25), 2, 200, masked=0.3, shared=2),
    alike(geometric(0.01), 2, 1000, periods=24, masked=0.3),
    alike(geometric(0.05), 3, 1000, periods=12, masked=0.5),
    alike(geometric(0.25), 4, 100, shared=2),
    alike(geometric(0.25), 4, 100, shared=4),
    alike(geometric(0.05), 6, 200, periods=8),
    alike(geometric(0.05), 8, 200, periods=8),
    alike(geometric(0.01), 8, 200, periods=8),
    alike(geometric(0.1), 8, 200, periods=8, shared=8),
]

# By name: the title, the number of samples and the scenarios.
SCENARIO_SETS: dict[str, tuple[str, int, list[CauseScenario]]] = {
    "rare": ("False alarms when failures are rare", 2000, _RARE),
    "size-2": ("Size with two independent causes", 2000, _size(2)),
    "size-3": ("Size with three independent causes", 2000, _size(3)),
    "size-4": ("Size with four independent causes", 1000, _size(4)),
    "power-2": ("Power and false power: two causes share a delay", 2000, _power(2, 2, 50)),
    "power-2-of-3": ("Power and false power: two of three share a delay", 500, _power(3, 2, 100)),
    "power-3": ("Power and false power: three causes share a delay", 500, _power(3, 3, 50)),
    "field": ("Masked causes, and four to eight causes", 1000, _FIELD),
    "published": ("The figures that Alghamdi states", 500, [each for each, _ in PUBLISHED]),
}
