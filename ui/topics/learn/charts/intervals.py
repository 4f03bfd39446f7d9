"""The intervals of repeated tests against the truth, with the misses marked."""

from collections.abc import Mapping

import numpy as np
import plotly.graph_objects as go

from core.lessons.coverage import RepeatedIntervals
from core.phrases import number
from ui.charts.style import BLUE, GREY, RED, literal
from ui.topics.learn.charts import panel, stacked

DRAWN = 100
KINDS = (("Contains it", True, BLUE, "circle", 3), ("Misses", False, RED, "x", 7))


def intervals_chart(panels: Mapping[str, RepeatedIntervals], y_title: str) -> go.Figure:
    figure = stacked(list(panels), gap=0.09)
    for row, found in enumerate(panels.values(), 1):
        shared = {"showlegend": row == 1} | panel(row)
        for name, contains, colour, symbol, size in KINDS:
            [tests] = np.nonzero(found.contain[:DRAWN] == contains)
            ends = np.c_[found.lower[tests], found.upper[tests], tests * np.nan]
            figure.add_scatter(
                x=np.repeat(tests + 1, 3),
                y=ends.ravel(),
                mode="lines",
                line={"color": colour, "width": 1.2 if contains else 2},
                name=name,
                legendgroup=name,
                **shared | {"showlegend": False},
            )
            figure.add_scatter(
                x=tests + 1,
                y=found.estimates[tests],
                mode="markers",
                marker={"color": colour, "symbol": symbol, "size": size},
                name=name,
                legendgroup=name,
                **shared,
            )
        figure.add_scatter(
            x=[0, DRAWN + 1],
            y=[found.truth] * 2,
            mode="lines",
            line={"color": GREY, "width": 2},
            name=f"Truth: {number(found.truth, 3)}",
            legendgroup="truth",
            **shared,
        )
    limits = np.array([(each.lower[:DRAWN], each.upper[:DRAWN]) for each in panels.values()])
    low, high = min(np.nanmin(limits), 0), np.nanmax(limits)
    figure.update_xaxes(range=[0, DRAWN + 1]).update_yaxes(range=[low, 1.03 * high])
    figure.update_xaxes(title="Test", row=len(panels))
    return figure.update_yaxes(title=literal(y_title), row=(len(panels) + 1) // 2)
