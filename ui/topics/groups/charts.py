"""The groups' reliabilities on one chart."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import plotly.graph_objects as go

from core.models import Fit
from core.nonparametric import Curve
from ui.charts.life import add_model, add_steps, line_times
from ui.charts.style import (
    colour,
    dash,
    new_figure,
)
from ui.results.dataset import Dataset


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
