"""Reliability, failure rate and cumulative hazard against time."""

from __future__ import annotations

import numpy as np
import plotly.graph_objects as go

from core.arrays import Floats, quietly
from core.models import Fit
from core.nonparametric import Curve
from core.nonparametric.steps import Steps
from ui.charts.life import Band, add_limits, add_model, add_steps, line_times
from ui.charts.style import (
    GREY,
    add_line,
    new_figure,
)
from ui.results.dataset import Dataset

RATE_STEPS = 8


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
