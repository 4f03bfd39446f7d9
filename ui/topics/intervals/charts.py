"""Interval methods side by side."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from core.arrays import Floats, quietly
from core.intervals.evidence import Confidence, order_statistics
from core.intervals.joint import JointRegion
from core.models import Fit
from core.phrases import number
from ui.charts.life import Band, add_model, line_shape, line_times
from ui.charts.row_panels import row_panels
from ui.charts.style import BLUE, DASHES, GREY, add_band, add_line, colour, literal, new_figure
from ui.results.dataset import Dataset

FAR = 6  # a limit this many times further out than is typical runs off the chart


def forest(frame: pd.DataFrame) -> go.Figure:
    """`frame` has a row for each quantity and method, with the recommended method first."""
    frame = frame.reindex(columns=["Quantity", "Method", "Estimate", "Lower", "Upper"])
    groups = dict(list(frame.groupby("Quantity", sort=False)))
    figure, places = row_panels(list(groups), list(frame["Method"].unique()))
    for rows, place in zip(groups.values(), places, strict=True):
        estimate, ends = rows["Estimate"].iloc[0], rows[["Lower", "Upper"]].to_numpy()
        if not np.isfinite(estimate):
            continue
        gaps = np.abs(ends - estimate)
        typical = np.median(gaps[np.isfinite(gaps)]) if np.isfinite(gaps).any() else 1.0
        within = gaps <= FAR * typical
        seen = np.r_[ends[within], estimate]
        drawn = np.where(
            within, ends, np.array([seen.min(), seen.max()]) + np.array([-0.3, 0.3]) * typical
        )
        for row in np.flatnonzero(~np.isnan(ends).all(axis=1)):
            shade = GREY if row else BLUE
            figure.add_scatter(
                x=drawn[row],
                y=[row, row],
                mode="lines+markers",
                line={"color": shade, "width": 2.5 if row else 5},
                marker={
                    "symbol": np.where(
                        within[row], "line-ns-open", ["triangle-left", "triangle-right"]
                    ),
                    "size": 10,
                    "color": shade,
                },
                hovertext=f"{number(ends[row, 0])} to {number(ends[row, 1])}",
                hoverinfo="text",
                **place,
            )
        line = {"color": BLUE, "width": 1, "dash": "dot"}
        figure.add_scatter(
            x=[estimate] * 2, y=[-1, len(ends)], mode="lines", line=line, hoverinfo="x", **place
        )
        tag = {"text": number(estimate, 3), "font_color": BLUE, "showarrow": False}
        figure.add_annotation(x=estimate, y=0.5, xanchor="left", **tag, **place)
    return figure


def bands(dataset: Dataset, fit: Fit, found: Sequence[Band]) -> go.Figure:
    figure, first = new_figure(dataset.time_axis, "Reliability"), found[0]
    shape = line_shape(fit, first.time)
    add_band(figure, first.time, first.lower, first.upper, first.method, BLUE, shape=shape)
    figure.update_traces(showlegend=False)
    for index, band in enumerate(found):
        x, y = np.r_[band.time, np.nan, band.time], np.r_[band.lower, np.nan, band.upper]
        if np.isfinite(y).any():
            dash = DASHES[index % len(DASHES)]
            add_line(
                figure, x, y, band.method, color=colour(index), dash=dash, width=1.6, shape=shape
            )
    add_model(figure, fit, line_times(fit), fit.survival(line_times(fit)), "Estimate", color=GREY)
    return figure.update_yaxes(tickformat=".5~%")


def histogram(draws: Mapping[str, Floats], estimate: float, title: str) -> go.Figure:
    figure = new_figure(title, "Replicates")
    every = np.concatenate([*draws.values(), [estimate]])
    low, high = np.quantile(every[np.isfinite(every)], [0.003, 0.99])
    edges = np.histogram_bin_edges([min(low, estimate), max(high, estimate)], bins=50)
    for index, (name, values) in enumerate(draws.items()):
        counts = np.histogram(values[np.isfinite(values)], edges)[0]
        name += f" ({len(values) - counts.sum():,} beyond the axis)"
        middles = (edges[1:] + edges[:-1]) / 2
        figure.add_bar(x=middles, y=counts, name=name, marker_color=colour(index), opacity=0.65)
    figure.add_vline(estimate, line={"color": GREY, "dash": "dash"}, annotation_text="estimate")
    return figure.update_layout(barmode="overlay", bargap=0.03, showlegend=True)


@quietly
def convergence(
    draws: Mapping[str, Floats], estimate: float, confidence: Confidence, title: str
) -> go.Figure:
    figure = new_figure("", "", height=520).set_subplots(
        2, 1, shared_xaxes=True, vertical_spacing=0.06
    )
    for index, (name, values) in enumerate(draws.items()):
        fewest = min(np.ceil(1 / confidence.tail), len(values))
        counts = np.unique(np.linspace(fewest, len(values), 100).astype(int))
        limits = np.hstack(
            [order_statistics(values[:n, None], confidence.probabilities) for n in counts]
        )
        known = ~np.isnan(values)
        bias = (np.nancumsum(values) / np.cumsum(known))[counts - 1] - estimate
        style = {
            "x": counts,
            "mode": "lines",
            "name": name,
            "legendgroup": name,
            "line_color": colour(index),
            "col": 1,
        }
        figure.add_scatter(y=bias, row=2, **style)
        for side, limit in zip(("lower", "upper"), limits, strict=True):
            if confidence.side in ("two", side):
                figure.add_scatter(y=limit, row=1, showlegend=False, **style)
    figure.update_yaxes(title=f"Percentile limits<br>{literal(title)}", row=1, automargin=True)
    figure.update_yaxes(title="Bias", row=2, automargin=True)
    return figure.update_xaxes(title="Replicates", row=2, automargin=True).update_layout(
        showlegend=True
    )


def joint(region: JointRegion, x_title: str, y_title: str) -> go.Figure:
    figure, level = new_figure(x_title, y_title), f"{100 * region.level:g}%"
    (x, y), (wald_x, wald_y) = region.likelihood.T, region.wald.T
    add_line(figure, x, y, f"Likelihood ratio, {level}", color=BLUE, width=2.5)
    add_line(figure, wald_x, wald_y, f"Wald, {level}", color=colour(1), dash="dash", width=1.6)
    marker = {"color": GREY, "symbol": "x", "size": 9}
    figure.add_scatter(
        x=region.estimate[:1], y=region.estimate[1:], name="Estimate", mode="markers", marker=marker
    )
    # A long arm of the region must not shrink the rest to a dot.
    reach = FAR * np.ptp(region.wald, axis=0)
    for index, update in enumerate((figure.update_xaxes, figure.update_yaxes)):
        drawn, middle = (
            np.r_[region.likelihood[:, index], region.wald[:, index]],
            region.estimate[index],
        )
        ends = np.array([np.nanmin(drawn), np.nanmax(drawn)])
        ends = np.clip(ends, middle - reach[index], middle + reach[index])
        update(range=(ends + np.ptp(ends) * np.array([-0.04, 0.04])).tolist())
    return figure


def profile(values: Floats, deviates: Floats, confidence: Confidence, title: str) -> go.Figure:
    figure, kept = new_figure(title, "Log-likelihood, less its maximum"), np.isfinite(values)
    add_line(figure, values[kept], -(deviates[kept] ** 2) / 2, "Profile", color=BLUE, width=2.5)
    figure.add_hline(
        -(confidence.deviates[1] ** 2) / 2,
        line={"color": GREY, "dash": "dash"},
        annotation_text=f"{100 * confidence.level:g}%",
    )
    skewed = 0 < values[kept].min() * 30 < values[kept].max()
    return figure.update_xaxes(type="log" if skewed else "linear")
