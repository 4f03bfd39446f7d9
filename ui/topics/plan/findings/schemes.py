"""The best withdrawal scheme, beside Rettiganti's four."""

from __future__ import annotations

import numpy as np
import pandas as pd

from core.designs.schemes import SCHEMES, expand, shorthand
from core.phrases import counted, listed, percent
from core.planning.schemes import SchemeRanking
from ui.results.section import Chart, Explanation, Section, Table
from ui.topics.plan import charts
from ui.topics.plan.findings import rated
from ui.topics.plan.findings.rated import PlanClock

TABLED, SPELLED_OUT = 10, 3
WITHDRAWING = Explanation(
    "A scheme lists the survivors that are withdrawn, at random, after each failure; 0*9 is nine "
    "zeros. Withdrawing early lets the rest run to late ages, which fixes the shape but takes "
    "long. Withdrawing late keeps many units at risk of early failure. C1 to C4 are those of "
    "Rettiganti (2005). Each scheme's information and duration are exact for its number of units."
)


def section(found: SchemeRanking, clock: PlanClock, seed: int | None = None) -> Section:
    """With a `seed`, the best and the named schemes are also checked by simulation."""
    best, aim, plans = found.best, found.aim, [found.best, *found.named]
    written = [shorthand(expand(each.plan.scheme)) for each in plans]
    table = rated.plans_table("Schemes compared", plans, {"Scheme": written}, aim, clock)
    meanings = " ".join(f"{name} withdraws {meaning}." for name, meaning in SCHEMES.items())
    axes = clock.titled("Expected duration"), rated.factor_axis(aim)
    result = Section(
        findings=[
            f"Withdraw {_when(found.scheme)}, to know {rated.aim_text(aim, clock)} within a "
            f"factor of {charts.factor_text(best.factor)}.",
            f"{_among(found, clock)} {_against_type_2(found, clock)}",
        ],
        warnings=list(found.warnings),
        charts=[
            Chart(
                "Precision against duration",
                lambda: charts.schemes(found, *axes),
                "Lower is more precise. No scheme that was rated is both quicker and more precise "
                "than one on the line.",
            )
        ],
        tables=[Table(table.title, table.frame, meanings), _leaders(found, *axes)],
        explanations=[WITHDRAWING, rated.INFORMATION],
        results=rated.results_of(best),
    )
    if seed is not None:
        rated.add_check(result, aim, plans, clock, seed)
    return result


def _when(scheme: list[int]) -> str:
    after = np.flatnonzero(scheme)
    if not len(after):
        return "none, as all the units run until they fail"
    if len(after) > SPELLED_OUT:
        return f"{shorthand(np.array(scheme))} after the failures"
    parts = listed(f"{scheme[each]:,} after failure {each + 1:,}" for each in after)
    return f"{parts} of {len(scheme):,}"


def _among(found: SchemeRanking, clock: PlanClock) -> str:
    units = counted(found.best.plan.units, "unit")
    within = f" that should end within {clock.time(found.longest)}" if found.longest else ""
    if found.exhaustive:
        return f"For {units}, that is the best of {counted(found.allowed, 'scheme')}{within}."
    possible = f"{found.possible:,}" if found.possible < 10**12 else "over a trillion"
    return (
        f"For {units}, that is the best{within} in a search that rated {len(found.schemes):,} "
        f"schemes of {possible}."
    )


def _against_type_2(found: SchemeRanking, clock: PlanClock) -> str:
    best, plain = found.best, next(each for each in found.named if each.name == "C4")
    takes = f"It takes {_lasting(best.duration, clock)}"
    if best.plan.scheme == plain.plan.scheme:
        return f"{takes}, and is a plain Type II test."
    return (
        f"{takes}, against {_lasting(plain.duration, clock)} for a plain Type II test (C4), and "
        f"has {percent(1 - best.variance / plain.variance, 2)} less variance."
    )


def _lasting(duration: float, clock: PlanClock) -> str:
    return (
        f"about {clock.time(duration)}" if np.isfinite(duration) else "a time with no finite mean"
    )


def _leaders(found: SchemeRanking, duration: str, factor: str) -> Table:
    shown = slice(min(TABLED, found.allowed))
    frame = pd.DataFrame(
        {
            "Scheme": [shorthand(each) for each in found.schemes[shown]],
            factor: found.aim.factor(found.variances[shown]),
            "Variance": found.variances[shown],
            duration: found.durations[shown],
        }
    )
    return Table("The best schemes", frame, "0*9 stands for nine zeros.")
