"""The curves of a fit, with limits, over the nonparametric estimate."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from core.arrays import Floats
from core.intervals import Intervals
from core.intervals.evidence import Confidence
from core.intervals.ranks import NO_LIMITS
from core.models import Fit
from core.models.rank_regression import RankFit
from core.nonparametric import Curve, curve
from ui.charts.life import Band, band, even_times, names_along
from ui.charts.marks import Mark, marked
from ui.results.dataset import Dataset
from ui.results.section import Chart, Table
from ui.results.wording import limit_names
from ui.topics.fit.charts import curves, probability
from ui.topics.fit.charts.papers import no_limits, plot_times
from ui.topics.fit.findings.ranks import ranked_points

TURNBULL_LIMITS = 20  # ages in the table, as each takes fits of its own
LimitsOf = Callable[[list[str]], Intervals]


def nonparametric_of(dataset: Dataset) -> Curve:
    return dataset.cached("curve", lambda: curve(dataset.sample))


@dataclass(frozen=True)
class Curves:
    dataset: Dataset
    fit: Fit
    limits_of: LimitsOf
    marks: Sequence[Mark] = ()

    def charts(self) -> list[Chart]:
        observed = nonparametric_of(self.dataset).method
        pointwise = "The limits hold for each time on its own, not for the whole curve at once."
        return [
            Chart(
                "Probability plot",
                self._probability,
                f"Points from the {self._points().method} estimate follow the line if the model "
                "fits. They scatter most at the ends.",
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
        found = self.limits_of(names_along(function, times))
        return no_limits(times) if found.used is NO_LIMITS else band(times, found)

    def _points(self) -> Curve:
        if isinstance(self.fit, RankFit) and not self.fit.model.causes:
            return ranked_points(self.fit)
        return nonparametric_of(self.dataset)

    def _probability(self) -> go.Figure:
        observed = self._points()
        limits = self._band("survival", plot_times(self.fit, observed, marked(self.marks)[0]))
        return probability.probability_plot(self.dataset, self.fit, observed, limits, self.marks)

    def _survival(self) -> go.Figure:
        limits = self._band("survival", even_times(self.fit, marked(self.marks)[0].max(initial=0)))
        observed = nonparametric_of(self.dataset)
        return curves.survival(self.dataset, observed, self.fit, limits, self.marks)

    def _hazard(self) -> go.Figure:
        limits = self._band("hazard", even_times(self.fit))
        return curves.hazard(self.dataset, nonparametric_of(self.dataset), self.fit, limits)

    def _cumulative_hazard(self) -> go.Figure:
        limits = self._band("survival", even_times(self.fit))
        return curves.cumulative_hazard(
            self.dataset, nonparametric_of(self.dataset), self.fit, limits
        )


def survival_table(dataset: Dataset, confidence: Confidence) -> Table:
    found = nonparametric_of(dataset)
    steps, columns = found.survival, {}
    if dataset.sample.has_intervals:
        columns["After"] = steps.since
    columns["Time"] = steps.time
    if found.table is None:
        return _turnbull_table(found, columns, confidence)
    counts = {"At risk": found.table.at_risk, "Failed": found.table.failed}
    frame = pd.DataFrame(columns | {name: each.astype(np.int64) for name, each in counts.items()})
    frame["Reliability"], frame["Standard error"] = steps.value, steps.se
    frame = frame.assign(**_limit_columns(found, steps.time, confidence))
    return Table(
        "Kaplan–Meier estimate", frame, "Greenwood errors and log-log limits.", folded=True
    )


def _turnbull_table(found: Curve, columns: dict[str, Floats], confidence: Confidence) -> Table:
    steps = found.survival
    rows = np.unique(np.linspace(0, len(steps.time) - 1, TURNBULL_LIMITS).round().astype(int))
    limits = pd.DataFrame(_limit_columns(found, steps.time[rows], confidence), index=rows)
    frame = pd.DataFrame(columns | {"Reliability": steps.value}).join(limits)
    some = f", at {len(rows)} of the ages. The command 'hazardlab curve' gives them at any"
    caption = f"Likelihood-ratio limits{some * (len(rows) < len(frame))}."
    return Table("Turnbull estimate", frame, caption, folded=True)


def _limit_columns(found: Curve, times: Floats, confidence: Confidence) -> dict[str, Floats]:
    lower, upper = found.limits(times, level=confidence.level, side=confidence.side)
    ends = {"lower": lower, "upper": upper}
    return {column: ends[side] for side, column in limit_names(confidence).items()}
