"""How often each test of independence rejects, by design."""

import pandas as pd
import plotly.graph_objects as go

from core.independence.outcomes import TEST_LABELS
from core.significance import ALPHA
from ui.charts.style import GREY, colour, literal, new_figure

SYMBOLS = ("circle", "square", "diamond", "triangle-up", "triangle-down", "x", "cross", "star")


def rejections(designs: pd.DataFrame, rates: pd.DataFrame) -> go.Figure:
    """`rates` has a column of percentages per test, and the same rows as `designs`."""
    names = [
        literal(f"{design}, n = {units:,}")
        for design, units in zip(designs["Design"], designs["Units"], strict=True)
    ]
    rows = list(range(len(names)))
    figure = new_figure("Samples rejected (%)", "", height=190 + 30 * len(names))
    for index, label in reversed(list(enumerate(TEST_LABELS.values()))):
        if label in rates:
            figure.add_scatter(
                x=rates[label],
                y=rows,
                name=label,
                mode="markers",
                legendrank=index,
                marker={
                    "color": colour(index) if index < len(SYMBOLS) - 1 else GREY,
                    "symbol": SYMBOLS[index] + "-open" * (index > 0),
                    "size": 9 if index else 12,
                    "line": {"width": 1.5 if index else 0},
                },
                hovertemplate="%{x:.1f}%",
            )
    figure.add_vline(x=100 * ALPHA, line={"color": GREY, "dash": "dash", "width": 1})
    return figure.update_yaxes(
        tickvals=rows, ticktext=names, range=[len(rows) - 0.5, -0.5], zeroline=False
    )
