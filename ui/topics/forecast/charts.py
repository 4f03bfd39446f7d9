"""Failures to come, the back-test, the lots, and the cost of replacing at each age."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from core.forecast.back_testing import BackTest
from core.forecast.forecasting import Forecast
from core.forecast.lots import Lot
from core.forecast.prediction import Prediction
from core.forecast.replacement import Replacement
from core.phrases import number
from ui.charts.style import (
    BLUE,
    GREY,
    RED,
    add_band,
    add_line,
    cause_colour,
    literal,
    new_figure,
    tint,
)
from ui.results.dataset import Dataset

HEIGHT = 340
MOST_TICKS = 12


def count_text(count: float) -> str:
    """An expected count, with no more digits than a count has."""
    return f"{count:,.0f}" if count >= 10 else number(count, 2)


def total_chart(dataset: Dataset, found: Forecast, what: str, limits: str) -> go.Figure:
    figure = new_figure(_time_axis(dataset), f"{what.capitalize()} from now", height=HEIGHT)
    x = np.r_[0, found.use]
    expected, lower, upper = (np.r_[0, each] for each in _columns(found.so_far))
    if np.isfinite(upper[-1]):
        add_band(figure, x, np.nan_to_num(lower), upper, limits, BLUE)
    else:
        add_line(figure, x, lower, limits, color=BLUE, dash="dot", width=1)
    add_line(figure, x, expected, "Expected", color=BLUE, width=3)
    for name, cause in found.causes.items():
        colour = cause_colour(dataset.sample, name)
        add_line(figure, x, np.cumsum([0, *cause.periods]), name, color=colour, width=1.5)
    _mark(figure, x[-1], expected[-1], count_text(expected[-1]))
    if triangle := dataset.sample.triangle:
        ticks = x[:: -math.ceil(len(x) / MOST_TICKS)]
        figure.update_xaxes(
            tickvals=ticks, ticktext=[triangle.calendar.name(int(t)) for t in ticks]
        )
    return figure.update_yaxes(rangemode="tozero")


def periods_chart(dataset: Dataset, found: Forecast, what: str, limits: str) -> go.Figure:
    figure = new_figure(_time_axis(dataset), f"{what.capitalize()} in the period", height=HEIGHT)
    x: Sequence[Any] = found.use
    if triangle := dataset.sample.triangle:
        past = triangle.by_period()
        names = [triangle.calendar.name(after) for after in range(1 - len(past), 1)]
        figure.add_bar(x=names, y=past, name="On record", marker_color=GREY)
        x = [triangle.calendar.name(after + 1) for after in range(len(x))]
        figure.update_xaxes(type="category")
    for name, cause in found.causes.items():
        colour = cause_colour(dataset.sample, name)
        figure.add_bar(x=x, y=cause.periods, name=literal(name), marker_color=tint(colour, 0.7))
    if not found.causes:
        expected = _columns(found.periods)[0]
        figure.add_bar(
            x=x, y=expected, showlegend=False, hoverinfo="skip", marker_color=tint(BLUE, 0.35)
        )
    _add_predictions(figure, x, found.periods, f"Expected, with {limits}")
    return figure.update_layout(barmode="stack")


def back_test_chart(dataset: Dataset, test: BackTest, what: str, limits: str) -> go.Figure:
    hidden = len(test.happened)
    if triangle := dataset.sample.triangle:
        happened, axis = triangle.by_period(), triangle.calendar.period.capitalize()
        x: Sequence[Any] = [triangle.calendar.name(n) for n in range(1 - len(happened), 1)]
    else:
        happened, x, axis = np.array(test.happened), test.ages[1:], dataset.time_axis
    figure = new_figure(axis, f"{what.capitalize()} in the period", height=HEIGHT)
    if len(x) > hidden:
        figure.add_bar(
            x=x[:-hidden], y=happened[:-hidden], name="Fitted", marker_color=tint(GREY, 0.4)
        )
    figure.add_bar(
        x=x[-hidden:], y=happened[-hidden:], name="Hidden: what happened", marker_color=GREY
    )
    _add_predictions(figure, x[-hidden:], test.counts.periods, f"Forecast, with {limits}")
    figure.update_xaxes(type="category" if triangle else "linear")
    return figure.update_layout(barmode="overlay")


def lots_chart(lots: Sequence[Lot]) -> go.Figure:
    figure = new_figure("Lot", "Returns over those expected", height=HEIGHT)
    shown = [lot for lot in lots if lot.expected > 0]
    for flagged, name, colour in (
        (False, "Within chance", BLUE),
        (True, "More than chance allows", RED),
    ):
        if own := [lot for lot in shown if lot.flagged == flagged]:
            figure.add_bar(
                x=[literal(lot.name) for lot in own],
                y=[lot.compared / lot.expected for lot in own],
                name=name,
                marker={"color": colour, "pattern_shape": "/" * flagged},
                hovertext=[f"{lot.compared:,} against {count_text(lot.expected)}" for lot in own],
                hoverinfo="x+text",
            )
    figure.add_hline(1, line={"color": GREY, "dash": "dash", "width": 1})
    figure.update_xaxes(type="category", categoryarray=[literal(lot.name) for lot in shown])
    return figure.update_layout(barmode="overlay", showlegend=True)


def replacement_chart(dataset: Dataset, found: Replacement, per: str) -> go.Figure:
    axis = "Age at replacement" + f" ({dataset.unit})" * bool(dataset.unit)
    figure = new_figure(axis, f"Cost per {per}", height=HEIGHT)
    add_line(figure, found.ages, found.costs, "Replacing at this age", color=BLUE, width=3)
    ends, level = np.array([0, found.ages[-1]]), np.full(2, found.at_failure)
    add_line(figure, ends, level, "Running to failure", color=GREY, dash="dash")
    if found.pays:
        _mark(
            figure, found.age.estimate, found.cost, dataset.time(found.age.estimate), "top center"
        )
    return figure.update_yaxes(rangemode="tozero")


def _time_axis(dataset: Dataset) -> str:
    if triangle := dataset.sample.triangle:
        return triangle.calendar.period.capitalize()
    return "Further use of each unit" + f" ({dataset.unit})" * bool(dataset.unit)


def _columns(predictions: Sequence[Prediction]) -> np.ndarray:
    return np.array([(each.estimate, each.lower, each.upper) for each in predictions]).T


def _add_predictions(
    figure: go.Figure, x: Sequence[Any], predictions: Sequence[Prediction], name: str
) -> None:
    expected, lower, upper = _columns(predictions)
    reach = {
        "array": np.nan_to_num(upper - expected),
        "arrayminus": np.nan_to_num(expected - lower),
    }
    figure.add_scatter(
        x=x,
        y=expected,
        mode="markers",
        name=literal(name),
        marker={"color": BLUE, "size": 8},
        error_y={"symmetric": False, "thickness": 1.5, "color": BLUE, **reach},
    )


def _mark(figure: go.Figure, x: float, y: float, text: str, where: str = "top left") -> None:
    figure.add_scatter(
        x=[x],
        y=[y],
        mode="markers+text",
        text=[f"<b>{literal(text)}</b>"],
        textposition=where,
        marker={"color": BLUE, "size": 13, "symbol": "diamond"},
        cliponaxis=False,
        showlegend=False,
        hoverinfo="skip",
    )
