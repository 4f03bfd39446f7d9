"""The calibrated test and the target monitor, in sentences."""

from __future__ import annotations

from core.failure_rate import Monitoring, RateTest
from core.failure_rate.steady import pooled_rate
from core.phrases import listed, p_text, percent
from ui.topics.failure_rate.findings.periods import Periods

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
        (side, at)
        for side, at in (("above", signals & high), ("below", signals & ~high))
        if at.any()
    ]
    places = [
        f"{side}{' the limits of a steady rate' * (position == 0)} {periods.where(at)}"
        for position, (side, at) in enumerate(sides)
    ]
    doubt = " That alone does not settle it, as 1 steady sample in 20 has such a point."
    return f"The rate is {', and '.join(places)}.{'' if test.reject else doubt}"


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
