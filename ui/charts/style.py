"""The look that all charts share. The colours are Okabe and Ito's, and suit light and dark."""

import html
from typing import Any

import numpy as np
import plotly.graph_objects as go

from core.arrays import Floats, Ints
from core.phrases import number
from core.sample import Sample

BLUE, ORANGE, GREEN, PINK = "#1F86C2", "#E69F00", "#009E73", "#CC79A7"
SKY, RED, OLIVE, GREY = "#56B4E9", "#D55E00", "#A89F1E", "#8A8F98"
INK = "#1C2127"
PALETTE = (BLUE, ORANGE, GREEN, PINK, SKY, RED, OLIVE)
DASHES = ("solid", "dash", "dot", "dashdot")
SYMBOLS = ("circle", "square", "triangle-up", "cross", "x")
MAX_MARKERS = 2000
NUMBER_AXIS = {"automargin": True, "exponentformat": "none", "separatethousands": True}
CONFIG = {
    "displaylogo": False,
    "showSendToCloud": False,
    "responsive": True,
    "modeBarButtonsToRemove": ["toImage"],  # each chart has buttons for that beneath it
}


def literal(text: str) -> str:
    """Users' text for a title, legend or hover label, where Plotly reads tags and %{…}."""
    return html.escape(text, quote=False).replace("%", "&#37;").replace("$", "&#36;")


def colour(index: int) -> str:
    return PALETTE[index % len(PALETTE)]


def dash(index: int) -> str:
    """Tells series apart once the colours run out."""
    return DASHES[index // len(PALETTE) % len(DASHES)]


def cause_colour(sample: Sample, name: str) -> str:
    """The same on every page. Blue is kept for all causes together, grey for combinations."""
    if name not in sample.causes:
        return GREY
    return PALETTE[1 + sample.causes.index(name) % (len(PALETTE) - 1)]


def tint(hex_colour: str, opacity: float = 0.2) -> str:
    red, green, blue = bytes.fromhex(hex_colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def new_figure(x_title: str, y_title: str, *, height: int = 370) -> go.Figure:
    return go.Figure(
        layout={
            "height": height,
            "margin": {"l": 10, "r": 10, "t": 30, "b": 10},
            "legend": {
                "orientation": "h",
                "x": 0,
                "y": 1.02,
                "yanchor": "bottom",
                "traceorder": "normal",
            },
            "xaxis": {"title": {"text": literal(x_title), "standoff": 12}, **NUMBER_AXIS},
            "yaxis": {"title": literal(y_title), **NUMBER_AXIS},
            "hoverlabel": {"namelength": -1},
        }
    )


def add_line(figure: go.Figure, x: Floats, y: Floats, name: str, **line: Any) -> None:
    figure.add_scatter(x=x, y=y, name=literal(name), mode="lines", line=line)


def add_band(
    figure: go.Figure,
    x: Floats,
    lower: Floats,
    upper: Floats,
    name: str,
    hex_colour: str,
    *,
    shape: str = "linear",
) -> None:
    """Shade between two limits, wherever both are finite."""
    kept = np.isfinite(lower) & np.isfinite(upper)
    both = {
        "x": x[kept],
        "mode": "lines",
        "line": {"width": 0, "shape": shape, "color": hex_colour},
        "name": literal(name),
        "legendgroup": name,
    }
    figure.add_scatter(y=lower[kept], showlegend=False, **both)
    figure.add_scatter(y=upper[kept], fill="tonexty", fillcolor=tint(hex_colour), **both)


def add_label(
    figure: go.Figure, x: float, y: float, text: str, hex_colour: str, *, right: bool, below: bool
) -> None:
    """A tag on a short leader, readable over points and lines. A log axis takes log10 of x."""
    figure.add_annotation(
        x=x,
        y=y,
        text=literal(text),
        ax=14 if right else -14,
        ay=30 if below else -30,
        xanchor="left" if right else "right",
        arrowhead=0,
        arrowwidth=1.2,
        arrowcolor=hex_colour,
        bgcolor="white",
        bordercolor=hex_colour,
        borderwidth=1.5,
        borderpad=2,
        font={"color": INK, "size": 12},
    )


def add_point(
    figure: go.Figure,
    x: float,
    y: float,
    text: str,
    hex_colour: str,
    *,
    right: bool,
    below: bool = False,
) -> None:
    """The point that a sentence names, with its label."""
    marker = {"color": hex_colour, "size": 12}
    figure.add_scatter(
        x=[x],
        y=[y],
        mode="markers",
        name=literal(text),
        marker=marker,
        showlegend=False,
        cliponaxis=False,
    )
    add_label(figure, x, y, text, hex_colour, right=right, below=below)


def thinned(length: int, most: int = MAX_MARKERS) -> Ints:
    """Positions to draw out of `length`: evenly spread, and denser in both tails."""
    if length <= most:
        return np.arange(length)
    tail = np.geomspace(1, length, most // 4).astype(int) - 1
    middle = np.linspace(0, length - 1, most // 2).astype(int)
    return np.unique(np.concatenate([tail, middle, length - 1 - tail]))


def log_axis(low: float, high: float) -> dict[str, Any]:
    """An axis from `low` to `high`, with ticks written out in full."""
    first, last = np.log10(low), np.log10(high)
    axis: dict[str, Any] = {"type": "log", "range": [first, last]}
    if last - first < 0.7:
        return axis | {"tickformat": ",~r"}
    stride = int((last - first) // 8 + 1)
    powers = 10.0 ** np.arange(np.floor(first), np.ceil(last) + 1, stride)
    ticks = np.outer(powers, (1, 2, 5) if last - first < 3.5 else (1,)).ravel()
    return axis | {"tickvals": ticks, "ticktext": [number(tick, 2) for tick in ticks]}
