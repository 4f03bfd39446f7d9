"""Alghamdi's studies of the failure-rate tests, and ours under censoring and turns."""

from collections.abc import Sequence
from typing import Any

SIZES = (25, 50, 100, 200)
CHANCES = (0.1, 0.15, 0.2, 0.25, 0.3, 0.4)
MEANS = (1, 1.5, 2, 2.5, 3, 4)


def _sized(designs: Sequence[dict[str, Any]], sizes: Sequence[int] = SIZES) -> list[dict[str, Any]]:
    return [design | {"units": units} for design in designs for units in sizes]


def _geometric(p: float, **watching: Any) -> dict[str, Any]:
    return {"model": "geometric", "parameters": {"p": p}, "target": p} | watching


def _negative_binomial(p: float, shape: float) -> dict[str, Any]:
    return {"model": "negative-binomial", "parameters": {"p": p, "shape": shape}}


def _poisson(rate: float) -> dict[str, Any]:
    return {"model": "poisson", "parameters": {"rate": rate}}


def _curve(name: str, early: Sequence[float], flat: int, late: Sequence[float]) -> dict[str, Any]:
    return {"name": name, "rates": (*early, *[early[-1]] * flat, *late), "target": early[-1]}


PRESETS: dict[str, dict[str, Any]] = {
    "table-2.9": {
        "title": "False alarms (Alghamdi, table 2.9)",
        "samples": 2000,
        "scenarios": _sized([_geometric(p) for p in CHANCES]),
    },
    "table-2.10": {
        "title": "Power (Alghamdi, table 2.10)",
        "scenarios": _sized(
            [_negative_binomial(p, shape) for shape in (0.2, 2) for p in CHANCES]
            + [_poisson(rate) for rate in MEANS]
        ),
    },
    "tables-2.16-2.17": {
        "title": "Free smoothing (Alghamdi, tables 2.16 and 2.17)",
        "smoothing": "free",
        "scenarios": _sized(
            [_geometric(p) for p in CHANCES[:3]]
            + [_negative_binomial(p, 0.2) for p in CHANCES[:3]]
            + [_poisson(rate) for rate in MEANS[:3]]
        ),
    },
    "censoring": {
        "title": "False alarms under censoring and late entry",
        "samples": 2000,
        "scenarios": _sized(
            [
                _geometric(0.1, stop=8),
                _geometric(0.2, withdrawal=0.1),
                _geometric(0.005, stop=24),
                _geometric(0.2, latest_entry=6, withdrawal=0.1),
                _geometric(0.3, stop=3.4, part_periods=True),
                _geometric(0.3, latest_entry=3, withdrawal=0.3, part_periods=True),
            ],
            (50, 200, 2000),
        ),
    },
    "bathtub": {
        "title": "Power against a bathtub and other turns",
        "scenarios": _sized(
            [
                _curve("deep bathtub", (0.2, 0.1, 0.04), 7, (0.08, 0.15, 0.3)),
                _curve("shallow bathtub", (0.15, 0.1, 0.07), 7, (0.1, 0.13, 0.16)),
                _curve("hump", (0.05,), 1, (0.12, 0.2, 0.25, 0.2, 0.12, 0.05)),
                _curve("one bad period", (0.1,), 4, (0.3, 0.1)),
            ],
            SIZES[1:],
        ),
    },
}
