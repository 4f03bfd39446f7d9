"""A probability plot for each model, side by side, for choosing by eye."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go
from numpy.typing import ArrayLike

from core.arrays import Floats
from core.models import Fit
from core.nonparametric import Curve
from ui.charts.life import Band, band_times
from ui.charts.paper import EARLIEST
from ui.charts.style import NUMBER_AXIS, literal, new_figure, thinned
from ui.results.dataset import Dataset
from ui.results.formatting import cell
from ui.topics.fit.charts.probability import probability_plot

ACROSS = 3
PANEL_HEIGHT = 235
MOST_POINTS = 300  # of a panel's line, and of its markers
MOST_TICKS = 4


def plot_times(fit: Fit, observed: Curve, marked: ArrayLike = ()) -> Floats:
    ages = np.r_[observed.survival.time, fit.sample.last_time, marked]
    return band_times(fit, EARLIEST * ages.min(), ages.max(), logarithmic=True)


def paper_grid(dataset: Dataset, fits: Sequence[Fit], observed: Curve) -> go.Figure:
    down = -(-len(fits) // ACROSS)
    height = PANEL_HEIGHT * down + 40
    titles = [f"{literal(fit.model.label)}<br>AICc {cell(fit.aicc, 1)}" for fit in fits]
    grid = new_figure("", "", height=height).set_subplots(
        down,
        ACROSS,
        subplot_titles=titles,
        horizontal_spacing=0.07,
        vertical_spacing=85 / height if down > 1 else 0,
    )
    for index, fit in enumerate(fits):
        place = {"row": index // ACROSS + 1, "col": index % ACROSS + 1}
        plot = probability_plot(dataset, fit, observed, no_limits(plot_times(fit, observed)))
        for trace in plot.data:
            kept = thinned(len(trace.x), MOST_POINTS)
            trace.update(x=trace.x[kept], y=trace.y[kept], marker_size=5)
            if trace.customdata is not None:
                trace.customdata = trace.customdata[kept]
            grid.add_trace(trace, **place)
        x, y = plot.layout.xaxis, plot.layout.yaxis
        grid.update_xaxes(type=x.type, range=x.range, nticks=MOST_TICKS, **place)
        if x.tickvals is not None:
            shown = [
                i for i, v in enumerate(x.tickvals) if 10 ** x.range[0] <= v <= 10 ** x.range[1]
            ]
            shown = shown[:: -(-len(shown) // MOST_TICKS) or 1]
            values, texts = ([each[i] for i in shown] for each in (x.tickvals, x.ticktext))
            grid.update_xaxes(tickvals=values, ticktext=texts, **place)
        grid.update_yaxes(range=y.range, tickvals=y.tickvals[:5], ticktext=y.ticktext[:5], **place)
        if index + ACROSS >= len(fits):
            grid.update_xaxes(title=literal(dataset.time_axis), **place)
    grid.update_annotations(font_size=12)
    grid.update_xaxes(showgrid=True, tickfont_size=10, title_font_size=12, **NUMBER_AXIS)
    grid.update_yaxes(zeroline=False, tickfont_size=10, automargin=True)
    grid.update_yaxes(title="Failed", title_font_size=12, col=1)
    return grid.update_layout(showlegend=False, margin={"t": 50})


def no_limits(times: Floats) -> Band:
    return Band(times, times * np.nan, times * np.nan, "", "")
