"""`hazardlab curve`: nonparametric survival and incidence."""

import argparse
import math

import numpy as np

from core.errors import AnalysisError
from core.intervals import Estimate
from core.intervals.evidence import Confidence
from core.nonparametric import curve
from core.nonparametric.steps import Steps
from ui.commands.files import add_file_arguments, read_file
from ui.commands.output import Output
from ui.results.formatting import number, percent, typed
from ui.topics.fit.verb.estimates import add_limit_arguments, estimates_output


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_file_arguments(parser)
    add_limit_arguments(parser)


def run(arguments: argparse.Namespace) -> Output:
    reading, confidence = read_file(arguments), Confidence(arguments.level, arguments.side)
    found = curve(reading.sample)
    labels = arguments.at or [typed(time) for time in found.survival.time]
    times = np.array([_time(label) for label in labels])
    estimates = _estimates("survival", found.survival, labels, times, confidence)
    for outcome in found.outcomes:
        steps = found.incidence(outcome)
        estimates |= _estimates(f"incidence[{outcome}]", steps, labels, times, confidence)

    notes = list(found.notes)
    for label, time in zip(arguments.at, times, strict=False):
        if math.isnan(estimates[f"survival({label})"].estimate):
            notes.append(_why_unknown(found.survival, label, time))
    if not labels:
        notes.append("No unit has failed, so the curve stays at 1.")
    if found.table and any(each.estimate in (0, 1) for each in estimates.values()):
        notes.append("Where a curve is 0 or 1 there are no log-log limits.")
    if confidence.side != "two":
        notes.append(f"The limits are one-sided: only the {confidence.side} one is given.")
    title = f"{found.method} estimate, with {percent(confidence.level)} log-log limits."
    return estimates_output(reading, title, estimates, notes, {"method": found.method})


def _time(label: str) -> float:
    try:
        time = float(label)
    except ValueError:
        time = math.nan
    if not 0 <= time < math.inf:
        raise AnalysisError(f"--at '{label}' is not a time. Give a plain number of 0 or more.")
    return time


def _estimates(
    name: str, steps: Steps, labels: list[str], times: np.ndarray, confidence: Confidence
) -> dict[str, Estimate]:
    value, se = steps.at(times)
    lower, upper = steps.limits(value, se, confidence.tail)
    if confidence.side != "two":
        (upper if confidence.side == "lower" else lower)[:] = np.nan
    rows = zip(labels, np.stack([value, se, lower, upper], axis=-1).tolist(), strict=True)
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
