"""The curves of a fit, with limits, over the nonparametric estimate."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from core.arrays import Floats
from core.intervals import Intervals
from core.intervals.evidence import Confidence
from core.intervals.methods import METHODS
from core.models import Fit
from core.nonparametric import Curve, curve
from ui.analyses.section import Chart, Table
from ui.charts import life, probability
from ui.charts.life import Band
from ui.dataset import Dataset
from ui.formatting import typed

BAND_POINTS = 40

LimitsOf = Callable[[list[str]], Intervals]


def nonparametric_of(dataset: Dataset) -> Curve:
    return dataset.cached("curve", lambda: curve(dataset.sample))


def names_along(function: str, times: Floats) -> list[str]:
    return [f"{function}({typed(time)})" for time in times]


def band(times: Floats, found: Intervals) -> Band:
    lower, upper = np.array([(each.lower, each.upper) for each in found.estimates.values()]).T
    what = "limits" if found.side == "two" else "one-sided limit"
    return Band(times, lower, upper, f"{100 * found.level:g}% {what}", METHODS[found.method].label)


def band_times(fit: Fit, first: float, *, logarithmic: bool = False) -> Floats:
    last = fit.sample.last_time
    spaced = (np.geomspace if logarithmic else np.linspace)(first, last, BAND_POINTS)
    return np.unique(np.ceil(spaced) if fit.model.discrete else spaced)


def even_times(fit: Fit) -> Floats:
    return band_times(fit, fit.sample.last_time / 200)


@dataclass(frozen=True)
class Curves:
    dataset: Dataset
    fit: Fit
    limits_of: LimitsOf

    def charts(self) -> list[Chart]:
        observed = nonparametric_of(self.dataset).method
        pointwise = "The limits hold for each time on its own, not for the whole curve at once."
        return [
            Chart(
                "Probability plot",
                self._probability,
                f"Points from the {observed} estimate follow the line if the model fits. "
                "They scatter most at the ends.",
            ),
            Chart("Reliability", self._survival, pointwise),
            Chart(
                "Failure rate",
                self._hazard,
                f"The grey steps are the average rate that the {observed} estimate implies.",
            ),
            Chart("Cumulative hazard", self._cumulative_hazard, pointwise),
        ]

    def _band(self, function: str, times: Floats) -> Band:
        return band(times, self.limits_of(names_along(function, times)))

    def _probability(self) -> go.Figure:
        observed = nonparametric_of(self.dataset)
        first = observed.survival.time.min(initial=self.fit.sample.last_time)
        times = band_times(self.fit, 0.7 * first, logarithmic=True)
        limits = self._band("survival", times)
        return probability.probability_plot(self.dataset, self.fit, observed, limits)

    def _survival(self) -> go.Figure:
        limits = self._band("survival", even_times(self.fit))
        return life.survival(self.dataset, nonparametric_of(self.dataset), self.fit, limits)

    def _hazard(self) -> go.Figure:
        limits = self._band("hazard", even_times(self.fit))
        return life.hazard(self.dataset, nonparametric_of(self.dataset), self.fit, limits)

    def _cumulative_hazard(self) -> go.Figure:
        limits = self._band("survival", even_times(self.fit))
        return life.cumulative_hazard(
            self.dataset, nonparametric_of(self.dataset), self.fit, limits
        )


def nonparametric_chart(dataset: Dataset) -> Chart:
    return Chart("Reliability", lambda: life.survival(dataset, nonparametric_of(dataset)))


def survival_table(dataset: Dataset, confidence: Confidence) -> Table:
    found = nonparametric_of(dataset)
    steps, columns = found.survival, {}
    if dataset.sample.has_intervals:
        columns["After"] = steps.since
    columns["Time"] = steps.time
    if found.table is None:
        return Table(
            "Turnbull estimate", pd.DataFrame(columns | {"Reliability": steps.value}), folded=True
        )
    counts = {"At risk": found.table.at_risk, "Failed": found.table.failed}
    frame = pd.DataFrame(columns | {name: each.astype(np.int64) for name, each in counts.items()})
    frame["Reliability"], frame["Standard error"] = steps.value, steps.se
    ends = steps.limits(steps.value, steps.se, confidence.tail)
    for side, end in zip(("lower", "upper"), ends, strict=True):
        if confidence.side in ("two", side):
            frame[f"{side.capitalize()} {100 * confidence.level:g}%"] = end
    return Table(
        "Kaplan–Meier estimate", frame, "Greenwood errors and log-log limits.", folded=True
    )
