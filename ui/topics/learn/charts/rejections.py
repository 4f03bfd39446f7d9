"""One sample, above how often each test rejects samples like it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import plotly.graph_objects as go

from core.failure_rate.published import ControlChart
from core.lessons.rejections import SharedDelay
from core.significance import ALPHA
from core.simulated_rate import SimulatedRate
from ui.charts.style import BLUE, GREY, ORANGE, RED, add_band, literal, tint
from ui.topics.learn.charts import panel, stacked


class Bar(NamedTuple):
    test: str
    rate: SimulatedRate
    text: str
    in_headline: bool


def alarms_chart(chart: ControlChart, bars: Sequence[Bar]) -> go.Figure:
    figure = _above(bars, "False alarms (dotted: 5%)", "Failure rate")
    periods = np.arange(1.0, len(chart.values) + 1)
    edges = np.c_[periods - 0.5, periods + 0.5].ravel()
    add_band(figure, edges, chart.lower.repeat(2), chart.upper.repeat(2), "Bounds", GREY)
    points = {"mode": "lines+markers", "line": {"color": BLUE, "width": 1}, "cliponaxis": False}
    figure.add_scatter(x=periods, y=chart.values, name="Points", **points)
    figure.add_scatter(
        x=periods[chart.signals],
        y=chart.values[chart.signals],
        name="Signal",
        mode="markers",
        marker={"color": RED, "symbol": "x", "size": 11},
        cliponaxis=False,
    )
    return figure.update_layout(yaxis={"range": [-0.05, 1.05], "tickformat": ".0%"})


def ties_chart(found: SharedDelay, bars: Sequence[Bar]) -> go.Figure:
    title = "False alarms" if found.independent else "Samples rejected"
    figure = _above(bars, f"{title} (dotted: 5%)", "Struck by both")
    figure.add_bar(x=found.periods, y=found.ties, name="Seen", marker_color=BLUE, width=0.6)
    marker = {"color": ORANGE, "symbol": "diamond", "size": 9}
    name = "Expected if independent"
    figure.add_scatter(x=found.periods, y=found.expected, name=name, mode="markers", marker=marker)
    top = max(found.ties.max(initial=1), found.expected.max(initial=1))
    return figure.update_layout(yaxis_range=[-0.05 * top, 1.1 * top])


def _above(bars: Sequence[Bar], title: str, y_title: str) -> go.Figure:
    """With its upper panel left empty, for a sample by period."""
    figure = stacked(["", title], [0.58, 0.42], gap=0.22)
    shares = np.nan_to_num([each.rate.share for each in bars])
    errors = np.nan_to_num([each.rate.error for each in bars])
    lower = {"y": [each.test for each in bars], "showlegend": False} | panel(2)
    figure.add_bar(
        x=shares,
        orientation="h",
        marker_color=[BLUE if each.in_headline else tint(GREY, 0.6) for each in bars],
        error_x={"array": errors, "color": GREY, "thickness": 1, "width": 3},
        name="",
        **lower,
    )
    figure.add_scatter(
        x=np.maximum(shares + errors, ALPHA) + 0.02,
        text=[literal(each.text) for each in bars],
        mode="text",
        textposition="middle right",
        cliponaxis=False,
        hoverinfo="skip",
        **lower,
    )
    level = {"x0": ALPHA, "x1": ALPHA, "y0": 0, "y1": 1, "xref": "x2", "yref": "y2 domain"}
    figure.add_shape(level, type="line", line={"color": RED, "dash": "dot", "width": 1.5})
    return figure.update_layout(
        legend_y=1.02,
        xaxis={"title": {"text": "Period", "standoff": 4}},
        yaxis_title=y_title,
        xaxis2={"range": [0, 1.3], "tickvals": [0, 0.5, 1], "tickformat": ".0%"},
        yaxis2={"range": [len(bars) - 0.5, -0.5], "dtick": 1},
    )
