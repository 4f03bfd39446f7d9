"""Curves against age: of a censored test, and of a distribution."""

import math

import numpy as np
import plotly.graph_objects as go

from core.lessons.censoring import StoppedTest
from core.lessons.shapes import LifeCurves
from core.phrases import number, percent
from ui.charts.style import BLUE, GREEN, GREY, ORANGE, PINK, add_label, add_line, new_figure, tint
from ui.topics.learn.charts import HEIGHT, panel, stacked

TREATMENTS = {
    "censored": ("With censoring", BLUE),
    "failed": ("Survivors as failures", ORANGE),
    "dropped": ("Survivors dropped", PINK),
}


def censoring_chart(test: StoppedTest) -> go.Figure:
    figure = new_figure("Age (hours)", "Still working", height=HEIGHT - 20)
    last = max(1.2 * test.end, 2000)
    times = np.linspace(0, last, 300)
    add_line(figure, times, test.truth.survival(times), "Truth", color=GREY, dash="dash")
    complete = test.sample.failures == test.sample.units  # and so the three are one
    for name, (label, colour) in TREATMENTS.items():
        found = test.treatments[name]
        text = number(found.median, 3)
        if found.fit is None or (complete and name != "censored"):
            continue
        add_line(figure, times, found.fit.survival(times), label, color=colour, width=2.5)
        if found.median < last:
            right = name == "censored" or found.median < 0.1 * last
            add_label(figure, found.median, 0.5, text, colour, right=right, below=name == "dropped")
            if name == "failed":  # clear of the other label above the line
                figure.layout.annotations[-1].ay = -56
    unseen = {"x0": test.end, "x1": last, "y0": 0, "y1": 1, "yref": "paper"}
    figure.add_shape(unseen, type="rect", fillcolor=tint(GREY, 0.13), line_width=0, layer="below")
    figure.add_annotation(x=last, y=0.97, text="After the test", showarrow=False, xanchor="right")
    return figure.update_layout(
        xaxis_range=[0, last], yaxis={"range": [0, 1.02], "tickformat": ".0%", "dtick": 0.25}
    )


def shapes_chart(curves: LifeCurves, unit: str) -> go.Figure:
    discrete = curves.truth.model.discrete
    rows = {
        "Chance to fail in that period" if discrete else "Density (per hour)": curves.density,
        f"Failure rate (per {'period' if discrete else 'hour'})": curves.hazard,
        "Still working": curves.survival,
    }
    figure = stacked(list(rows))
    for row, (values, colour) in enumerate(
        zip(rows.values(), (GREEN, ORANGE, BLUE), strict=True), 1
    ):
        trace = {"x": curves.times, "y": values, "name": "", "marker_color": colour} | panel(row)
        figure.add_trace(go.Bar(**trace, width=0.5) if discrete else go.Scatter(**trace))
    at = curves.times[-1] if math.isnan(curves.median) else curves.median
    left = float(curves.truth.survival(at))
    text = f"{percent(left)} left" if math.isnan(curves.median) else f"Median {number(at, 3)}"
    add_label(figure, at, left, text, BLUE, right=at < 0.7 * curves.times[-1], below=left > 0.6)
    figure.layout.annotations[-1].update(xref="x3", yref="y3", ay=20 if left > 0.6 else -20)
    figure.update_yaxes(rangemode="tozero", nticks=4)
    return figure.update_layout(
        showlegend=False,
        xaxis3={"title": f"Age ({unit})", "range": [0, curves.times[-1] + discrete]},
        yaxis3={"range": [0, 1.05], "tickformat": ".0%", "dtick": 0.5},
    )
