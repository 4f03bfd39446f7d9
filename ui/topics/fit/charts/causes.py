"""Curves by cause."""

import numpy as np
import plotly.graph_objects as go

from core.arrays import quietly
from core.models import Fit
from core.models.competing import Competing
from core.nonparametric import Curve
from core.quantities import outcome_names
from ui.charts.life import add_model, add_steps, line_times
from ui.charts.style import DASHES, cause_colour, new_figure
from ui.results.dataset import Dataset
from ui.topics.fit.charts.curves import rate_figure


@quietly
def incidence(dataset: Dataset, observed: Curve, fit: Fit) -> go.Figure:
    assert isinstance(fit.model, Competing)
    figure, times = new_figure(dataset.time_axis, "Failed from the cause"), line_times(fit)
    shares = np.nan_to_num(fit.model.shares_within(fit.theta, 0 * times, times))
    curves = (1 - fit.survival(times))[:, None] * shares
    for index, name in enumerate(outcome_names(fit.model)):
        colour = cause_colour(dataset.sample, name)
        dash = "solid" if name in fit.model.causes else DASHES[1 + index % 3]
        add_model(figure, fit, times, curves[:, index], name, color=colour, dash=dash)
    for name in observed.outcomes:
        colour, known = cause_colour(dataset.sample, name), name in outcome_names(fit.model)
        add_steps(figure, observed.incidence(name), times[-1], name, colour, showlegend=not known)
    return figure.update_yaxes(tickformat=".5~%")


@quietly
def hazards(dataset: Dataset, fit: Fit) -> go.Figure:
    assert isinstance(fit.model, Competing)
    (figure, factor), times = rate_figure(dataset, fit), line_times(fit)[1:]
    times = times[len(times) // 100 :]
    rates = factor * np.exp(fit.model.log_cause_hazards(fit.theta, times))
    add_model(figure, fit, times, factor * fit.hazard(times), "All causes", dash="dash")
    for index, name in enumerate(fit.model.sources):
        add_model(
            figure, fit, times, rates[:, index], name, color=cause_colour(dataset.sample, name)
        )
    return figure.update_yaxes(rangemode="tozero")
