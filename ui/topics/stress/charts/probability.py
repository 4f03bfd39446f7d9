"""The probability plot of an accelerated test, with the line and band of the use condition."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np
import plotly.graph_objects as go

from core.arrays import Floats, quietly
from core.intervals import Intervals
from core.models import Fit
from core.nonparametric import curve
from core.stress.checks import stressed
from core.stress.thinning import fewer_rows
from ui.charts.marks import Mark, add_marks, marked
from ui.charts.paper import Paper
from ui.charts.style import BLUE, GREY, PALETTE, SYMBOLS, add_line, literal, tint
from ui.results.dataset import Dataset

LimitsOf = Callable[[list[str]], Intervals]
BAND_POINTS = 11  # on this paper, limits bend only gently
MOST_INTERVALS = 3000  # Turnbull's estimate is slow on more


@quietly
def probability_plot(
    dataset: Dataset, fit: Fit, limits_of: LimitsOf, marks: Sequence[Mark], *, by_level: bool
) -> go.Figure:
    """Unless `by_level`, the points are all the lives carried to the use condition."""
    paper, conditions = Paper.shared_by([fit]), stressed(fit).conditions
    figure, sample = paper.figure(dataset.time_axis), fit.sample
    if by_level:
        shown = [
            (conditions.written(level), sample.take(sample.level == level), _style(level))
            for level in range(conditions.levels)
        ]
    else:
        shown = [("Carried to the use condition", fit.in_use.sample, {"color": GREY})]
    ages, survivals = marked(marks)
    heights = paper.height(survivals)
    for name, own, marker in shown:
        if own.failures:
            own = fewer_rows(own, MOST_INTERVALS) if own.has_intervals else own
            time, points = paper.add_points(figure, curve(own), name, marker, legendgroup=name)
            ages, heights = np.r_[ages, time], np.r_[heights, points]

    middle = paper.height(np.array([0.5]))
    low, high = min(heights.min(), middle[0] - 1), max(heights.max(), middle[0])
    survival = _survivals(paper, low - 0.15 * (high - low) - 0.1, high + 0.15 * (high - low) + 0.1)
    survival = np.union1d(survival, survivals[:1])[::-1]
    line = paper.height(survival)
    for level, (name, own, marker) in enumerate(shown * by_level):
        lives = fit.at(np.array([level])).quantile(1 - survival)
        label = name + " (no failures)" * (not own.failures)
        add_line(figure, lives, line, label, color=marker["color"], width=1.4)
        figure.data[-1].update(showlegend=not own.failures, legendgroup=name, hoverinfo="name")
    found = limits_of([f"B{100 * (1 - each):.10g}" for each in survival])
    _add_band(figure, found, line)
    add_line(
        figure, fit.quantile(1 - survival), line, f"In use: {conditions.written()}", color=BLUE
    )
    figure.data[-1].update(hoverinfo="name", line_width=3)

    in_use = fit.quantile(1 - survival[[1, -2]])
    first, last = 0.7 * min(ages.min(), in_use[0]), 1.5 * max(ages.max(), in_use[1])
    paper.frame(figure, np.array([low, high]), ages, first, last)
    return add_marks(figure, marks, (first, last), paper.height)


def _style(level: int) -> dict[str, str]:
    """Blue is kept for the use condition."""
    colours = PALETTE[1:]
    return {"color": colours[level % len(colours)], "symbol": SYMBOLS[level % len(SYMBOLS)]}


def _survivals(paper: Paper, low: float, high: float) -> Floats:
    """At even steps up the paper."""
    grid = np.exp(-np.geomspace(1e-12, 20, 2000))
    steps = np.linspace(low, high, BAND_POINTS)
    return np.interp(steps, paper.height(grid), grid)


def _add_band(figure: go.Figure, found: Intervals, heights: Floats) -> None:
    """Limits of lives, so that the band passes through those of the sentence."""
    ends = np.array([(each.lower, each.upper) for each in found.estimates.values()]).T
    sides = [np.clip(each, 1e-100, 1e100) for each in ends if not np.isnan(each).all()]
    level = f"{100 * found.level:g}%"
    if len(sides) == 2:
        figure.add_scatter(
            x=np.r_[sides[0], sides[1][::-1]],
            y=np.r_[heights, heights[::-1]],
            mode="none",
            fill="toself",
            fillcolor=tint(BLUE),
            name=literal(f"{level} limits"),
            hoverinfo="skip",
        )
    elif sides:
        add_line(figure, sides[0], heights, f"{level} one-sided limit", color=BLUE, dash="dash")
