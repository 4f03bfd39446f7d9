"""The published control charts and tests, each beside its false-alarm rate."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from core.failure_rate import PublishedTests, RateTest
from core.failure_rate.thesis import printed_false_alarms
from core.failure_rate.verdicts import TESTS
from core.periods import LifeTable
from core.phrases import number, p_text, percent
from core.simulated_rate import SimulatedRate
from ui.results.rate_tests import PUBLISHED
from ui.results.section import Chart, Section, Table
from ui.topics.failure_rate.charts.published import control_chart, smoothing_chart
from ui.topics.failure_rate.findings.periods import Periods

ASSUMES_COMPLETE = (
    "The published charts assume that every unit is watched from the start until it fails. These "
    "data are censored or enter late, so their bounds and the thesis's false-alarm rates do not "
    "hold, and the Pearson and likelihood-ratio tests are not computed."
)
LAST_POINT = (
    "The last point of a complete sample always signals on FRCC1, which therefore rejects nearly "
    "every one: more than the thesis reports."
)
CHARTS = {
    "frcc1": "Bounds given that some unit is at risk.",
    "frcc2": "Bounds given that some unit reaches the last period, which is itself not judged.",
}


def caveat(table: LifeTable) -> str:
    return LAST_POINT if table.complete else ASSUMES_COMPLETE


def simulation_note(alarms: dict[str, SimulatedRate], seed: int) -> str:
    samples = max((each.samples for each in alarms.values()), default=0)
    return (
        f"False alarms here are from {samples:,} repeats of this experiment at a constant rate "
        f"(seed {seed}), ± one standard error. A table with many periods gets fewer repeats."
    )


def verdict_frame(
    test: RateTest, published: PublishedTests | None, alarms: dict[str, SimulatedRate]
) -> pd.DataFrame:
    limits = test.limits
    found = {
        "recommended": (test.reject, p_text(test.p_value, test.replicates)),
        "limits": (
            bool(limits.signals.any()),
            f"{limits.signals.sum()} of {np.count_nonzero(limits.table.at_risk)} points signal",
        ),
    }
    if published:
        for name, chart in published.charts.items():
            found[name] = chart.reject, f"{chart.signals.sum()} of {chart.points} points signal"
        for name, each in published.chi_squares.items():
            p = p_text(each.p_value)
            found[name] = each.reject, f"χ² = {number(each.statistic)}, {each.df} df, {p}"
    rows = []
    for name, (reject, evidence) in found.items():
        row = {
            "Test": TESTS[name],
            "Steady rate": "rejected" if reject else "not rejected",
            "Evidence": evidence,
            "Known false alarms": _known_false_alarms(name, limits.table.complete),
        }
        if here := alarms.get(name):
            row["False alarms here"] = f"{percent(here.share)} ± {100 * here.error:.1f}"
        rows.append(row)
    return pd.DataFrame(rows)


def _known_false_alarms(name: str, complete: bool) -> str:
    if name in ("recommended", "limits"):
        return "5%"
    low, high = printed_false_alarms(name)
    return f"{percent(low)} to {percent(high)}{'' if complete else ' if uncensored'}"


def bounds_frame(periods: Periods, published: PublishedTests) -> pd.DataFrame:
    charts = published.charts
    columns: dict[str, Any] = {
        "Period ends": periods.table.ends,
        "Rate": charts["frcc1"].values,
        "Smoothed": charts["frcc1s"].values,
    }
    for name in CHARTS:
        chart, title = charts[name], TESTS[name]
        parts = {"mean": chart.centre, "sd": chart.sd, "lower": chart.lower, "upper": chart.upper}
        columns |= {f"{title} {part}": values for part, values in parts.items()}
    columns["Signals"] = [
        ", ".join(TESTS[name] for name, signal in zip(charts, row, strict=True) if signal)
        for row in zip(*(chart.signals for chart in charts.values()), strict=True)
    ]
    return pd.DataFrame(columns)


def add_published(section: Section, periods: Periods, published: PublishedTests) -> None:
    censored = "" if periods.table.complete else ASSUMES_COMPLETE
    for name, meaning in CHARTS.items():
        title, pair = TESTS[name], (published.charts[name], published.charts[f"{name}s"])
        caption = (
            f"{meaning} In the thesis, {title} rejects {_known_false_alarms(name, True)} of steady "
            f"samples and {title}s {_known_false_alarms(f'{name}s', True)}. "
        )
        caption += caveat(periods.table) if name == "frcc1" else censored
        section.charts.append(
            Chart(title, partial(control_chart, periods.axes(), title, *pair), caption)
        )
    caption = (
        "The distance of the smoothed rates from the constant rate. "
        f"The factor in use is {number(published.smoothing)}."
    )
    draw = partial(smoothing_chart, periods.table.rate, published)
    section.charts.append(Chart("Smoothing", draw, caption))
    bounds = bounds_frame(periods, published)
    section.tables.append(Table("Bounds of the published charts", bounds, censored, folded=True))
    section.explanations.append(PUBLISHED)
