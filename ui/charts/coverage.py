"""Measured coverage against the stated level."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from core.arrays import Floats
from core.confidence import Confidence
from core.significance import monte_carlo_error
from core.studies.scoring import UNDER
from ui.charts.row_panels import row_panels
from ui.charts.style import BLUE, GREY, RED, colour, literal
from ui.results.coverage import tails


def coverage_chart(frame: pd.DataFrame, level: float) -> go.Figure:
    """A panel for each quantity. Rows are methods or, with several designs, designs."""
    several = "Design" in frame and frame["Design"].nunique() > 1
    key = "Design" if several else "Method"
    rows, methods = list(frame[key].unique()), list(frame["Method"].unique())
    groups = dict(list(frame.groupby("Quantity", sort=False)))
    figure, places = row_panels(
        [f"{name}: coverage %" for name in groups], rows, len(methods) if several else 1
    )
    for part, place in zip(groups.values(), places, strict=True):
        line = {"color": GREY, "dash": "dash", "width": 1}
        stated = {"x": [level] * 2, "y": [-1, len(rows)], "mode": "lines", "showlegend": False}
        figure.add_scatter(**stated, line=line, hoverinfo="skip", **place)
        for method, own in part.groupby("Method", sort=False):
            index, misses = methods.index(method), own["Verdict"] == UNDER
            shade = colour(index) if several else RED if misses.any() else BLUE
            offset = 0.6 * (index + 0.5) / len(methods) - 0.3 if several else 0
            figure.add_scatter(
                x=own["Coverage %"],
                y=own[key].map(rows.index) + offset,
                error_x={"array": _bars(own, "Coverage %"), "width": 0, "thickness": 1},
                mode="markers",
                marker={"color": shade, "size": 8, "symbol": np.where(misses, "x", "circle")},
                name=literal(str(method)),
                legendgroup=str(index),
                showlegend=False,
                hovertemplate="%{x:.1f}%",
                **place,
            )
    figure.update_xaxes(range=[min(frame["Coverage %"].min(), level) - 4, 100.5])
    if several:
        for index, method in enumerate(methods):  # the legend shows colours, not verdicts
            key_only = {"name": literal(method), "legendgroup": str(index), "mode": "markers"}
            figure.add_scatter(x=[None], y=[None], marker_color=colour(index), **key_only)
        figure.update_layout(
            showlegend=True,
            margin={"t": 70},
            legend={"yref": "container", "y": 1, "yanchor": "top"},
        )
    return figure


def tails_chart(frame: pd.DataFrame, confidence: Confidence) -> go.Figure:
    """How often each method misses on each side, with a panel for each quantity."""
    rows, sides = list(frame["Method"].unique()), tails(confidence)
    groups = dict(list(frame.groupby("Quantity", sort=False)))
    figure, places = row_panels([f"{name}: misses %" for name in groups], rows, len(sides))
    for panel, (part, place) in enumerate(zip(groups.values(), places, strict=True)):
        line = {"color": GREY, "dash": "dash", "width": 1}
        stated = {"x": [100 * confidence.tail] * 2, "y": [-1, len(rows)], "mode": "lines"}
        figure.add_scatter(**stated, line=line, showlegend=False, hoverinfo="skip", **place)
        for index, (column, meaning) in enumerate(sides.items()):
            figure.add_scatter(
                x=part[column],
                y=part["Method"].map(rows.index) + 0.3 * (index - (len(sides) - 1) / 2),
                error_x={"array": _bars(part, column), "width": 0, "thickness": 1},
                mode="markers",
                marker={"color": (RED, BLUE)[index], "size": 8, "symbol": index},
                name=meaning.capitalize(),
                legendgroup=column,
                showlegend=panel == 0,
                hovertemplate="%{x:.1f}%",
                **place,
            )
    legend = {"yref": "container", "y": 1, "yanchor": "top"}
    worst = max(frame[list(sides)].to_numpy().max(), 100 * confidence.tail)
    figure.update_xaxes(range=[-0.5, worst + 4])
    return figure.update_layout(showlegend=True, margin={"t": 70}, legend=legend)


def _bars(rows: pd.DataFrame, column: str) -> Floats:
    return 200 * np.vectorize(monte_carlo_error)(rows[column] / 100, rows["Samples"])
