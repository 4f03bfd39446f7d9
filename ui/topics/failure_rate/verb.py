"""`hazardlab chart`: is the failure rate steady?"""

from __future__ import annotations

import argparse
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from core.errors import AnalysisError, validated
from core.failure_rate import Monitoring, PublishedTests, RateTest, published_tests
from core.failure_rate.published import UNEVEN
from core.failure_rate.steady import period_length, pooled_rate
from core.failure_rate.thesis import printed_false_alarms
from core.failure_rate.verdicts import quick_false_alarms
from core.widths import automatic_width
from ui.commands.files import add_file_arguments, read_file
from ui.commands.output import Output
from ui.results.dataset import Dataset
from ui.topics.failure_rate.findings import (
    calibrated_test,
    rate_frame,
    verdict,
    warnings_of,
    watched_target,
)
from ui.topics.failure_rate.findings import published as as_published
from ui.topics.failure_rate.findings.periods import Periods, in_periods
from ui.topics.failure_rate.settings import Settings

NULLS = (
    "A null is undefined (no unit at risk, the last period for mean2 and sd2, a method that does "
    "not apply, an alarm limit once passed or an alarm not raised) or too large to write."
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_file_arguments(parser)
    add = parser.add_argument
    widths = "length of a period; auto is the dashboard's (default: as recorded, where possible)"
    add("--width", type=_width, metavar="NUMBER|auto", help=widths)
    add("--smoothing", default="grid", metavar="grid|free|NUMBER", help="of FRCC1s and FRCC2s")
    add("--target", type=float, metavar="RATE", help="known chance to fail in one period")
    add("--false-alarms", type=int, metavar="N", help="repeat the experiment at a constant rate")
    add("--replicates", type=int, metavar="N", help="of the calibrated test (default: 1999)")
    add("--seed", type=int, metavar="N", help="of the random numbers (default: 1)")


def _width(text: str) -> float | str:
    return text if text in ("auto", "recorded") else float(text)


def run(arguments: argparse.Namespace) -> Output:
    settings, reading = _settings(arguments), read_file(arguments)
    periods = in_periods(Dataset(reading), settings.width or arguments.width or "recorded")
    table, test = periods.table, calibrated_test(periods, settings)
    published = published_tests(table, settings.smoothing_rule) if test and table.width else None
    watched = watched_target(periods, settings)
    tests = _tests(test, published) if test else {}
    notes = periods.notes()
    if arguments.width is None and (usual := automatic_width(reading.sample, "auto")) not in (
        None,
        table.width,
    ):
        notes.append(f"The dashboard takes periods of {usual:g} here, and so does --width auto.")
    blocks: list[str | pd.DataFrame] = []
    if watched:
        blocks.append(verdict.target_finding(periods, watched))
        tests["target"] = {"rate": watched.target, "reject": watched.reject} | {
            f"alarm_{side}": None if watch.alarm is None else table.ends[watch.alarm]
            for side, watch in (("above", watched.above), ("below", watched.below))
        }
    if test:
        notes.append(verdict.verdict_note(test, settings.seed))
        notes.append(as_published.caveat(table) if published else UNEVEN)
        alarms = {}
        if settings.simulate:
            inputs = (settings.samples, settings.smoothing_rule, settings.seed)
            alarms = quick_false_alarms(table, *inputs)
            notes.append(as_published.simulation_note(alarms, settings.seed))
        for name in alarms.keys() & tests.keys():
            tests[name]["simulated_false_alarms"] = alarms[name].share
        blocks.append("\n".join(verdict.verdict_findings(periods, test)))
        blocks.append(as_published.verdict_frame(test, published, alarms))
    blocks.append(rate_frame(periods, test))
    if published:
        blocks.append(f"Published charts, with smoothing factor {published.smoothing:.4g}:")
        blocks.append(as_published.bounds_frame(periods, published))
    values = {
        "p": pooled_rate(table),
        "width": period_length(table),
        "smoothing": published.smoothing if published else None,
        "rows": _rows(periods, test, published, watched),
        "tests": tests,
    }
    return Output(
        values, blocks, notes + [NULLS] * arguments.json, warnings_of(test, watched), reading
    )


def _settings(arguments: argparse.Namespace) -> Settings:
    values = {name: getattr(arguments, name) for name in ("target", "replicates", "seed")}
    values["width"] = None if isinstance(arguments.width, str) else arguments.width
    values |= {"simulate": arguments.false_alarms is not None, "samples": arguments.false_alarms}
    if arguments.smoothing in ("grid", "free"):
        values["smoothing"] = arguments.smoothing
    else:
        try:
            factor = float(arguments.smoothing)
        except ValueError:
            factor = np.nan
        if not 0 < factor < 1:
            raise AnalysisError(
                f"--smoothing cannot be '{arguments.smoothing}'. "
                "Choose grid, free or a number between 0 and 1."
            )
        values |= {"smoothing": "chosen", "factor": factor}
    given = {name: value for name, value in values.items() if value is not None}
    return validated(Settings, given, "An option")


def _tests(test: RateTest, published: PublishedTests | None) -> dict[str, dict[str, Any]]:
    signals = int(test.limits.signals.sum())
    tests: dict[str, dict[str, Any]] = {}
    if published:
        for name, chart in published.charts.items():
            counts = {"signals": int(chart.signals.sum()), "points": chart.points}
            tests[name] = counts | {"reject": chart.reject}
        for name, each in published.chi_squares.items():
            tests[name] = asdict(each) | {"p_value": each.p_value, "reject": each.reject}
        for name, result in tests.items():
            result["published_false_alarms"] = printed_false_alarms(name)
    tests["limits"] = {"signals": signals, "reject": signals > 0}
    tests["recommended"] = {
        "p_value": test.p_value,
        "reject": test.reject,
        "shape": test.shape,
        "stretches": [asdict(each) for each in test.stretches],
        "parts": {
            name: {"statistic": value, "p_value": test.p_values[name]}
            for name, value in test.statistics.items()
        },
    }
    return tests


def _rows(
    periods: Periods,
    test: RateTest | None,
    published: PublishedTests | None,
    watched: Monitoring | None,
) -> list[dict[str, Any]]:
    table = periods.table
    columns: dict[str, Any] = {
        "time": table.ends.astype(int) if periods.counted else table.ends,
        "at_risk": table.at_risk,
        "effective": table.effective,
        "failed": table.failed,
        "withdrawn": table.withdrawn,
        "efr": periods.axes().rates,
        **dict.fromkeys(("smoothed", "sd1", "mean2", "sd2")),
    }
    if published:
        first, second = published.charts["frcc1s"], published.charts["frcc2s"]
        columns |= {"smoothed": first.values, "sd1": first.sd}
        columns |= {"mean2": second.centre, "sd2": second.sd}
    if test:
        limits = test.limits
        columns |= {"lower": limits.lower, "upper": limits.upper, "signal": limits.signals}
    if watched:
        columns |= {"alarm_below": watched.below.limit, "alarm_above": watched.above.limit}
    return pd.DataFrame(columns).to_dict("records")
