"""What the test of fit found, in the words that every route uses."""

from __future__ import annotations

from dataclasses import dataclass

from ..designs import Design
from ..memo import remembered
from ..models import Fit
from ..models.accelerated import Accelerated
from ..models.comparison import CLEARLY_BETTER
from ..models.rank_regression import likelihood_fit
from ..phrases import counted, number, p_text, percent, quoted
from ..streams import DEFAULT_SEED
from .alternatives import Alternative, alternative_to
from .departure import Departure, Pattern
from .verdict import Goodness, assess_fit

# Failures under which a pass shows little, and under which it rules out only large departures.
FEW_FAILURES, SOME_FAILURES = 20, 100
MEANINGS: dict[Pattern, str] = {
    "two kinds": "two kinds of failure: some weak units, or early defects and then wear-out",
    "levels off": "that only some of the units can fail in this way",
    "late start": "a threshold: an age before which nothing fails",
    "trend": "that the failure rate changes with age",
    "tail": "that the lives follow a distribution of another shape",
    "shares": "that a cause ages otherwise than the model allows",
    "rounding": "times rounded too coarsely to be taken as exact: give them as intervals or cycles",
}
# Where one of these fits, it says more of the reason than the shape of the departure does.
EXPLAINED_BY: dict[str, Pattern] = {
    "weibull-mixture": "two kinds",
    "weibull-limited": "levels off",
    "weibull-3p": "late start",
    "exponential-2p": "late start",
}


@dataclass(frozen=True)
class Diagnosis(Goodness):
    """`summary` is the verdict in words. For a rejected model it says where that departs, what
    this usually means, and which `alternative` fits."""

    summary: str = ""
    alternative: Alternative | None = None


def diagnose(
    fit: Fit,
    design: Design | None = None,
    *,
    seed: int = DEFAULT_SEED,
    replicates: int | None = None,
) -> Diagnosis:
    fit = likelihood_fit(fit)
    goodness = assess_fit(fit, design, seed=seed, replicates=replicates)
    if not (goodness.rejected and (found := goodness.departure)):
        return Diagnosis(**vars(goodness), summary=_remark(fit, goodness))
    key = ("alternative", fit.model.identity, found.pattern, seed)
    other = remembered(fit.sample, key, lambda: alternative_to(fit, found, seed))
    p_value = p_text(goodness.p_value, goodness.replicates)
    summary = (
        f"{fit.model.label} does not fit these data ({p_value}), so its estimates and "
        f"limits may be far off. {_where(fit, found)} That usually means "
        f"{MEANINGS[_reason(found, other)]}. {_way_out(fit, other)}"
    )
    return Diagnosis(**vars(goodness), summary=summary, alternative=other)


def _remark(fit: Fit, goodness: Goodness) -> str:
    """For a model that is not rejected: how much that shows."""
    failures = fit.sample.failures
    if goodness.verdict == "untested":
        return f"The fit cannot be tested. {goodness.obstacle}"
    p_value = p_text(goodness.p_value, goodness.replicates)
    if found := goodness.departure:
        rounded = f" The times are rounded to {found.rounded_to:g}, which alone can do that."
        return (
            f"With {counted(failures, 'failure')}, the test of fit detects a departure "
            f"({p_value}) that is too small to matter for most purposes."
            f"{rounded * bool(found.rounded_to)} {_where(fit, found)} The limits do not allow for "
            "it."
        )
    text = f"The test of fit finds no departure ({p_value})"
    if failures < FEW_FAILURES:
        return f"{text}, but {failures} failures can show only a gross one."
    if failures < SOME_FAILURES:
        return f"{text}, though {failures} failures can miss a moderate one."
    return f"{text} within the ages seen."


def _where(fit: Fit, found: Departure) -> str:
    digits = next(
        (n for n in range(2, 7) if percent(found.observed, n) != percent(found.modelled, n)), 2
    )
    stressed = isinstance(fit.model, Accelerated)
    lead = "With every life carried to the use condition, by" if stressed else "By"
    among = f" of the units that reached age {number(found.since, 4)}" * bool(found.since)
    what = f"{among} had failed"
    if found.cause is not None:
        what = f" of the failures came from {quoted(found.cause)}"
    return (
        f"{lead} age {number(found.age, 4)}, {percent(found.observed, digits)}{what}, "
        f"where the model gives {percent(found.modelled, digits)}."
    )


def _reason(found: Departure, other: Alternative | None) -> Pattern:
    if other is None or found.pattern in ("shares", "rounding"):
        return found.pattern
    return EXPLAINED_BY.get(other.model, "trend" if found.pattern == "trend" else "tail")


def _way_out(fit: Fit, other: Alternative | None) -> str:
    sample, pooled = fit.sample, []
    if len(sample.groups) > 1:
        pooled.append("groups")
    if len(sample.causes) > 1 and not fit.model.causes:
        pooled.append("causes")
    apart = f" The {' and '.join(pooled)} are pooled: try them apart." * bool(pooled)
    if other is None and isinstance(fit.model, Accelerated):
        return f"No other model that takes stresses fits: look at each level alone.{apart}"
    if other is None:
        return f"No other model was found to fit, so go by the nonparametric curve.{apart}"
    if other.units:
        return f"{other.label} fits a random {other.units:,} of the units.{apart}"
    if other.lead is None or other.lead <= CLEARLY_BETTER:
        return f"{other.label} passes the same test.{apart}"
    return (
        f"{other.label} fits these data clearly better (AICc lower by {other.lead:,.1f}), and "
        f"passes the same test.{apart}"
    )
