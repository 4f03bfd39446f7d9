"""What a plan of inspections or withdrawals keeps, and what it costs."""

import numpy as np
import plotly.graph_objects as go

from core.lessons.inspection import SpacingLoss, WithdrawalLoss
from core.lessons.schemes import SchemeTrade
from core.phrases import number
from ui.charts.style import BLUE, GREY, ORANGE, add_label, add_line, add_point, literal, new_figure
from ui.topics.learn.charts import BELOW_A_WARNING

KEPT = {"range": [0, 1.03], "tickformat": ".0%"}


def kept_text(share: float) -> str:
    return "over 99.9%" if share > 0.999 else f"{100 * share:.1f}%"


def spacing_chart(loss: SpacingLoss) -> go.Figure:
    figure = new_figure("Hours between inspections", "Information kept", height=BELOW_A_WARNING)
    x = loss.spacings
    add_line(figure, x, loss.exact, "Exact times, same end", color=GREY, dash="dash")
    add_line(figure, x, loss.inspected, "Inspected every time", color=BLUE, width=2.5)
    if not np.allclose(loss.once, loss.inspected):
        add_line(figure, x, loss.once, "Each unit once", color=ORANGE)
    _mark(figure, x[loss.chosen], loss.inspected[loss.chosen], right=x[loss.chosen] < x[-1] / 2)
    return figure.update_layout(yaxis=KEPT)


def withdrawal_chart(loss: WithdrawalLoss, withdrawn: int) -> go.Figure:
    figure = new_figure("Inspections", "Information kept", height=BELOW_A_WARNING)
    x = np.arange(len(loss.inspections))
    lines = [
        ("None withdrawn", loss.staying, GREY),
        (f"{withdrawn}% each time", loss.leaving, BLUE),
    ]
    for name, kept, colour in lines[: 1 + bool(withdrawn)]:
        figure.add_scatter(x=x, y=kept, name=literal(name), line_color=colour, showlegend=True)
    _mark(figure, loss.chosen, loss.leaving[loss.chosen], right=loss.chosen < len(x) / 2)
    ticks = {"tickvals": x, "ticktext": list(loss.inspections), "zeroline": False}
    return figure.update_layout(xaxis=ticks, yaxis=KEPT)


def _mark(figure: go.Figure, x: float, kept: float, *, right: bool) -> None:
    add_point(figure, x, kept, kept_text(kept), BLUE, right=right, below=kept > 0.2)


def scheme_chart(trade: SchemeTrade) -> go.Figure:
    y_title = "Within a factor of (95%)"
    figure = new_figure("Expected duration (hours)", y_title, height=BELOW_A_WARNING)
    figure.add_scatter(
        x=trade.durations,
        y=trade.factors,
        mode="lines+markers",
        name="All withdrawn after one failure",
        line={"color": GREY, "width": 1},
        marker_size=4,
        text=np.arange(1, len(trade.factors) + 1),
        hovertemplate="After failure %{text}: %{y}<extra></extra>",
    )
    alike: dict[tuple[float, float], list[str]] = {}
    for each in trade.named:
        alike.setdefault((round(each.duration, 6), round(each.factor, 9)), []).append(each.name)
    times, factors = zip(*alike, strict=True)
    marker = {"color": BLUE, "size": 12}
    figure.add_scatter(x=times, y=factors, mode="markers", marker=marker, name="C1 to C4")
    every = np.r_[trade.factors, factors]
    for (time, factor), names in alike.items():
        colour = ORANGE if names[0] == trade.most_precise[0].name else BLUE
        text, right = f"{', '.join(names)}: {number(factor, 3)}", time < max(times)
        add_label(figure, time, factor, text, colour, right=right, below="C4" in names)
    room = max(0.25 * np.ptp(every), 0.01)
    return figure.update_layout(
        xaxis_range=[0, 1.08 * max(times)], yaxis_range=[every.min() - room, every.max() + room]
    )
