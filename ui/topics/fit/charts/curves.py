"""Reliability, failure rate and cumulative hazard against time."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from core.arrays import Floats, quietly
from core.models import Fit, Population
from core.nonparametric import Curve
from core.nonparametric.steps import Steps
from ui.charts.life import LINE_POINTS, Band, add_limits, add_model, add_steps, line_times
from ui.charts.marks import Mark, add_marks, marked
from ui.charts.style import BLUE, GREY, add_line, new_figure
from ui.results.dataset import Dataset
from ui.results.formatting import rate_unit

RATE_STEPS = 8


def survival(
    dataset: Dataset,
    observed: Curve,
    fit: Fit | None = None,
    band: Band | None = None,
    marks: Sequence[Mark] = (),
) -> go.Figure:
    figure = new_figure(dataset.time_axis, "Reliability")
    if fit and band:
        times = line_times(fit, band.time[-1])
        add_limits(figure, fit, band.mapped(lambda side: np.clip(side, 0, 1)))
        add_model(figure, fit, times, fit.survival(times))
        add_marks(figure, marks, (0, times[-1]))
    add_steps(figure, observed.survival, dataset.sample.last_time, observed.method)
    return figure.update_yaxes(tickformat=".5~%")


def bounded(
    dataset: Dataset, observed: Curve, bound: Population, name: str, marks: Sequence[Mark]
) -> go.Figure:
    """The reliability under an assumed shape, of which there is only a lower limit."""
    figure, last = (
        survival(dataset, observed),
        marked(marks)[0].max(initial=dataset.sample.last_time),
    )
    times = np.linspace(0, 1.1 * last, LINE_POINTS)
    add_line(figure, times, bound.survival(times), name, color=BLUE, dash="dash", width=2)
    return add_marks(figure, marks, (0, times[-1]))


def cumulative_hazard(dataset: Dataset, observed: Curve, fit: Fit, band: Band) -> go.Figure:
    def hazard_of(survival: Floats) -> Floats:
        return -np.log(np.clip(survival, 0, 1))

    figure = new_figure(dataset.time_axis, "Cumulative hazard, −ln(reliability)")
    add_limits(figure, fit, band.mapped(hazard_of))
    add_model(figure, fit, line_times(fit), fit.cumulative_hazard(line_times(fit)))
    add_steps(figure, observed.survival, fit.sample.last_time, observed.method, scale=hazard_of)
    return figure


def rate_figure(dataset: Dataset, fit: Fit) -> tuple[go.Figure, float]:
    """With the factor that puts a rate in the units of its axis."""
    last = fit.sample.last_time
    factor, per = rate_unit(float(fit.cumulative_hazard(last)) / last, dataset.unit)
    if fit.model.discrete and factor == 1:
        return new_figure(dataset.time_axis, "Chance to fail in the period"), factor
    return new_figure(dataset.time_axis, f"Failure rate {per}".strip()), factor


def hazard(dataset: Dataset, observed: Curve, fit: Fit, band: Band) -> go.Figure:
    (figure, factor), times = rate_figure(dataset, fit), line_times(fit)[1:]
    add_limits(figure, fit, band.mapped(lambda side: factor * np.maximum(side, 0)))
    add_model(figure, fit, times, factor * fit.hazard(times))
    edges, rates = _average_rates(observed.survival, discrete=fit.model.discrete)
    add_line(figure, edges, factor * rates, "Observed average", color=GREY, width=1.4, shape="hv")
    # A falling rate is endless at 0, which would flatten everything else.
    later = fit.hazard(times[len(times) // 30 :])
    top = factor * max(2 * later.max(), np.nanmax(rates, initial=0))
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
