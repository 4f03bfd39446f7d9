"""Charts of the causes that strike together."""

from __future__ import annotations

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from core.arrays import Floats, Ints, quietly
from core.errors import AnalysisError
from core.independence import CauseTables, Independence
from core.independence.odds import period_odds_ratios
from core.independence.tables import expected_cells, non_trivial
from core.phrases import number
from core.sample import combination_name
from core.significance import ALPHA
from ui.charts.style import BLUE, GREY, ORANGE, RED, cause_colour, literal, new_figure, tint
from ui.results.dataset import Dataset

PATTERNS = ("", "/", ".", "x", "-", "\\", "|")
MOST_BARS = 40
MOST_LABELLED_CAUSES = 12
MOST_TICKED_PERIODS = 15
EXPECTED_MARKER = {"symbol": "diamond", "size": 10, "color": ORANGE}


def ties_by_period(dataset: Dataset, result: Independence, pair: int | None) -> go.Figure:
    """The ties of one pair, or of any causes."""
    counts, departing = result.tables, result.departing
    observed, expected = counts.tied, counts.expected_tied
    if pair is not None:
        cells = counts.pair_cells[pair]
        observed, expected = cells[:, 3], expected_cells(cells)[:, 3]
    figure = _period_figure(dataset, counts.time, "Simultaneous failures")
    figure.add_bar(x=counts.time, y=observed, name="Observed", marker_color=BLUE)
    figure.add_scatter(
        x=counts.time,
        y=expected,
        name="Expected if independent",
        mode="markers",
        marker=EXPECTED_MARKER | {"size": _marker_size(counts.time)},
        cliponaxis=False,
    )
    if departing.any():
        highest = np.maximum(observed, expected)
        figure.add_scatter(
            x=counts.time[departing],
            y=highest[departing] + 0.06 * highest.max(),
            name="Stands out by itself",
            mode="markers",
            marker={"symbol": "star", "size": _marker_size(counts.time) + 2, "color": RED},
            hoverinfo="x+name",
        )
    return figure.update_yaxes(rangemode="tozero")


@quietly
def odds_by_period(dataset: Dataset, result: Independence, pair: int) -> go.Figure:
    cells = result.tables.pair_cells[pair]
    used = non_trivial(cells)
    if not used.any():
        raise AnalysisError("These two causes never met in a period. Choose another pair.")
    time, odds = result.tables.time[used], period_odds_ratios(cells[used], 1 - ALPHA)
    common = result.pairs[pair]
    values = np.concatenate([odds.estimate, odds.lower, odds.upper, [1, common.odds_ratio]])
    finite = values[np.isfinite(np.log(values))]
    bottom, top = finite.min() / 3, finite.max() * 3
    estimate, lower, upper = (
        np.clip(each, bottom, top) for each in (odds.estimate, odds.lower, odds.upper)
    )
    figure = _period_figure(dataset, time, "Odds ratio (log scale)")
    ends = time[[0, -1]] + np.array([-0.5, 0.5]) * (np.diff(time).min() if len(time) > 1 else 1)
    levels = [(1.0, "Independent", GREY, "dash"), (common.odds_ratio, "All periods", ORANGE, None)]
    for level, name, colour, dash in levels:
        if 0 < level < np.inf:
            line = {"color": colour, "dash": dash}
            figure.add_scatter(x=ends, y=[level, level], name=name, mode="lines", line=line)
    symbols = np.select(
        [odds.estimate == 0, np.isinf(odds.estimate)], ["triangle-down", "triangle-up"], "circle"
    )
    figure.add_scatter(
        x=time,
        y=estimate,
        name="Each period",
        mode="markers",
        marker={"color": BLUE, "size": _marker_size(time), "symbol": symbols.tolist()},
        error_y={"array": upper - estimate, "arrayminus": estimate - lower, "width": 0},
        text=[
            f"{number(value, 3)} ({number(low, 3)} to {number(high, 3)})"
            for value, low, high in zip(odds.estimate, odds.lower, odds.upper, strict=True)
        ],
        hovertemplate="%{x}: %{text}<extra></extra>",
    )
    decades = np.log10([bottom, top])
    figure.update_traces(error_y_thickness=1.2, selector={"mode": "markers"})
    return figure.update_yaxes(
        type="log",
        range=decades + np.array([-0.04, 0.04]) * np.ptp(decades),
        dtick=int(np.ceil(np.ptp(decades) / 9)),
    )


def pair_matrix(result: Independence) -> go.Figure:
    causes = result.tables.causes
    size = len(causes) - 1
    shade = np.full((size, size), np.nan)
    text, hover = np.full((2, size, size), "", dtype=object)
    for (column, row), pair in zip(result.tables.pairs, result.pairs, strict=True):
        at = row - 1, column
        # The added 1 keeps a pair with next to no expected ties pale.
        shade[at] = np.log((pair.observed + 1) / (pair.expected + 1))
        text[at] = number(pair.odds_ratio, 3) + " ★" * (pair.p_value <= ALPHA)
        hover[at] = (
            f"{literal(' and '.join(pair.causes))}<br>Odds ratio {text[at]}<br>"
            f"{pair.observed:,} together, {number(pair.expected, 3)} expected"
        )
    reach = max(float(np.nanmax(np.abs(shade))), 1.5)
    figure = new_figure("", "", height=min(200 + 70 * size, 700))
    figure.add_heatmap(
        z=shade,
        text=text,
        hovertext=hover,
        texttemplate="%{text}" if len(causes) <= MOST_LABELLED_CAUSES else "",
        textfont={"size": 15 if size < 6 else 11, "color": "#1A1A1A"},
        hoverinfo="text",
        hoverongaps=False,
        colorscale=[[0, "#4FA3D6"], [0.5, "#E8E9EB"], [1, "#EE8140"]],
        zmin=-reach,
        zmax=reach,
        showscale=False,
        xgap=3,
        ygap=3,
    )
    names = [literal(name) for name in causes]
    axis = {"tickvals": list(range(size)), "showgrid": False, "zeroline": False}
    figure.update_xaxes(ticktext=names[:-1], **axis)
    return figure.update_yaxes(ticktext=names[1:], autorange="reversed", **axis)


def sub_hazards(dataset: Dataset, counts: CauseTables) -> go.Figure:
    figure = _period_figure(dataset, counts.time, "Chance to fail in the period")
    singles, ties = _by_combination(counts)
    for name, failed in singles.items():
        colour = cause_colour(dataset.sample, name)
        figure.add_bar(
            x=counts.time, y=failed / counts.at_risk, name=literal(name), marker_color=colour
        )
    for (name, failed), pattern in zip(ties.items(), PATTERNS, strict=False):
        marker = {
            "color": tint(GREY, 0.45) if pattern else GREY,
            "pattern": {"shape": pattern, "fgcolor": GREY, "fillmode": "overlay", "fgopacity": 1},
        }
        figure.add_bar(x=counts.time, y=failed / counts.at_risk, name=literal(name), marker=marker)
    return figure.update_layout(barmode="stack", legend_traceorder="normal")


def one_period(frame: pd.DataFrame) -> go.Figure:
    """`frame` has Causes, Observed and Expected. Of many rows, the fullest are drawn."""
    fullest = frame[["Observed", "Expected"]].max(axis=1).nlargest(MOST_BARS).index
    shown = frame.loc[sorted(fullest)]
    names = [literal(name) for name in shown["Causes"]]
    part = f" (the {MOST_BARS} fullest of {len(frame):,})" * (len(frame) > MOST_BARS)
    figure = new_figure(f"Causes{part}", "Units")
    figure.add_bar(x=names, y=shown["Observed"], name="Observed", marker_color=BLUE)
    figure.add_scatter(
        x=names,
        y=shown["Expected"],
        name="Expected if independent",
        mode="markers",
        marker=EXPECTED_MARKER,
        cliponaxis=False,
    )
    return figure.update_xaxes(type="category").update_yaxes(rangemode="tozero")


def _by_combination(counts: CauseTables) -> tuple[dict[str, Ints], dict[str, Ints]]:
    """Failures from each cause alone, and from the commonest combinations."""
    singles = dict(zip(counts.causes, counts.alone.T, strict=True))
    ties = {}
    if counts.cells is not None:
        totals = counts.cells.sum(axis=0)
        masks = [
            mask for mask in np.argsort(-totals).tolist() if mask & (mask - 1) and totals[mask]
        ]
        for mask in masks if len(masks) <= len(PATTERNS) else masks[: len(PATTERNS) - 1]:
            ties[combination_name(counts.causes, mask)] = counts.cells[:, mask]
    rest = counts.tied - sum(ties.values())
    if rest.any():
        ties["Other combinations" if ties else "Two or more"] = rest
    return singles, ties


def _period_figure(dataset: Dataset, time: Floats, y_title: str) -> go.Figure:
    figure = new_figure(dataset.time_axis, y_title)
    if len(time) <= MOST_TICKED_PERIODS:
        figure.update_xaxes(tickvals=time)
    return figure


def _marker_size(time: Floats) -> int:
    return 10 if len(time) <= 60 else 4
