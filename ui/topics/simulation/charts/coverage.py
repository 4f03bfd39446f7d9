"""Designs compared by precision and duration."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from core.studies.scoring import UNDER
from ui.charts.style import BLUE, RED, literal, new_figure

MOST_LABELS = 8


def trade_off(designs: pd.DataFrame) -> go.Figure:
    first = designs.iloc[0]
    figure = new_figure("Expected test duration", f"Median width for {first['Quantity']}")
    misses = designs["Verdict"] == UNDER
    return figure.add_scatter(
        x=designs["Expected duration"],
        y=designs["Median width"],
        text=[literal(name) for name in designs["Design"]],
        mode="markers+text" if len(designs) <= MOST_LABELS else "markers",
        textposition="top center",
        cliponaxis=False,
        marker={
            "size": 11,
            "color": np.where(misses, RED, BLUE),
            "symbol": np.where(misses, "x", "circle"),
        },
    )
