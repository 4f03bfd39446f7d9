"""The groups on one chart: their reliabilities, and their probability plot."""

from __future__ import annotations

from collections.abc import Callable, Mapping

import numpy as np
import plotly.graph_objects as go

from core.arrays import Floats, quietly
from core.comparing.groups import GroupComparison
from core.errors import AnalysisError
from core.nonparametric import Curve
from ui.charts.life import add_model, add_steps, line_times
from ui.charts.paper import EARLIEST, Paper
from ui.charts.style import SYMBOLS, colour, dash, literal, new_figure
from ui.results.dataset import Dataset


def groups_chart(
    dataset: Dataset, compared: GroupComparison, observed: Mapping[str, Curve]
) -> go.Figure:
    figure, fits = new_figure(dataset.time_axis, "Reliability", height=400), compared.fits
    for index, (name, each) in enumerate(observed.items()):
        steps = each.survival
        last = steps.known_until if np.isfinite(steps.known_until) else steps.time[-1]
        add_steps(figure, steps, last, name, colour(index), showlegend=name not in fits)
        if fit := fits.get(name):
            times = line_times(fit)
            add_model(
                figure, fit, times, fit.survival(times), name, color=colour(index), dash=dash(index)
            )
            _mark_b_life(figure, compared, name, index)
    return figure.update_yaxes(tickformat=".5~%")


@quietly
def groups_on_paper(
    dataset: Dataset, compared: GroupComparison, observed: Mapping[str, Curve]
) -> go.Figure:
    if not (fits := compared.fits):
        raise AnalysisError("No group has an estimate, so there is no line to plot.")
    paper = Paper.shared_by(list(fits.values()))
    figure, last = paper.figure(dataset.time_axis), dataset.sample.last_time
    first = EARLIEST * min(each.survival.time.min(initial=last) for each in observed.values())
    ages, shown = [], []
    for index, (name, each) in enumerate(observed.items()):
        marker = {"color": colour(index), "symbol": SYMBOLS[index % len(SYMBOLS)]}
        time, points = paper.add_points(figure, each, name, marker, showlegend=name not in fits)
        ages.append(time)
        shown.append(points)
        if fit := fits.get(name):
            times = paper.times(first, last)
            line = paper.height(fit.survival(times))
            add_model(figure, fit, times, line, name, color=colour(index), dash=dash(index))
            _mark_b_life(figure, compared, name, index, paper.height)
            shown.append(paper.height(fit.survival([fit.sample.last_time])))
    figure.update_traces(hoverinfo="name", selector={"mode": "lines"})
    return paper.frame(figure, np.concatenate(shown), np.concatenate(ages), first, last)


def _mark_b_life(
    figure: go.Figure,
    compared: GroupComparison,
    group: str,
    index: int,
    height: Callable[[Floats], Floats] = np.positive,
) -> None:
    """The first that was asked for, if it lies within the ages seen."""
    (name, life), fit = next(iter(compared.lives[group].estimates.items())), compared.fits[group]
    if 0 < life.estimate <= fit.sample.last_time:
        figure.add_scatter(
            x=[life.estimate],
            y=height(fit.survival([life.estimate])),
            mode="markers",
            name=literal(group),
            marker={"color": colour(index), "size": 15, "symbol": "diamond-open", "line_width": 2},
            hovertemplate=f"{name}: %{{x:,.4~r}}",
            showlegend=False,
        )
