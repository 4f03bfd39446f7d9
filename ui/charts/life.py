"""Reliability, failure rate and cumulative hazard against time."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import plotly.graph_objects as go

from core.arrays import Floats, quietly
from core.models import Fit
from core.nonparametric import Curve
from core.nonparametric.steps import Steps
from ui.charts.style import (
    BLUE,
    GREY,
    add_band,
    add_line,
    colour,
    dash,
    literal,
    new_figure,
    thinned,
)
from ui.dataset import Dataset

LINE_POINTS = 600
RATE_STEPS = 8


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


def line_times(fit: Fit) -> Floats:
    times = np.linspace(0, fit.sample.last_time, LINE_POINTS + 1)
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


def survival(
    dataset: Dataset, observed: Curve, fit: Fit | None = None, band: Band | None = None
) -> go.Figure:
    figure = new_figure(dataset.time_axis, "Reliability")
    if fit and band:
        add_limits(figure, fit, band.mapped(lambda side: np.clip(side, 0, 1)))
        add_model(figure, fit, line_times(fit), fit.survival(line_times(fit)))
    add_steps(figure, observed.survival, dataset.sample.last_time, observed.method)
    return figure.update_yaxes(tickformat=".5~%")


def cumulative_hazard(dataset: Dataset, observed: Curve, fit: Fit, band: Band) -> go.Figure:
    def hazard_of(survival: Floats) -> Floats:
        return -np.log(np.clip(survival, 0, 1))

    figure = new_figure(dataset.time_axis, "Cumulative hazard, −ln(reliability)")
    add_limits(figure, fit, band.mapped(hazard_of))
    add_model(figure, fit, line_times(fit), fit.cumulative_hazard(line_times(fit)))
    add_steps(figure, observed.survival, fit.sample.last_time, observed.method, scale=hazard_of)
    return figure


def rate_axis(dataset: Dataset, fit: Fit) -> str:
    if fit.model.discrete:
        return "Chance to fail in the period"
    return f"Failure rate (1/{dataset.unit})" if dataset.unit else "Failure rate"


def hazard(dataset: Dataset, observed: Curve, fit: Fit, band: Band) -> go.Figure:
    figure, times = new_figure(dataset.time_axis, rate_axis(dataset, fit)), line_times(fit)[1:]
    add_limits(figure, fit, band.mapped(lambda side: np.maximum(side, 0)))
    add_model(figure, fit, times, fit.hazard(times))
    edges, rates = _average_rates(observed.survival, discrete=fit.model.discrete)
    add_line(figure, edges, rates, "Observed average", color=GREY, width=1.4, shape="hv")
    # A falling rate is endless at 0, which would flatten everything else.
    later = fit.hazard(times[len(times) // 30 :])
    top = max(2 * later.max(), np.nanmax(rates, initial=0))
    return figure.update_yaxes(rangemode="tozero", autorangeoptions={"clipmax": 1.1 * top})


@quietly
def _average_rates(steps: Steps, *, discrete: bool) -> tuple[Floats, Floats]:
    """Over stretches with about equal numbers of failure times, or period by period."""
    edges = steps.time[steps.value > 0]
    if discrete and edges.max(initial=0) <= 40:
        edges = np.union1d(
            edges, steps.since[: len(edges)] - (steps.since == steps.time)[: len(edges)]
        )
    elif len(edges):
        count = min(RATE_STEPS, max(len(edges) // 3, 1))
        edges = edges[np.arange(1, count + 1) * len(edges) // count - 1]
    edges = np.union1d([0], edges)
    rates = np.diff(-np.log(steps.at(edges)[0])) / np.diff(edges)
    rates = -np.expm1(-rates) if discrete else rates
    return edges + discrete, np.r_[rates, rates[-1:]]


def groups_chart(
    dataset: Dataset, observed: Mapping[str, Curve], fits: Mapping[str, Fit]
) -> go.Figure:
    figure = new_figure(dataset.time_axis, "Reliability")
    for index, (name, each) in enumerate(observed.items()):
        steps = each.survival
        last = steps.known_until if np.isfinite(steps.known_until) else steps.time[-1]
        add_steps(figure, steps, last, name, colour(index), showlegend=name not in fits)
        if fit := fits.get(name):
            times = line_times(fit)
            add_model(
                figure, fit, times, fit.survival(times), name, color=colour(index), dash=dash(index)
            )
    return figure.update_yaxes(tickformat=".5~%")
