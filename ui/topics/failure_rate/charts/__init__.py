"""The failure rate by period: within its limits, by cause, transformed, and against a target."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import plotly.graph_objects as go
from plotly.subplots import make_subplots

from core.arrays import Bools, Floats
from core.failure_rate import Monitoring, RateTest
from core.failure_rate.monitoring import ALARM
from core.failure_rate.steady import comparable
from core.failure_rate.transforms import transformed
from core.periods import LifeTable
from ui.charts.style import (
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    RED,
    add_band,
    add_line,
    literal,
    new_figure,
    tint,
)

CROWDED = 120  # periods, past which markers shrink
MOST_EVIDENCE = 12  # powers of ten drawn


@dataclass(frozen=True)
class PeriodAxes:
    """Places periods on a chart. A count of cycles sits on its number, a span in its middle."""

    table: LifeTable
    x_title: str
    y_title: str
    labels: list[str]
    counted: bool

    @property
    def edges(self) -> Floats:
        return np.append(0, self.table.ends) + (0.5 if self.counted else 0)

    @property
    def x(self) -> Floats:
        return (self.edges[:-1] + self.edges[1:]) / 2

    @property
    def rates(self) -> Floats:
        return comparable(self.table, self.table.rate)

    def figure(self, height: int = 430) -> go.Figure:
        figure = new_figure(self.x_title, self.y_title, height=height)
        figure.update_layout(yaxis={"tickformat": ".3~p", "rangemode": "tozero"})
        if self.counted and len(self.table) <= 12:
            figure.update_xaxes(dtick=1)
        return figure

    def points(self, y: Floats, name: str, colour: str, **marker: Any) -> go.Scatter:
        crowded = len(self.table) > CROWDED
        return go.Scatter(
            x=self.x,
            y=y,
            name=literal(name),
            mode="markers" if crowded else "lines+markers",
            line={"color": colour, "width": 1},
            marker={"color": colour, "size": 3 if crowded else 7} | marker,
            text=[literal(label) for label in self.labels],
            hovertemplate="%{text}: %{y}",
            cliponaxis=False,
        )

    def mark(
        self, y: Floats, where: Bools, name: str, symbol: str, colour: str = RED
    ) -> go.Scatter:
        size = 7 if len(self.table) > CROWDED else 13
        trace = self.points(np.where(where, y, np.nan), name, colour, symbol=symbol, size=size)
        return trace.update(mode="markers", showlegend=bool(where.any()))

    def steps(self, figure: go.Figure, y: Floats | float, name: str, **line: Any) -> None:
        heights = np.broadcast_to(y, len(self.table)).repeat(2)
        add_line(figure, self.edges.repeat(2)[1:-1], heights, name, **line)

    def band(self, figure: go.Figure, lower: Floats, upper: Floats, name: str) -> None:
        x = self.edges.repeat(2)[1:-1]
        add_band(figure, x, lower.repeat(2), upper.repeat(2), name, GREY)

    def frame_rates(self, figure: go.Figure, *heights: Floats | float) -> None:
        """Keep the points readable, although limits widen to 100% as units run out."""
        top = max(np.nanmax(each, initial=0) for each in (self.rates, *heights))
        top = min(1.25 * top, 1) or 1
        figure.update_layout(yaxis_range=[-0.04 * top, 1.04 * top])


def rate_chart(
    axes: PeriodAxes, test: RateTest | None, model: tuple[str, Floats] | None
) -> go.Figure:
    figure, rates = axes.figure(460), axes.rates
    if test:
        axes.band(figure, test.limits.lower, test.limits.upper, "95% simultaneous limits")
        axes.steps(figure, test.rate, "Constant rate", color=GREY, dash="dash")
        axes.frame_rates(figure, float(np.nanmedian(test.limits.upper)))
    if model:
        axes.steps(figure, model[1], model[0], color=GREEN)
    figure.add_trace(axes.points(rates, "Observed", BLUE))
    if test:
        signals, high = test.limits.signals, rates > test.rate
        figure.add_trace(axes.mark(rates, signals & high, "Above the limit", "triangle-up"))
        figure.add_trace(axes.mark(rates, signals & ~high, "Below the limit", "triangle-down"))
    figure.add_scatter(
        x=axes.edges.repeat(2)[1:-1],
        y=axes.table.at_risk.repeat(2),
        yaxis="y2",
        name="At risk",
        mode="lines",
        fill="tozeroy",
        fillcolor=tint(BLUE),
        line={"color": BLUE, "width": 1},
        showlegend=False,
    )
    return figure.update_layout(
        xaxis_anchor="y2",
        yaxis_domain=[0.24, 1],
        yaxis2={"domain": [0, 0.17], "title": "At risk", "automargin": True, "nticks": 3},
    )


def cause_chart(axes: PeriodAxes, causes: Sequence[tuple[str, str, Floats]]) -> go.Figure:
    """Each cause is its name, its colour and its rates."""
    figure = axes.figure()
    symbols = ("circle", "square", "diamond", "cross", "x", "star", "triangle-up")
    for index, (name, colour, rates) in enumerate(causes):
        figure.add_trace(axes.points(rates, name, colour, symbol=symbols[index % len(symbols)]))
    return figure.update_layout(showlegend=True)


def transform_chart(axes: PeriodAxes, reference: Floats, name: str) -> go.Figure:
    seen, expected = (transformed(each, axes.table.effective) for each in (axes.rates, reference))
    figure = make_subplots(2, 2, subplot_titles=list(seen), vertical_spacing=0.14)
    named = set()
    for index, (scale, values) in enumerate(seen.items()):
        both = np.append(values, expected[scale])
        finite = both[np.isfinite(both)] if np.isfinite(both).any() else np.zeros(1)
        gap = 0.15 * (np.ptp(finite) or 1)
        top, bottom = (np.full(len(values), y) for y in (finite.max() + gap, finite.min() - gap))
        line = {"color": GREY, "dash": "dash"}
        traces = [
            axes.points(np.where(np.isfinite(values), values, np.nan), "Observed", BLUE),
            go.Scatter(x=axes.x, y=expected[scale], name=literal(name), mode="lines", line=line),
            axes.mark(top, values == np.inf, "+∞ (all failed)", "triangle-up-open"),
            axes.mark(bottom, values == -np.inf, "−∞ (none failed)", "triangle-down-open"),
        ]
        for trace in traces[2:]:
            trace.update(hovertemplate="%{text}")
        for trace in traces:
            if trace.showlegend is not False:
                trace.update(legendgroup=trace.name, showlegend=trace.name not in named)
                named.add(trace.name)
                figure.add_trace(trace, row=index // 2 + 1, col=index % 2 + 1)
    shared = new_figure("", "", height=560).layout
    figure.update_layout(height=shared.height, margin=shared.margin, legend=shared.legend)
    figure.update_annotations(font_size=13)
    figure.update_xaxes(title=literal(axes.x_title), row=2, automargin=True)
    return figure.update_yaxes(automargin=True).update_layout(legend_y=1.06)


def target_chart(axes: PeriodAxes, watched: Monitoring) -> go.Figure:
    figure, rates = axes.figure(560), axes.rates
    axes.steps(figure, watched.target, "Target", color=GREY, dash="dash")
    figure.add_trace(axes.points(rates, "Observed", BLUE))
    sides = [(watched.above, "above", RED, "up"), (watched.below, "below", ORANGE, "down")]
    for watch, side, colour, pointing in sides:
        line = {"color": colour, "width": 1.5, "dash": "solid" if side == "above" else "dot"}
        axes.steps(figure, watch.limit, f"Alarm limit {side}", **line)
        alarm = np.arange(len(rates)) == watch.alarm
        figure.add_trace(axes.mark(rates, alarm, f"Alarm {side}", f"triangle-{pointing}", colour))
        evidence = np.exp(np.minimum(watch.log_evidence, MOST_EVIDENCE * np.log(10)))
        trace = axes.points(evidence, f"Evidence {side}", colour, size=5)
        figure.add_trace(trace.update(yaxis="y2", showlegend=False, line=line))
    figure.add_scatter(
        x=axes.edges[[0, -1]],
        y=[ALARM, ALARM],
        yaxis="y2",
        name="Alarm level",
        mode="lines",
        line={"color": GREY, "dash": "dash"},
        showlegend=False,
    )
    axes.frame_rates(figure, 2 * watched.target, np.nan_to_num(watched.above.limit[0]))
    evidence_axis = {"title": "Evidence", "type": "log", "exponentformat": "power", "nticks": 5}
    return figure.update_layout(
        xaxis_anchor="y2",
        yaxis_domain=[0.36, 1],
        yaxis2=evidence_axis | {"domain": [0, 0.29], "automargin": True, "minorloglabels": "none"},
    )
