"""`hazardlab curve`: nonparametric survival and incidence."""

import argparse
import math
import re

import numpy as np

from core.arrays import Floats
from core.errors import AnalysisError
from core.intervals import Estimate
from core.intervals.evidence import Confidence
from core.nonparametric import curve
from core.nonparametric.steps import Steps
from core.phrases import number, percent
from core.quantities.names import NUMBER
from ui.commands.files import add_file_arguments, read_file
from ui.commands.output import Output
from ui.results.formatting import typed
from ui.topics.fit.findings.model_free import life_remark, observed_lives
from ui.topics.fit.verb.estimates import add_limit_arguments, estimates_output


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_file_arguments(parser)
    add_limit_arguments(parser)
    parser.add_argument(
        "--b-life", action="append", default=[], metavar="PERCENT", help="repeatable"
    )


def run(arguments: argparse.Namespace) -> Output:
    reading, confidence = read_file(arguments), Confidence(arguments.level, arguments.side)
    found = curve(reading.sample)
    every = [] if arguments.b_life else [typed(time) for time in found.survival.time]
    labels = arguments.at or every
    times = np.array([_time(label) for label in labels])
    limits = found.limits(times, level=confidence.level, side=confidence.side)
    estimates = _estimates("survival", labels, *found.survival.at(times), *limits)
    for outcome in found.outcomes:
        steps = found.incidence(outcome)
        value, se = steps.at(times)
        limits = confidence.asked(*steps.limits(value, se, confidence.tail))
        estimates |= _estimates(f"incidence[{outcome}]", labels, value, se, *limits)

    notes = list(found.notes)
    for label, time in zip(arguments.at, times, strict=False):
        if math.isnan(estimates[f"survival({label})"].estimate):
            notes.append(_why_unknown(found.survival, label, time))
    if not reading.sample.failures:
        notes.append("No unit has failed, so the curve stays at 1.")
    if found.table and any(each.estimate in (0, 1) for each in estimates.values()):
        notes.append("Where a curve is 0 or 1 there are no log-log limits.")
    for share, life in observed_lives(found, _percents(arguments.b_life), confidence).items():
        estimates[f"B{share}"] = Estimate(life.estimate, math.nan, life.lower, life.upper)
        notes += [f"B{share}: {remark}."] if (remark := life_remark(life)) else []
    if arguments.b_life:
        notes.append(f"B-lives have {found.bounds.name} limits, and no standard errors.")
    if confidence.side != "two":
        notes.append(f"The limits are one-sided: only the {confidence.side} one is given.")
    kind = found.limits_method if labels or not arguments.b_life else found.bounds.name
    title = f"{found.method} estimate, with {percent(confidence.level)} {kind} limits."
    return estimates_output(reading, title, estimates, notes, {"method": found.method})


def _time(label: str) -> float:
    try:
        time = float(label)
    except ValueError:
        time = math.nan
    if not 0 <= time < math.inf:
        raise AnalysisError(f"--at '{label}' is not a time. Give a plain number of 0 or more.")
    return time


def _percents(labels: list[str]) -> list[str]:
    for label in labels:
        if not re.fullmatch(NUMBER, label):
            raise AnalysisError(
                f"--b-life '{label}' is not a percentage. Give a number, such as 10."
            )
    return labels


def _estimates(name: str, labels: list[str], *columns: Floats) -> dict[str, Estimate]:
    rows = zip(labels, np.stack(columns, axis=-1).tolist(), strict=True)
    return {f"{name}({label})": Estimate(*row) for label, row in rows}


def _why_unknown(steps: Steps, label: str, time: float) -> str:
    if time > steps.known_until:
        return f"No unit was watched to {label}; the data end at {steps.known_until:g}."
    step = np.searchsorted(steps.time, time)
    before, after = np.r_[1.0, steps.value][step : step + 2]
    return (
        f"The data do not fix the curve at {label}: between {steps.since[step]:g} and "
        f"{steps.time[step]:g}, survival falls from {number(before)} to {number(after)}."
    )
