"""The probability plot: axes on which the fitted distribution is a straight line.

A model that has no such axes, as a mixture has none, is drawn as a curve on Weibull paper.
"""

import numpy as np
import plotly.graph_objects as go

from core.arrays import Floats, quietly
from core.distributions import DISTRIBUTIONS
from core.models import Fit
from core.models.base import columns
from core.models.competing import Competing
from core.nonparametric import Curve
from ui.charts.life import LINE_POINTS, Band, add_limits, add_model
from ui.charts.style import GREY, cause_colour, log_axis, new_figure, thinned
from ui.results.dataset import Dataset
from ui.results.formatting import percent

# Most wanted first: a tick is left out where it would crowd one already placed.
TICKS = (0.1, 0.5, 0.9, 0.01, 0.99, *10.0 ** -np.arange(3, 13), 0.999, 0.05, 0.2, 0.02, 0.7, 0.3)
FINER_TICKS = tuple(np.outer(10.0 ** -np.arange(3, 10), (5, 2)).ravel())


@quietly
def probability_plot(dataset: Dataset, fit: Fit, observed: Curve, band: Band) -> go.Figure:
    model = fit.model
    own_paper = not (model.discrete or isinstance(model, Competing))
    paper = model.distributions[0] if own_paper else DISTRIBUTIONS["weibull"]

    def height(survival: Floats) -> Floats:
        return paper.paper(-np.log(np.clip(survival, 1e-15, 1 - 1e-15)), *columns(fit.theta))

    figure = new_figure(
        dataset.time_axis, f"Failed ({paper.paper_of or paper.label} paper)", height=460
    )
    first, last = band.time[0], band.time[-1]
    times = (np.linspace if paper.linear_paper else np.geomspace)(first, last, LINE_POINTS)
    times = np.unique(np.ceil(times)) if model.discrete else times
    line = height(fit.survival(times))
    add_limits(figure, fit, band.mapped(height))
    add_model(figure, fit, times, line)
    figure.update_traces(hoverinfo="skip")
    if isinstance(model, Competing) and len(model.causes) > 1:
        for cause, (each, linked) in zip(model.causes, model.parts(fit.theta), strict=True):
            alone = height(np.exp(each.log_survival(times, *linked)))
            style = {"color": cause_colour(dataset.sample, cause), "dash": "dot", "width": 1.6}
            add_model(figure, fit, times, alone, f"{cause} alone", **style)
        figure.update_traces(hoverinfo="name", selector=lambda trace: trace.line.dash == "dot")

    time, survival = _positions(observed, discrete=model.discrete)
    points = height(survival)
    figure.add_scatter(
        x=time,
        y=points,
        customdata=100 * (1 - survival),
        mode="markers",
        name="Observed",
        marker={"color": GREY, "size": 8 if len(time) < 200 else 4, "line": {"width": 0}},
        hovertemplate="%{x:,.6~r}: %{customdata:.3~r}% failed<extra></extra>",
    )
    # A line that starts at a threshold, or far out in a tail, must not squeeze the points.
    opening = max(height(fit.survival([first / 0.7]))[0], points.min(initial=np.inf) - 4)
    shown = np.r_[points, line[-1], min(opening, line[-1])]
    margin = 0.14 * np.ptp(shown) + 0.1
    low, high = shown.min() - margin, shown.max() + margin
    candidates = np.array(TICKS + FINER_TICKS)
    ticks = _spaced(height(1 - candidates), low, high)
    figure.update_yaxes(
        range=[low, high],
        tickvals=height(1 - candidates[ticks]),
        ticktext=[percent(tick) for tick in candidates[ticks]],
        zeroline=False,
    )
    if not paper.linear_paper:
        return figure.update_xaxes(log_axis(first / 1.03, last * 1.06), showgrid=True)
    earliest = time.min(initial=last)
    room = 0.06 * (last - earliest if earliest < last else last - first)
    return figure.update_xaxes(
        range=[max(first, earliest - 2 * room) - room / 4, last + room], showgrid=True
    )


def _positions(observed: Curve, *, discrete: bool) -> tuple[Floats, Floats]:
    """An exact continuous time is drawn halfway up its step (Meeker and Escobar); others on top."""
    steps = observed.survival
    halfway = (np.r_[1, steps.value[:-1]] + steps.value) / 2
    survival = np.where((steps.since == steps.time) & (not discrete), halfway, steps.value)
    kept = np.flatnonzero(survival > 0)
    kept = kept[thinned(len(kept))]
    return steps.time[kept], survival[kept]


def _spaced(heights: Floats, low: float, high: float) -> list[int]:
    kept: list[int] = []
    for index, height in enumerate(heights):
        if low <= height <= high and all(abs(height - heights[kept]) > (high - low) / 16):
            kept.append(index)
    return kept
