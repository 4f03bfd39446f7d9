"""The frame of the lessons' charts, which all fit a laptop's first screen."""

from collections.abc import Sequence

import plotly.graph_objects as go

from ui.charts.style import NUMBER_AXIS, literal, new_figure

HEIGHT = 400
BELOW_A_WARNING = 350


def stacked(
    titles: Sequence[str], heights: Sequence[float] | None = None, *, gap: float = 0.1
) -> go.Figure:
    """Panels one above another, which suits a phone too. Without `heights` they share an axis."""
    figure = new_figure("", "", height=HEIGHT).set_subplots(
        len(titles),
        1,
        shared_xaxes=heights is None,
        row_heights=heights,
        subplot_titles=[literal(title) for title in titles],
        vertical_spacing=gap,
    )
    figure.update_annotations(font_size=13, x=0, xanchor="left")
    return figure.update_xaxes(NUMBER_AXIS).update_yaxes(NUMBER_AXIS).update_layout(legend_y=1.07)


def panel(row: int) -> dict[str, str]:
    """Puts a trace in that row, counted from 1, more quickly than Plotly's `row` does."""
    suffix = row if row > 1 else ""
    return {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}"}
