"""The results of a size or power study of the failure-rate tests."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from ui.charts.style import BLUE, GREY, RED, add_line, literal, new_figure


def rejection_chart(rejected: pd.DataFrame, tests: list[str]) -> go.Figure:
    figure = new_figure("Samples rejected (%)", "")
    spread = np.linspace(-0.25, 0.25, len(rejected)) * (len(rejected) > 1)
    for row, name in enumerate(tests):
        figure.add_scatter(
            x=rejected[name],
            y=row + spread,
            name=name,
            mode="markers",
            marker={"color": BLUE if row == 0 else GREY, "size": 7, "opacity": 0.8},
            text=_designs(rejected),
            hovertemplate="%{text}: %{x:.1f}",
        )
    figure.add_vline(5, line={"color": RED, "dash": "dash", "width": 1})
    figure.update_yaxes(tickvals=list(range(len(tests))), ticktext=tests, autorange="reversed")
    return figure.update_layout(showlegend=False, xaxis_range=[-2, 102], yaxis_zeroline=False)


def thesis_chart(beside: pd.DataFrame) -> go.Figure:
    figure = new_figure("In the thesis (%)", "Measured (%)")
    add_line(figure, np.array([0.0, 100]), np.array([0.0, 100]), "Equal", color=GREY, dash="dash")
    kinds = [(True, "Reproduces", BLUE, "circle"), (False, "Does not", RED, "x")]
    for agrees, name, colour, symbol in kinds:
        rows = beside[beside["Reproduces"] == agrees]
        figure.add_scatter(
            x=rows["Thesis"],
            y=rows["Measured"],
            name=name,
            mode="markers",
            marker={"color": colour, "symbol": symbol, "size": 8},
            text=[f"{test}, {d}" for test, d in zip(rows["Test"], _designs(rows), strict=True)],
        )
    return figure


def _designs(rows: pd.DataFrame) -> list[str]:
    return [literal(f"{row.Truth}, {row.Units} units, {row.Data}") for row in rows.itertuples()]
