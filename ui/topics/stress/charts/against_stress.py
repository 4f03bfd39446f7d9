"""Lives against a stress, on its relationship's own axes, and residuals against the fitted life."""

from __future__ import annotations

import numpy as np
import plotly.graph_objects as go

from core.arrays import Floats, Ints, quietly
from core.conditions.stresses import Stress
from core.intervals import Intervals
from core.models import Fit
from core.phrases import number, percent
from core.quantities import quantity
from core.sample import Sample
from core.stress.checks import stressed
from ui.charts.style import BLUE, GREY, MAX_MARKERS, ORANGE, literal, log_axis, new_figure
from ui.results.dataset import Dataset
from ui.results.wording import digits_of

TICKS = 7
SHARES = {0.1: "dash", 0.5: "solid", 0.9: "dot"}


@quietly
def life_against_stress(
    dataset: Dataset, fit: Fit, stress: Stress, life: str, found: Intervals
) -> go.Figure:
    model, share, each = stressed(fit), quantity(fit.model, life).at, found[life]
    slopes = fit.theta[model.own :][model.conditions.places(stress)]
    place = np.positive if stress.categories else stress.scale.link
    title = stress.column + f" ({stress.symbol})" * (stress.symbol not in stress.column)
    scale = "" if stress.categories else f", {stress.relationship.label.split(',')[0]} scale"
    figure = new_figure(title + scale, dataset.time_axis.replace("Time", "Life", 1))

    rows, sample = _drawn(fit.sample), fit.in_use.sample
    values = stress.values[fit.sample.level[rows]]
    lives = _ages(sample)[rows] * np.exp(slopes @ stress.terms(values))
    _add_units(figure, sample, rows, place(values), lives)

    ends = np.unique([stress.use, *(stress.values if stress.categories else _ends(stress.values))])
    factors, seen = np.exp(slopes @ stress.terms(ends)), [lives]
    for failed, dash in sorted((SHARES | {share: "dash"}).items()):
        seen.append(fit.quantile([failed]) * factors)
        figure.add_scatter(
            x=place(ends),
            y=seen[-1],
            name=literal(f"{percent(failed)} failed"),
            mode="lines+markers" if stress.categories else "lines",
            line={"color": BLUE, "dash": dash, "width": 2.5 if failed == share else 1.2},
        )
    below, above = np.nan_to_num(
        np.abs([each.lower, each.upper] - np.array(each.estimate)), posinf=0
    )
    figure.add_scatter(
        x=place(np.array([stress.use])),
        y=[each.estimate],
        error_y={"array": [above], "arrayminus": [below], "thickness": 2},
        mode="markers+text",
        text=f"<b> {life}: {literal(dataset.time(each.estimate, digits_of(each)))} </b>",
        textposition="bottom right" if stress.use < np.mean(_ends(stress.values)) else "top left",
        marker={"color": BLUE, "size": 13},
        name=literal(f"In use, with {percent(found.level, 6)} limits"),
        cliponaxis=False,
    )
    ticks = ends if stress.categories else _ticks(stress)
    texts = [
        literal(stress.typed(tick)) if stress.categories else number(tick, 6) for tick in ticks
    ]
    figure.update_xaxes(tickvals=place(ticks), ticktext=texts, showgrid=True, zeroline=False)
    every = np.concatenate([*seen, [each.estimate - below, each.estimate + above]])
    every = every[every > 0]
    return figure.update_yaxes(log_axis(every.min() / 1.4, every.max() * 1.4))


@quietly
def residuals(dataset: Dataset, fit: Fit) -> go.Figure:
    model, rows, sample = stressed(fit), _drawn(fit.sample), fit.in_use.sample
    unit = f" ({dataset.unit})" * bool(dataset.unit)
    figure = new_figure(f"Fitted median life at the unit's level{unit}", "Standardised residual")
    median, spread = fit.quantile([0.5]), model.distribution.spread(*fit.theta[: model.own])
    fitted = median * np.exp(model.shift(fit.theta, fit.sample.level[rows]))
    _add_units(figure, sample, rows, fitted, np.log(_ages(sample)[rows] / median) / spread)
    for failed, dash in SHARES.items():
        height = float((np.log(fit.quantile([failed]) / median) / spread)[0])
        line = {"color": BLUE, "dash": dash, "width": 1.2}
        figure.add_hline(height, line=line, annotation_text=literal(f"{percent(failed)} failed"))
    figure.update_yaxes(zeroline=False)
    return figure.update_xaxes(log_axis(fitted.min() / 1.5, fitted.max() * 1.5), showgrid=True)


def _drawn(sample: Sample) -> Ints:
    """Rare failures are not crowded out by the units still running."""
    rng, kinds = np.random.default_rng(0), (sample.failed, ~sample.failed & (sample.lower > 0))
    return np.concatenate([rng.permutation(np.flatnonzero(e))[: MAX_MARKERS // 2] for e in kinds])


def _ages(sample: Sample) -> Floats:
    """A failure between inspections is drawn halfway."""
    return np.where(sample.failed, (sample.lower + sample.upper) / 2, sample.lower)


def _add_units(figure: go.Figure, sample: Sample, rows: Ints, x: Floats, y: Floats) -> None:
    exact, failed = sample.exact[rows], sample.failed[rows]
    for name, chosen, colour, symbol in (
        ("Failed", exact, ORANGE, "circle"),
        ("Failed between inspections", failed & ~exact, ORANGE, "square-open"),
        ("Still running", ~failed, GREY, "triangle-up-open"),
    ):
        if chosen.any():
            figure.add_scatter(
                x=x[chosen],
                y=y[chosen],
                customdata=sample.count[rows][chosen],
                mode="markers",
                name=name,
                marker={"color": colour, "symbol": symbol, "size": 8 if len(rows) < 300 else 4},
                hovertemplate="%{y:,.4~r}, count %{customdata}",
            )


def _ends(values: Floats) -> Floats:
    return np.array([values.min(), values.max()])


def _ticks(stress: Stress) -> Floats:
    """The use value, the levels tested if they are few, and round values in the gaps."""
    low, high = _ends(np.r_[stress.values, stress.use])
    levels, step = np.unique(stress.values), 10 ** np.floor(np.log10((high - low) / 2))
    rounded = np.round(np.arange(np.ceil(low / step), high / step) * step, 12)
    room = np.ptp(stress.scale.link(np.array([low, high]))) / (2 * TICKS)
    kept = [stress.use]
    for value in [*(levels if len(levels) <= TICKS else ()), *rounded[::2], *rounded[1::2]]:
        if np.abs(stress.scale.link(np.array(kept)) - stress.scale.link(value)).min() > room:
            kept.append(value)
    return np.sort(kept)
