"""How the empirical failure rate behaves when the true rate is known."""

from collections.abc import Mapping

import numpy as np
import plotly.graph_objects as go

from core.arrays import Floats
from core.failure_rate.exact import Extremes
from ui.charts.style import BLUE, GREEN, GREY, MAX_MARKERS, ORANGE, PINK, add_line, new_figure, tint

COLOURS = (BLUE, ORANGE, GREEN, PINK, GREY)


def late_rise_chart(rate: Floats, ends: Extremes, samples: Floats) -> go.Figure:
    figure = new_figure("Period", "Failure rate, or chance")
    periods = np.arange(1.0, len(rate) + 1)
    for index, sample in enumerate(samples):
        figure.add_scatter(
            x=periods,
            y=sample,
            name="Simulated plots",
            legendgroup="samples",
            showlegend=index == 0,
            mode="lines+markers",
            line={"color": tint(GREY, 0.45), "width": 1},
            marker={"size": 4},
        )
    add_line(figure, periods, rate, "True rate", color=BLUE, width=3)
    add_line(figure, periods, ends.peak, "Mean of the points above 0", color=ORANGE, width=3)
    add_line(figure, periods, ends.one, "Chance of a point at 100%", color=PINK, dash="dash")
    add_line(figure, periods, ends.zero, "Chance of a point at 0", color=GREEN, dash="dot")
    return figure.update_yaxes(tickformat=".3~p", range=[-0.03, 1.03])


def moment_chart(means: Mapping[str, Floats], deviations: Mapping[str, Floats]) -> go.Figure:
    figure = new_figure("Period", "Mean", height=540)
    for axis, curves in (("y", means), ("y2", deviations)):
        for index, (name, values) in enumerate(curves.items()):
            figure.add_scatter(
                x=np.arange(1, len(values) + 1),
                y=values,
                yaxis=axis,
                name=name,
                legendgroup=name,
                showlegend=axis == "y2",
                mode="lines",
                line={"color": COLOURS[index], "dash": ("solid", "dash", "dot")[min(index, 2)]},
            )
    lower = {"domain": [0, 0.58], "title": "Standard deviation", "automargin": True}
    figure.update_layout(xaxis_anchor="y2", yaxis_domain=[0.65, 1], yaxis2=lower)
    return figure.update_yaxes(rangemode="tozero")


def distribution_chart(period: int, masses: Mapping[str, tuple[Floats, Floats]]) -> go.Figure:
    figure = new_figure(f"Empirical failure rate in period {period}", "Probability")
    for index, (name, (values, chances)) in enumerate(masses.items()):
        shown = np.argsort(chances)[-MAX_MARKERS:]
        shown = shown[chances[shown] > 1e-4 * chances.max()]  # the rest would only pave the axis
        x, y = values[shown], chances[shown]
        stems = {"array": y * 0, "arrayminus": y, "width": 0, "thickness": 1, "visible": index == 0}
        marker = {"color": COLOURS[index], "symbol": ("circle", "diamond-open")[index], "size": 6}
        figure.add_scatter(x=x, y=y, name=name, mode="markers", marker=marker, error_y=stems)
    return figure.update_xaxes(tickformat=".3~p").update_layout(showlegend=True)
