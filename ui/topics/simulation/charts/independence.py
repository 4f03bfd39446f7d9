"""How often each test of independence rejects, by design."""

import pandas as pd
import plotly.graph_objects as go

from core.independence.outcomes import TEST_LABELS
from core.significance import ALPHA
from ui.charts.style import GREY, colour, literal, new_figure

SYMBOLS = ("circle", "square", "diamond", "triangle-up", "triangle-down", "x", "cross", "star")


def _colour(index: int) -> str:
    return colour(index) if index < len(SYMBOLS) - 1 else GREY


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
                    "color": _colour(index),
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


def panels(table: pd.DataFrame, solid: pd.DataFrame, title: str, *, nominal: bool) -> go.Figure:
    """A figure of the thesis: a panel for each family, with the designs numbered along it.

    The lines join the rates that are `solid`, and the others are faint points.
    """
    families = dict(list(table.groupby("Panel", sort=False)))
    figure = new_figure("", "", height=170 + 200 * len(families))
    figure.set_subplots(len(families), 1, shared_xaxes=True, vertical_spacing=0.2 / len(families))
    for row, (family, designs) in enumerate(families.items(), start=1):
        for index, label in enumerate(TEST_LABELS.values()):
            if label not in designs:
                continue
            joined = solid.loc[designs.index, label]
            both = {
                "x": designs["Tick"],
                "name": label,
                "legendgroup": label,
                "line": {"color": _colour(index), "width": 1},
                "marker": {"symbol": SYMBOLS[index], "size": 4},
                "hovertext": designs["Design"].map(literal),
                "hovertemplate": "%{hovertext}: %{y:.1f}%",
                "row": row,
                "col": 1,
            }
            figure.add_scatter(y=joined, mode="lines+markers", showlegend=row == 1, **both)
            if (rest := designs[label].where(joined.isna())).notna().any():
                figure.add_scatter(y=rest, mode="markers", opacity=0.3, showlegend=False, **both)
        heading = f"{family}<br>{title.removeprefix('Samples ')}"
        figure.update_yaxes(title=heading, range=[-3, 103], automargin=True, row=row)
    blocks = table.groupby("Units", sort=False)["Tick"].agg(["min", "max"])
    for first in blocks["min"].iloc[1:]:
        figure.add_vline(x=first - 0.5, line={"color": GREY, "dash": "dot", "width": 1})
    if nominal:
        figure.add_hline(y=100 * ALPHA, line={"color": GREY, "dash": "dash", "width": 1})
    ticks = zip(blocks.index, blocks["min"], blocks["max"], strict=True)
    figure.update_xaxes(
        tickvals=blocks.mean(axis=1).tolist(),
        ticktext=[f"{first}–{last}<br>n = {units:,}" for units, first, last in ticks],
        range=[0, table["Tick"].max() + 1],
        showgrid=False,
        zeroline=False,
        automargin=True,
    )
    return figure.update_xaxes(title="Design", row=len(families)).update_layout(showlegend=True)
