"""The calibrated test and the target monitor, in sentences."""

from __future__ import annotations

from core.failure_rate import Monitoring, RateTest
from core.failure_rate.grouping import looks_inspected
from core.failure_rate.steady import pooled_rate
from ui.analyses.failure_rate_periods import Periods
from ui.formatting import counted, listed, p_text, percent

FEW_FAILURES = 20
CLOSE_CALL = (0.035, 0.07)
HEADLINES = {
    "rising": "The failure rate rises with age",
    "falling": "The failure rate falls with age",
    "bathtub": "The failure rate is a bathtub: it falls, then rises",
    "hump": "The failure rate is a hump: it rises, then falls",
    "irregular": "The failure rate is not steady, though it has no clear trend",
}


def verdict_findings(periods: Periods, test: RateTest) -> list[str]:
    p = p_text(test.p_value, test.replicates)
    if test.reject:
        findings = [f"{HEADLINES[test.shape]} ({p})."]
    else:
        rate = f"{percent(test.rate)} {periods.per}"
        findings = [f"The data are consistent with a steady failure rate of {rate} ({p})."]
    if test.stretches:
        rates = [f"{percent(s.rate, 2)} {periods.during(s.start, s.end)}" for s in test.stretches]
        findings.append(f"The chance to fail {periods.per} is {listed(rates)}.")
    return [*findings, _where(periods, test)]


def _where(periods: Periods, test: RateTest) -> str:
    signals, high = test.limits.signals, periods.axes().rates > test.rate
    if not signals.any():
        spread = ": the departure is spread over several" if test.reject else ""
        return f"No single period is outside the limits of a steady rate{spread}."
    sides = [
        f"{side} {periods.where(where)}"
        for side, where in (("above", signals & high), ("below", signals & ~high))
        if where.any()
    ]
    sides[0] = sides[0].replace(" ", " the limits of a steady rate ", 1)
    doubt = " That alone does not settle it, as 1 steady sample in 20 has such a point."
    return f"The rate is {', and '.join(sides)}.{'' if test.reject else doubt}"


def verdict_warnings(periods: Periods, test: RateTest) -> list[str]:
    warnings, failures = [], periods.table.failures
    if failures < FEW_FAILURES and not test.reject:
        warnings.append(
            f"With only {counted(failures, 'failure')}, the test would miss all but a large change."
        )
    if CLOSE_CALL[0] < test.p_value < CLOSE_CALL[1]:
        warnings.append(
            "This is a close call: the p-value is near 0.05, so a few more failures, another "
            "period width or another seed could change the verdict."
        )
    if looks_inspected(periods.dataset.sample):
        warnings.append(
            "The failures pile up on a few scattered times. If those are inspections, give each "
            "failure as an interval (columns lower and upper), or the piles can fake a pattern."
        )
    return warnings


def verdict_note(test: RateTest, seed: int) -> str:
    source = (
        "with the same units and total life, which makes it exact"
        if test.exact
        else "at the estimated rate, with the same entries and chances of withdrawal"
    )
    return f"The p-value comes from {test.replicates:,} steady samples {source} (seed {seed})."


def target_finding(periods: Periods, watched: Monitoring) -> str:
    table, target = periods.table, f"the target of {percent(watched.target)} {periods.per}"
    alarms = sorted(
        (watch.alarm, side)
        for side, watch in (("above", watched.above), ("below", watched.below))
        if watch.alarm is not None
    )
    if not alarms:
        seen = percent(pooled_rate(table)) if table.at_risk.any() else "unknown"
        return f"No alarm so far against {target}; the rate to date is {seen}."
    (first, side), *later = [(periods.by_end_of(at), side) for at, side in alarms]
    again = "".join(f" A second alarm, {when}, finds it {other}." for when, other in later)
    return f"Alarm {first}: the failure rate has run {side} {target}.{again}"


def target_warnings(periods: Periods) -> list[str]:
    if not periods.chosen_for_user:
        return []
    return [
        f"The target is read as a chance {periods.per}, a width chosen from the data. "
        "Set the period width, so that the target keeps its meaning as data are added."
    ]
