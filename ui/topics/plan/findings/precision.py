"""The units that it takes to know a life within a factor."""

from __future__ import annotations

from core.designs.schemes import expand
from core.phrases import counted, number, percent
from core.planning.aims import RatedPlan
from core.planning.precision import Precision
from ui.results.section import Chart, Section
from ui.topics.plan import charts
from ui.topics.plan.findings import rated
from ui.topics.plan.findings.rated import PlanClock


def section(found: Precision, clock: PlanClock, seed: int | None = None) -> Section:
    """With a `seed`, the plan is also checked by simulation."""
    best, aim, sizes = found.best, found.aim, found.other_sizes()
    level, axis = percent(aim.confidence.level, 6), rated.factor_axis(aim)
    table = rated.plans_table("Other sizes", sizes, {}, aim, clock)
    table.frame.insert(1, "Units", [each.plan.units for each in sizes])
    result = Section(
        findings=[
            f"Test {counted(found.units, 'unit')} to know {rated.aim_text(aim, clock)} within a "
            f"factor of {found.factor:g}.",
            f"{_how(best, clock)} The {level} limits should then run from "
            f"{percent(1 - 1 / best.factor, 2)} below the estimate to "
            f"{percent(best.factor - 1, 2)} above it.",
        ],
        warnings=list(found.warnings),
        charts=[Chart("Precision by size", lambda: charts.by_units(found, sizes, axis))],
        tables=[table],
        explanations=[rated.INFORMATION],
        results=rated.results_of(best),
    )
    if seed is not None:
        rated.add_check(result, aim, [best], clock, seed)
    return result


def _how(best: RatedPlan, clock: PlanClock) -> str:
    plan, duration = best.plan, clock.time(best.duration)
    if plan.design == "type-2":
        return f"Stop when {plan.failures:,} have failed, after {duration} on average."
    failing = f"by when about {number(best.failures, 2)} should have failed"
    if plan.design == "type-1":
        return f"Run them for {duration}, {failing}."
    return f"Inspect them every {clock.time(expand(plan.times)[0])} up to {duration}, {failing}."
