"""What the plans for estimation share: their aim in words, their table, and their check."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import pandas as pd

from core.errors import AnalysisError
from core.models import Population
from core.phrases import number, percent, time_text
from core.planning import check_plan
from core.planning.aims import Aim, RatedPlan
from core.planning.check import PlanCheck, check_warnings
from core.quantities.kinds import ParameterValue
from core.watching import in_steps
from ui.results.section import Explanation, Section, Table
from ui.topics.plan.charts import factor_text

INFORMATION = Explanation(
    "The variance of the log of the estimate comes from the expected information I of the design "
    "under the planning values, with g the slopes of that log in the parameters. The limits then "
    "lie a factor above and below the estimate. For all p parameters, the variance is the p-th "
    "root of the determinant of their covariance. All this holds for many failures and a model "
    "that is known; about half of real tests come out less precise.",
    r"V = g^\top I^{-1} g, \qquad \text{factor} = \exp\left(z \sqrt{V}\right)",
)


@dataclass(frozen=True)
class PlanClock:
    """A plan may have no data to take its unit from."""

    unit: str

    def time(self, value: float, digits: int = 3) -> str:
        return time_text(value, self.unit, digits)

    def titled(self, title: str) -> str:
        return f"{title} ({self.unit})" if self.unit else title


def values_text(truth: Population) -> str:
    values = ", ".join(f"{name} {number(value, 3)}" for name, value in truth.parameters.items())
    return f"{truth.model.label} with {values}"


def aim_text(aim: Aim, clock: PlanClock) -> str:
    if aim.quantity is None:
        return "the parameters, on average,"
    title = aim.quantity.title(clock)
    as_it_is = isinstance(aim.quantity, ParameterValue) or title[1].isdigit()
    return f"the {title if as_it_is else title[0].lower() + title[1:]}"


def factor_axis(aim: Aim) -> str:
    return f"Factor of the {percent(aim.confidence.level, 6)} limits"


def plans_table(
    title: str, plans: Sequence[RatedPlan], column: dict[str, list[str]], aim: Aim, clock: PlanClock
) -> Table:
    """`column` says what sets the plans apart."""
    frame = pd.DataFrame(
        {"Plan": [each.name for each in plans]}
        | column
        | {
            factor_axis(aim): [each.factor for each in plans],
            "Variance": [each.variance for each in plans],
            clock.titled("Expected duration"): [each.duration for each in plans],
            "Expected failures": [each.failures for each in plans],
        }
    )
    return Table(title, frame)


def add_check(
    section: Section, aim: Aim, plans: Sequence[RatedPlan], clock: PlanClock, seed: int
) -> None:
    """The first plan is the one advised, and the only one whose limits are found."""
    check = partial(check_plan, aim.truth, aim=aim.name, level=aim.confidence.level, seed=seed)
    first = check(plans[0].plan)
    plans, others, checks = [plans[0]], plans[1:], [first]
    for each in in_steps("Simulating the other plans", others):
        try:
            checks.append(check(each.plan, limits=False))
            plans.append(each)
        except AnalysisError as error:
            section.notes.append(f"{each.name}: {error.problem}")
    frame = pd.DataFrame(
        {
            "Plan": plan.name,
            "Planned variance": plan.variance,
            "Simulated variance": check.variance,
            "Monte Carlo error": check.error,
            "No estimate %": 100 * check.no_estimate,
            "Tests": check.tests,
        }
        for plan, check in zip(plans, checks, strict=True)
    )
    caption = f"Seed {seed}. Tests with no estimate are counted, and then drawn again."
    section.tables.insert(0, Table("Check by simulation", frame, caption))
    section.findings.append(_check_sentence(plans[0], first, clock))
    section.warnings = [*check_warnings(plans, checks)]
    section.results |= {"simulated variance": first.variance}


def _check_sentence(plan: RatedPlan, check: PlanCheck, clock: PlanClock) -> str:
    text = (
        f"In {check.tests:,} simulated tests the variance was {number(check.variance, 3)}, "
        f"against {number(plan.variance, 3)} planned."
    )
    if not check.with_limits:
        return text
    return (
        f"{text} In {check.with_limits:,} more, the limits had a median factor of "
        f"{factor_text(check.factor)} and held the truth in {percent(check.coverage)}; the mean "
        f"duration was {clock.time(check.duration)}."
    )


def results_of(plan: RatedPlan) -> dict[str, float]:
    return {"units": plan.plan.units, "variance": plan.variance, "duration": plan.duration}
