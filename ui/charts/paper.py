"""Probability paper: axes on which a fitted distribution is a straight line.

A model that has no such axes, as a mixture has none, is drawn as a curve on Weibull paper.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import plotly.graph_objects as go

from core.arrays import Floats, quietly
from core.distributions import DISTRIBUTIONS, Distribution
from core.models import Fit
from core.models.base import columns
from core.models.competing import Competing
from core.nonparametric import Curve
from core.phrases import percent
from ui.charts.life import LINE_POINTS
from ui.charts.style import literal, log_axis, new_figure, thinned

EARLIEST = 0.7  # of the first failure's time, where lines begin
# Most wanted first: a tick is left out where it would crowd one already placed.
TICKS = (0.1, 0.5, 0.9, 0.01, 0.99, *10.0 ** -np.arange(3, 13), 0.999, 0.05, 0.2, 0.02, 0.7, 0.3)
FINER_TICKS = tuple(np.outer(10.0 ** -np.arange(3, 10), (5, 2)).ravel())


@dataclass(frozen=True)
class Paper:
    """Some papers, such as the gamma's, depend on the parameters `theta`."""

    distribution: Distribution
    theta: Floats
    discrete: bool

    @classmethod
    def shared_by(cls, fits: Sequence[Fit]) -> Paper:
        """For fits of one model. Where each would need its own paper, that of the largest."""
        fit = max(fits, key=lambda each: each.sample.failures)
        model = fit.model
        own = not (model.discrete or isinstance(model, Competing))
        distribution = model.distributions[0] if own else DISTRIBUTIONS["weibull"]
        return cls(distribution, fit.theta, model.discrete)

    @quietly
    def height(self, survival: Floats) -> Floats:
        hazard = -np.log(np.clip(survival, 1e-15, 1 - 1e-15))
        return self.distribution.paper(hazard, *columns(self.theta))

    def figure(self, time_axis: str) -> go.Figure:
        name = self.distribution.paper_of or self.distribution.label
        return new_figure(time_axis, f"Failed ({name} paper)")

    def times(self, first: float, last: float) -> Floats:
        """At which to draw a line."""
        spaced = np.linspace if self.distribution.linear_paper else np.geomspace
        times = spaced(first, last, LINE_POINTS)
        return np.unique(np.ceil(times)) if self.discrete else times

    def add_points(
        self, figure: go.Figure, observed: Curve, name: str, marker: dict[str, Any], **trace: Any
    ) -> tuple[Floats, Floats]:
        """Gives their times and heights."""
        time, survival = _positions(observed, discrete=self.discrete)
        points = self.height(survival)
        figure.add_scatter(
            x=time,
            y=points,
            customdata=100 * (1 - survival),
            mode="markers",
            name=literal(name),
            marker={"size": 8 if len(time) < 200 else 4, "line": {"width": 0}} | marker,
            hovertemplate="%{x:,.6~r}: %{customdata:.3~r}% failed",
            **trace,
        )
        return time, points

    def frame(
        self, figure: go.Figure, shown: Floats, ages: Floats, first: float, last: float
    ) -> go.Figure:
        """Fit the axes to the heights `shown`, the points' `ages`, and the span of the lines."""
        margin = 0.14 * np.ptp(shown) + 0.1
        low, high = shown.min() - margin, shown.max() + margin
        candidates = np.array(TICKS + FINER_TICKS)
        ticks = candidates[_spaced(self.height(1 - candidates), low, high)]
        figure.update_yaxes(
            range=[low, high],
            tickvals=self.height(1 - ticks),
            ticktext=[percent(tick) for tick in ticks],
            zeroline=False,
        )
        if not self.distribution.linear_paper:
            return figure.update_xaxes(log_axis(first / 1.03, last * 1.06), showgrid=True)
        earliest = ages.min(initial=last)
        room = 0.06 * (last - earliest if earliest < last else last - first)
        return figure.update_xaxes(
            range=[max(first, earliest - 2 * room) - room / 4, last + room], showgrid=True
        )


def _positions(observed: Curve, *, discrete: bool) -> tuple[Floats, Floats]:
    steps = observed.survival
    survival = steps.plotting_positions(discrete=discrete)
    kept = np.flatnonzero(survival > 0)
    kept = kept[thinned(len(kept))]
    return steps.time[kept], survival[kept]


def _spaced(heights: Floats, low: float, high: float) -> list[int]:
    kept: list[int] = []
    for index, height in enumerate(heights):
        if low <= height <= high and all(abs(height - heights[kept]) > (high - low) / 16):
            kept.append(index)
    return kept
