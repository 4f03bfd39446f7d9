"""The pieces of a chart against time: a model's line, its band of limits, and observed steps."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import plotly.graph_objects as go

from core.arrays import Floats, quietly
from core.intervals import Intervals
from core.intervals.methods import METHODS
from core.models import Fit
from core.nonparametric.steps import Steps
from ui.charts.style import (
    BLUE,
    GREY,
    add_band,
    add_line,
    literal,
    thinned,
)
from ui.results.formatting import typed

LINE_POINTS = 600
BAND_POINTS = 40


@dataclass(frozen=True)
class Band:
    """Pointwise limits. A side that was not asked for is NaN."""

    time: Floats
    lower: Floats
    upper: Floats
    name: str
    method: str

    @quietly
    def mapped(self, function: Callable[[Floats], Floats]) -> Band:
        return replace(self, lower=function(self.lower), upper=function(self.upper))


def names_along(function: str, times: Floats) -> list[str]:
    return [f"{function}({typed(time)})" for time in times]


def band(times: Floats, found: Intervals) -> Band:
    lower, upper = np.array([(each.lower, each.upper) for each in found.estimates.values()]).T
    what = "limits" if found.side == "two" else "one-sided limit"
    return Band(times, lower, upper, f"{100 * found.level:g}% {what}", METHODS[found.method].label)


def band_times(fit: Fit, first: float, reach: float = 0.0, *, logarithmic: bool = False) -> Floats:
    """Up to the end of the data, or a later `reach`.

    Even in log time if `logarithmic`, unless the model's paper is drawn against time itself.
    """
    last = max(fit.sample.last_time, reach)
    logarithmic = logarithmic and not fit.model.distributions[0].linear_paper
    spaced = (np.geomspace if logarithmic else np.linspace)(first, last, BAND_POINTS)
    return np.unique(np.ceil(spaced) if fit.model.discrete else spaced)


def even_times(fit: Fit, reach: float = 0.0) -> Floats:
    return band_times(fit, fit.sample.last_time / 200, reach)


def line_times(fit: Fit, reach: float = 0.0) -> Floats:
    times = np.linspace(0, max(fit.sample.last_time, reach), LINE_POINTS + 1)
    return np.unique(np.ceil(times)) if fit.model.discrete else times


def line_shape(fit: Fit, times: Floats) -> str:
    """Steps for a discrete model, wherever every period is drawn."""
    return "hv" if fit.model.discrete and np.all(np.diff(times) == 1) else "linear"


def add_model(
    figure: go.Figure, fit: Fit, times: Floats, values: Floats, name: str = "", **line: Any
) -> None:
    style = {"color": BLUE, "width": 2.5, "shape": line_shape(fit, times)} | line
    add_line(figure, times, values, name or fit.model.label, **style)


def add_limits(figure: go.Figure, fit: Fit, band: Band) -> None:
    shape = line_shape(fit, band.time)
    sides = [side for side in (band.lower, band.upper) if np.isfinite(side).any()]
    if len(sides) == 2:
        add_band(figure, band.time, band.lower, band.upper, band.name, BLUE, shape=shape)
    elif sides:
        add_line(
            figure, band.time, sides[0], band.name, color=BLUE, dash="dash", width=1.5, shape=shape
        )


@quietly
def add_steps(
    figure: go.Figure,
    steps: Steps,
    last: float,
    name: str,
    hex_colour: str = GREY,
    scale: Callable[[Floats], Floats] = np.positive,
    **trace: Any,
) -> None:
    """Level between failures, and slanted across an interval in which they happened."""
    kept, values = thinned(len(steps.time)), np.r_[steps.initial, steps.value]
    x = np.r_[0, np.column_stack([steps.since[kept], steps.time[kept]]).ravel(), last]
    y = np.r_[steps.initial, np.column_stack([values[kept], values[kept + 1]]).ravel(), values[-1]]
    line = {"color": hex_colour, "width": 1.4}
    figure.add_scatter(x=x, y=scale(y), mode="lines", name=literal(name), line=line, **trace)
