"""Small charts side by side, each with a row for every method."""

from collections.abc import Sequence

import plotly.graph_objects as go

from ui.charts.style import NUMBER_AXIS, literal, new_figure

MOST_STACKED_ROWS = 12  # panels stand one above another, which suits a narrow window, up to this
ROW_HEIGHT = 21


def row_panels(
    titles: Sequence[str], rows: Sequence[str], marks_a_row: int = 1
) -> tuple[go.Figure, list[dict[str, int]]]:
    """The figure, and where each panel is. Rows are drawn at heights 0, 1, 2 … from the top."""
    across = min(3, len(titles)) if len(rows) > MOST_STACKED_ROWS else 1
    down = -(-len(titles) // across)
    height = down * (max(ROW_HEIGHT, 10 * marks_a_row) * len(rows) + 95) + 40 * (marks_a_row > 1)
    figure = new_figure("", "", height=height).set_subplots(
        down,
        across,
        shared_yaxes=True,
        subplot_titles=[literal(title) for title in titles],
        horizontal_spacing=0.05,
        vertical_spacing=75 / height if down > 1 else 0,
    )
    figure.update_annotations(font_size=13)
    figure.update_yaxes(
        tickvals=list(range(len(rows))),
        ticktext=[literal(row) for row in rows],
        range=[len(rows) - 0.4, -0.6],
        zeroline=False,
        automargin=True,
    )
    figure.update_xaxes(showgrid=True, zeroline=False, **NUMBER_AXIS)
    figure.update_layout(showlegend=False, margin={"t": 40})
    return figure, [{"row": i // across + 1, "col": i % across + 1} for i in range(len(titles))]
