"""Alghamdi's control charts, and the curve from which their smoothing is chosen."""

import numpy as np
import plotly.graph_objects as go

from core.arrays import Floats
from core.failure_rate.published import GRID, ControlChart, PublishedTests, squared_error
from ui.charts.style import BLUE, GREEN, GREY, PINK, RED, add_line, new_figure
from ui.topics.failure_rate.charts import PeriodAxes


def control_chart(
    axes: PeriodAxes, name: str, raw: ControlChart, smooth: ControlChart
) -> go.Figure:
    figure = axes.figure()
    axes.band(figure, raw.lower, raw.upper, "Two standard deviations")
    axes.steps(figure, raw.centre, "Centre", color=GREY, dash="dash")
    figure.add_trace(axes.points(raw.values, "Observed", BLUE))
    figure.add_trace(axes.points(smooth.values, "Smoothed", GREEN, symbol="square"))
    figure.add_trace(axes.mark(raw.values, raw.signals, f"{name} signal", "x", RED))
    figure.add_trace(axes.mark(smooth.values, smooth.signals, f"{name}s signal", "diamond", PINK))
    return figure


def smoothing_chart(rates: Floats, tests: PublishedTests) -> go.Figure:
    def errors(factors: Floats) -> Floats:
        return squared_error(rates, tests.rate, factors)

    figure = new_figure("Smoothing factor", "Sum of squared errors")
    factors, used = np.linspace(0, 1, 201), np.array([tests.smoothing])
    add_line(figure, factors, errors(factors), "Any factor", color=BLUE)
    figure.add_scatter(x=GRID, y=errors(GRID), name="Grid", mode="markers", marker_color=BLUE)
    marker = {"color": RED, "symbol": "diamond", "size": 13}
    return figure.add_scatter(x=used, y=errors(used), name="In use", mode="markers", marker=marker)
