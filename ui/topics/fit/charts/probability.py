"""The probability plot of a fit, with its limits and each cause alone."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from core.arrays import quietly
from core.models import Fit
from core.models.competing import Competing
from core.nonparametric import Curve
from ui.charts.life import Band, add_limits, add_model
from ui.charts.marks import Mark, add_marks, marked
from ui.charts.paper import EARLIEST, Paper
from ui.charts.style import GREY, cause_colour
from ui.results.dataset import Dataset


@quietly
def probability_plot(
    dataset: Dataset, fit: Fit, observed: Curve, band: Band, marks: Sequence[Mark] = ()
) -> go.Figure:
    model, paper = fit.model, Paper.shared_by([fit])
    figure, first, last = paper.figure(dataset.time_axis), band.time[0], band.time[-1]
    times = paper.times(first, last)
    line = paper.height(fit.survival(times))
    add_limits(figure, fit, band.mapped(paper.height))
    add_model(figure, fit, times, line)
    figure.update_traces(hoverinfo="skip")
    if isinstance(model, Competing) and len(model.causes) > 1:
        for cause, (each, linked) in zip(model.sources, model.parts(fit.theta), strict=True):
            alone = paper.height(np.exp(each.log_survival(times, *linked)))
            style = {"color": cause_colour(dataset.sample, cause), "dash": "dot", "width": 1.6}
            add_model(figure, fit, times, alone, f"{cause} alone", **style)
        figure.update_traces(hoverinfo="name", selector=lambda trace: trace.line.dash == "dot")

    time, points = paper.add_points(figure, observed, "Observed", {"color": GREY})
    # A line that starts at a threshold, or far out in a tail, must not squeeze the points.
    opening = max(paper.height(fit.survival([first / EARLIEST]))[0], points.min(initial=np.inf) - 4)
    ages, survivals = marked(marks)
    shown = np.r_[points, line[-1], min(opening, line[-1]), paper.height(survivals)]
    paper.frame(figure, shown, np.r_[time, ages], first, last)
    return add_marks(figure, marks, (first, last), paper.height)
