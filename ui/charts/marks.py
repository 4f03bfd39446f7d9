"""Marks on a chart of a life: the number in the sentence, and a requirement."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import plotly.graph_objects as go

from core.arrays import Floats
from core.phrases import percent
from core.requirement import Compliance
from ui.charts.style import BLUE, GREEN, ORANGE, RED, add_label, literal

VERDICT_COLOURS = {"shown": GREEN, "refuted": RED, "undecided": ORANGE}
EDGE, MIDDLE = 0.3, 0.55  # along the time axis, where a label changes sides to stay on the chart


@dataclass(frozen=True)
class Mark:
    """A labelled point. A requirement's has a line to the point of its deciding `limit`."""

    time: float
    survival: float
    text: str
    colour: str = BLUE
    limit: tuple[float, float] | None = None
    limit_name: str = ""

    @property
    def points(self) -> list[tuple[float, float]]:
        """Those that probability paper has a place for."""
        both = [(self.time, self.survival), *filter(None, [self.limit])]
        return [(time, share) for time, share in both if 0 < time < math.inf and 0 < share < 1]


def requirement_mark(found: Compliance) -> Mark:
    requirement = found.requirement
    life, reliability = requirement.life, requirement.reliability
    side = "upper" if found.verdict == "refuted" else "lower"
    return Mark(
        life,
        reliability,
        f"Requirement: {found.verdict}",
        VERDICT_COLOURS[found.verdict],
        (found.limit, reliability) if requirement.as_b_life else (life, found.limit),
        f"One-sided {percent(requirement.confidence, 6)} {side} limit",
    )


def marked(marks: Sequence[Mark]) -> tuple[Floats, Floats]:
    """The times and survivals that a chart must have room for."""
    times, survivals = np.reshape([point for mark in marks for point in mark.points], (-1, 2)).T
    return times, survivals


def add_marks(
    figure: go.Figure,
    marks: Sequence[Mark],
    span: tuple[float, float],
    height: Callable[[Floats], Floats] = np.positive,
) -> go.Figure:
    """`span` is that of the times drawn, and `height` puts a survival on the upright axis."""
    along = np.log10 if figure.layout.xaxis.type == "log" else np.positive
    rising = np.diff(height(np.array([0.9, 0.1]))).item() > 0
    for mark in (each for each in marks if each.points):
        times, survivals = marked([mark])
        x, y, required = times, height(survivals), mark.limit is not None
        if len(x) > 1:
            figure.add_scatter(
                x=x,
                y=y,
                mode="lines+markers",
                name=literal(mark.limit_name),
                line={"color": mark.colour, "width": 3},
                marker={"size": [0, 8], "symbol": "square", "opacity": 1},
                hoverinfo="name",
            )
        symbol = "diamond" if required else "circle"
        figure.add_scatter(
            x=x[:1],
            y=y[:1],
            mode="markers",
            name=literal(mark.text),
            marker={"color": mark.colour, "size": 12, "symbol": symbol},
            cliponaxis=False,
            showlegend=False,
            hoverinfo="name",
        )
        # The labels of a sentence and of a requirement take opposite sides of the model's line.
        first, here, last = along(np.array([span[0], x[0], span[1]]))
        place = (here - first) / (last - first)
        right = place < (MIDDLE if required == rising else EDGE)
        add_label(figure, here, y[0], mark.text, mark.colour, right=right, below=required)
    return figure
