"""When to inspect."""

from __future__ import annotations

from core.designs.schemes import expand
from core.phrases import counted, listed, number, percent
from core.planning.inspections import KEPT_OVERALL, SAFE_UNITS, InspectionChoice
from ui.results.section import Chart, Explanation, Section
from ui.topics.plan import charts
from ui.topics.plan.findings import rated
from ui.topics.plan.findings.rated import PlanClock

SPELLED_OUT = 6
SPACING = Explanation(
    "An inspection tells only how many failed since the last one. Too short a spacing ends the "
    "test with few failures, and too long a one finds them all at once. Gadhvi and Bhimani "
    "withdraw some survivors each time; Guo inspects at equal steps, or each unit once. So that "
    f"the model can be fitted, a plan keeps {percent(KEPT_OVERALL)} of the information on all the "
    f"parameters and, where a fit could fail, expects {SAFE_UNITS:g} units to fail before the last "
    "span and as many to outlast it. Times that nearly coincide can be merged."
)


def section(found: InspectionChoice, clock: PlanClock, seed: int | None = None) -> Section:
    """With a `seed`, the plans are also checked by simulation."""
    best, aim, factor = found.best, found.aim, charts.factor_text
    times = {
        clock.titled("Times"): [
            "; ".join(number(time, 5) for time in expand(each.plan.times)) for each in found.named
        ]
    }
    axes = clock.titled("Time of the last inspection"), rated.factor_axis(aim)
    result = Section(
        findings=[
            f"Inspect {_when(found, clock)}, to know {rated.aim_text(aim, clock)} within a factor "
            f"of {factor(best.factor)}.",
            f"{_design(found)} Exact failure times would give {factor(found.exact_factor)}, and "
            f"the best equal spacing, every {clock.time(found.spacing, 4)}, gives "
            f"{factor(found.equal.factor)}.{_sooner(found, clock)}",
        ],
        warnings=list(found.warnings),
        charts=[
            Chart("Precision by spacing", lambda: charts.spacing(found, *axes), "Lower is better."),
            Chart("The inspections", lambda: charts.schedule(found, clock.titled("Time"))),
        ],
        tables=[rated.plans_table("Schedules compared", found.named, times, aim, clock)],
        explanations=[SPACING, rated.INFORMATION],
        results=rated.results_of(best) | {"spacing": found.spacing},
    )
    if seed is not None:
        rated.add_check(result, aim, found.named, clock, seed)
    return result


def _when(found: InspectionChoice, clock: PlanClock) -> str:
    *earlier, last = found.times
    if len(earlier) >= SPELLED_OUT:
        return f"{len(found.times)} times, from {number(earlier[0])} to {clock.time(last, 4)}"
    # Commas may group thousands, and so cannot also part the times.
    parting = "; " if max(earlier, default=0) >= 1000 else ", "
    return f"at {listed(filter(None, [parting.join(map(number, earlier)), clock.time(last, 4)]))}"


def _sooner(found: InspectionChoice, clock: PlanClock) -> str:
    if not (short := found.short):
        return ""
    return (
        f" A test that ends at {clock.time(short.duration, 4)}, in equal steps, still gives "
        f"{charts.factor_text(short.factor)}."
    )


def _design(found: InspectionChoice) -> str:
    plan = found.best.plan
    units, leaving = counted(plan.units, "unit"), float(plan.withdrawals or 0)
    if plan.design == "one-inspection":
        return f"The {units} are shared out evenly among the times, and each is looked at once."
    if not leaving:
        return f"That is for {units}, with none withdrawn."
    who = percent(leaving) if plan.design == "inspection-fractions" else f"{leaving:,.0f}"
    return f"That is for {units}, with {who} of the survivors withdrawn at each inspection."
