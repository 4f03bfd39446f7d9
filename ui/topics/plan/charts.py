"""The charts of the plans. Each marks the plan that its sentence names."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from core.arrays import Floats
from core.designs.schemes import shorthand
from core.phrases import counted, number, percent
from core.planning.aims import RatedPlan
from core.planning.demonstration import LIKELY, Demonstration
from core.planning.inspections import InspectionChoice
from core.planning.precision import Precision
from core.planning.schemes import SchemeRanking
from ui.charts.style import (
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    PINK,
    SKY,
    add_line,
    add_point,
    new_figure,
    thinned,
)

POINTS = 200
MOST_SCHEMES = 1500
WORST_SHOWN = 1.6  # times the best plan's log factor


def factor_text(factor: float) -> str:
    """With digits enough to tell it from 1."""
    return number(factor, 3 if factor >= 2 else 2 - math.floor(math.log10(max(factor - 1, 1e-6))))


def chance_to_pass(test: Demonstration, expected: float | None) -> go.Figure:
    figure = new_figure("True reliability", "Chance to pass")
    first = min(float(test.reliability_passing((1 - test.confidence) / 5)), test.reliability)
    first = first if expected is None else min(first, expected)
    last = max(float(test.reliability_passing(0.9999)), expected or 0, test.reliability)
    dense = [float(test.reliability_passing(p)) for p in np.linspace(0.005, 0.995, POINTS)]
    reliability = np.union1d(np.linspace(first, last, POINTS), dense)
    add_line(figure, reliability, test.chance_to_pass(reliability), "Chance to pass", color=BLUE)
    marks = [
        ("Required", test.reliability, ORANGE),
        ("Likely to pass", float(test.reliability_passing(LIKELY)), BLUE),
    ]
    for name, x, colour in marks + ([] if expected is None else [("Expected", expected, GREEN)]):
        y, place = float(test.chance_to_pass(x)), (x - first) / (last - first)
        below = name == "Expected" and y > 0.15
        right = place < 0.15 or (name == "Expected" and place < 0.85)
        add_point(figure, x, y, f"{name}: {percent(x)}", colour, right=right, below=below)
    figure.update_xaxes(tickformat=".6~%")
    return figure.update_yaxes(tickformat=".0%", range=[0, 1.04]).update_layout(showlegend=False)


def by_shape(test: Demonstration, shapes: Floats) -> go.Figure:
    assert test.shape
    figure = new_figure("True Weibull shape", "Reliability that a pass shows")
    tried = np.linspace(shapes[0], shapes[-1], POINTS)
    add_line(figure, tried, test.reliability_shown(tried), "Shown", color=BLUE)
    add_line(figure, shapes, 0 * shapes + test.reliability, "Required", color=ORANGE, dash="dash")
    shown, text = float(test.reliability_shown()), f"Assumed: {number(test.shape, 3)}"
    add_point(figure, test.shape, shown, text, BLUE, right=True, below=test.lives > 1)
    return figure.update_yaxes(tickformat=".6~%")


def by_units(found: Precision, sizes: Sequence[RatedPlan], factor_axis: str) -> go.Figure:
    figure = new_figure("Units", factor_axis)
    units, factors = np.array([(each.plan.units, each.factor) for each in sizes]).T
    add_line(figure, units, factors, "Expected", color=BLUE, shape="spline")
    add_line(figure, units, 0 * units + found.factor, "Wanted", color=ORANGE, dash="dash")
    add_point(
        figure, found.units, found.best.factor, counted(found.units, "unit"), BLUE, right=True
    )
    return figure


def schemes(found: SchemeRanking, duration_axis: str, factor_axis: str) -> go.Figure:
    figure, factors = new_figure(duration_axis, factor_axis), found.aim.factor(found.variances)
    kept, front = thinned(len(factors), MOST_SCHEMES), found.frontier()
    figure.add_scatter(
        x=found.durations[kept],
        y=factors[kept],
        text=[shorthand(each) for each in found.schemes[kept]],
        mode="markers",
        name="Schemes",
        marker={"color": GREY, "size": 4, "opacity": 0.5},
        hovertemplate="%{text}<extra></extra>",
    )
    add_line(figure, found.durations[front], factors[front], "Best for its duration", color=BLUE)
    if found.longest and found.longest < found.durations.max():
        ends = np.array([factors.min(), factors.max()])
        add_line(figure, 0 * ends + found.longest, ends, "Longest allowed", color=GREY, dash="dash")
    same: dict[str, list[RatedPlan]] = {}
    for each in found.named:
        same.setdefault(each.plan.scheme, []).append(each)
    figure.add_scatter(
        x=[plans[0].duration for plans in same.values()],
        y=[plans[0].factor for plans in same.values()],
        text=[", ".join(each.name for each in plans) for plans in same.values()],
        mode="markers+text",
        textposition="top center",
        name="Rettiganti's" + " and yours" * (found.named[-1].name == "Yours"),
        marker={"color": ORANGE, "size": 10, "symbol": "diamond"},
        cliponaxis=False,
    )
    best, finite = found.best, found.durations[np.isfinite(found.durations)]
    if np.isfinite(best.duration):
        right = best.duration < finite.min() + 0.7 * np.ptp(finite)
        add_point(
            figure,
            best.duration,
            best.factor,
            f"Best: {factor_text(best.factor)}",
            GREEN,
            right=right,
            below=True,
        )
    return figure


def spacing(found: InspectionChoice, length_axis: str, factor_axis: str) -> go.Figure:
    figure, best = new_figure(length_axis, factor_axis), found.best
    top = max(best.factor**WORST_SHOWN, found.equal.factor**1.3)
    shown = found.factors <= top
    add_line(figure, found.lengths[shown], found.factors[shown], "Equal spacing", color=BLUE)
    ends = np.array([0, max(found.lengths[shown].max(), best.duration)])
    add_line(figure, ends, 0 * ends + found.exact_factor, "Exact times", color=GREY, dash="dash")
    for each, colour in zip(found.named[2:], (ORANGE, PINK, SKY), strict=False):
        if each.factor <= top:
            marker = {"color": colour, "size": 10, "symbol": "diamond"}
            figure.add_scatter(
                x=[each.duration], y=[each.factor], name=each.name, mode="markers", marker=marker
            )
    for plan, text, colour in (
        (found.equal, f"Every {number(found.spacing)}", BLUE),
        (best, f"Best times: {factor_text(best.factor)}", GREEN),
    ):
        right = plan.duration < 0.7 * ends[1]
        add_point(figure, plan.duration, plan.factor, text, colour, right=right, below=plan is best)
    return figure


def schedule(found: InspectionChoice, time_axis: str) -> go.Figure:
    figure, truth = new_figure(time_axis, "Failed"), found.aim.truth
    times = np.linspace(0, 1.05 * max(found.best.duration, found.equal.duration), POINTS)
    add_line(figure, times, 1 - truth.survival(times), truth.model.label, color=GREY)
    evenly = found.spacing * np.arange(1, len(found.times) + 1)
    for name, at, colour, symbol in (
        ("Best times", np.array(found.times), GREEN, "circle"),
        ("Equal spacing", evenly, BLUE, "square-open"),
    ):
        marker = {"color": colour, "size": 11, "symbol": symbol}
        figure.add_scatter(x=at, y=1 - truth.survival(at), name=name, mode="markers", marker=marker)
    return figure.update_yaxes(tickformat=".4~%")
