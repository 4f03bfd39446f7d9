"""The event plot and the triangle, drawn so that a misread table is seen at a glance."""

import numpy as np
import plotly.graph_objects as go

from core.arrays import Bools, Floats, Ints
from core.sample import Sample
from core.triangle import Triangle
from ui.charts.style import BLUE, GREY, INK, SKY, cause_colour, literal, new_figure, tint

MOST_LINES = 150
MOST_NAMED_CAUSES = 12
MOST_WRITTEN = 30  # lots or ages, with which a triangle's counts are still legible


def drawn_rows(sample: Sample) -> Ints:
    """Rows in order of time. Failures are thinned apart from survivors, as they may be rare."""
    end = np.where(sample.failed, sample.upper, sample.lower)
    order = np.argsort(end, kind="stable")
    if len(order) <= MOST_LINES:
        return order
    fewer, more = sorted((np.flatnonzero(sample.failed[order] == each) for each in (0, 1)), key=len)
    share = min(len(fewer), max(MOST_LINES // 5, MOST_LINES * len(fewer) // len(order)))
    kept = [
        kind[np.linspace(0, len(kind) - 1, lines).round().astype(int)]
        for kind, lines in ((fewer, share), (more, MOST_LINES - share))
    ]
    return order[np.unique(np.concatenate(kept))]


def event_plot(sample: Sample, time_axis: str) -> go.Figure:
    rows = drawn_rows(sample)
    entry, lower, upper = sample.entry[rows], sample.lower[rows], sample.upper[rows]
    count, cause, failed = sample.count[rows], sample.cause[rows], sample.failed[rows]
    place = np.arange(1.0, len(rows) + 1)
    counted = bool(np.any(sample.count > 1))
    title = "Sets of equal units, by age" if counted else "Units, by age"
    figure = new_figure(time_axis, title, height=300)
    figure.update_yaxes(showticklabels=False, showgrid=False, zeroline=False)
    figure.update_xaxes(rangemode="tozero", showgrid=True)
    _add_segments(figure, entry, lower, place, tint(GREY, 0.45), 1)
    size = (7 if len(rows) <= 70 else 5) + 7 * np.sqrt((count - 1) / max(count.max() - 1, 9))

    def add(chosen: Bools, name: str, hex_colour: str, symbol: str) -> None:
        if not chosen.any():
            return
        spans = chosen & failed & (lower < upper)
        if spans.any():
            _add_segments(figure, lower[spans], upper[spans], place[spans], hex_colour, 3, name)
        figure.add_scatter(
            x=np.where(failed, upper, lower)[chosen],
            y=place[chosen],
            mode="markers",
            name=literal(name),
            legendgroup=name,
            marker={
                "color": hex_colour,
                "symbol": symbol,
                "size": size[chosen],
                "opacity": 1,
                "line": {"width": 1.2 * symbol.endswith("open")},
            },
            text=[_hover(lower[i], upper[i], count[i]) for i in np.flatnonzero(chosen)],
            hovertemplate="%{text}",
        )

    for bit, name in enumerate(sample.causes[:MOST_NAMED_CAUSES]):
        add(cause == 1 << bit, name, cause_colour(sample, name), "circle")
    tied = cause & (cause - 1) > 0
    add(~tied & (cause >> MOST_NAMED_CAUSES > 0), "Other causes", GREY, "circle")
    add(tied, "Several causes at once", GREY, "diamond")
    add(
        failed & (cause == 0),
        *(("Cause unknown", GREY, "x") if sample.causes else ("Failed", BLUE, "circle")),
    )
    add(~failed, "Still running", GREY, "triangle-right-open")
    return figure.update_layout(showlegend=True, legend_itemsizing="constant")


def triangle_map(triangle: Triangle, unit: str) -> go.Figure:
    lots, returns = len(triangle.lots), np.where(triangle.on_record, triangle.returns, np.nan)
    figure = new_figure(f"Age ({unit})", "Lot", height=int(np.clip(140 + 20 * lots, 260, 400)))
    figure.add_heatmap(
        x=triangle.step_names(),
        y=[literal(name) for name in triangle.lots],
        z=100 * returns / triangle.shipped[:, None],
        text=[["" if np.isnan(count) else f"{count:,.0f}" for count in row] for row in returns],
        texttemplate="%{text}" if max(returns.shape) <= MOST_WRITTEN else None,
        hovertemplate="%{y}, age %{x}: %{text} returned<extra></extra>",
        hoverongaps=False,
        colorscale=["#EDF5FA", SKY],  # light in either theme, under dark figures
        textfont={"color": INK},
        colorbar={"title": "% of the lot", "thickness": 12},
        xgap=1,
        ygap=1,
    )
    figure.update_xaxes(type="category", showgrid=False)
    return figure.update_yaxes(type="category", autorange="reversed", showgrid=False)


def _add_segments(
    figure: go.Figure,
    start: Floats,
    end: Floats,
    place: Floats,
    colour: str,
    width: float,
    group: str | None = None,
) -> None:
    gap = np.full(len(place), np.nan)
    figure.add_scatter(
        x=np.column_stack([start, end, gap]).ravel(),
        y=np.column_stack([place, place, gap]).ravel(),
        mode="lines",
        line={"color": colour, "width": width},
        legendgroup=group,
        showlegend=False,
        hoverinfo="skip",
    )


def _hover(lower: float, upper: float, count: int) -> str:
    if np.isinf(upper):
        return f"{count:,} running at {lower:,.8g}"
    if lower == upper:
        return f"{count:,} failed at {upper:,.8g}"
    return f"{count:,} failed between {lower:,.8g} and {upper:,.8g}"
