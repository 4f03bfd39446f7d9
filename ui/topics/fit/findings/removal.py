"""What if we removed a cause?"""

import math
from collections.abc import Sequence

import pandas as pd

from core.intervals import Intervals
from core.models import Fit
from core.models.common_shock import COMMON_SHOCK, CommonShock
from core.phrases import number, percent, quoted
from core.quantities import quantity
from core.quantities.kinds import BLife
from core.removal import Gain, Removal, removal_from
from ui.results import wording
from ui.results.dataset import Dataset
from ui.results.formatting import typed
from ui.results.section import Explanation, Remedy, Section, Table
from ui.topics.fit.findings.curves import LimitsOf

TITLE, AT_BEST = "What if we removed this cause?", "At best, under any dependence"
BOUNDS = Explanation(
    "The data show when the first cause strikes, and never when the next would have. At worst, "
    "another cause would have struck just after, and nothing is gained. At best, a unit that "
    "failed from the removed cause alone would never have failed. These are Peterson's bounds, "
    "with F the incidence of that cause alone. No amount of data narrows them.",
    r"S(t) \le S_{\text{without } j}(t) \le S(t) + F_j(t)",
)
SHOCK = Explanation(
    "A common shock is one more life in the race, which sets off several causes at once (Marshall "
    "and Olkin's model, proposed by Rettiganti as a next step). Removing a cause takes away its "
    "own life only: the shock still ends the unit through the other causes.",
    r"T_j = \min(X_j, Z), \qquad S(t) = S_Z(t) \prod_j S_j(t)",
)


def removal_for(
    fit: Fit, found: Intervals, b_lives: Sequence[str], times: Sequence[str]
) -> Removal:
    """For the first B-life and the first time, or with none, about halfway through the data."""
    halfway = typed(max(float(f"{fit.sample.last_time / 2:.1g}"), fit.model.discrete))
    names = f"B{b_lives[0]}", f"survival({(times or [halfway])[0]})"
    return removal_from(fit, names, misfit=bool(found.goodness and found.goodness.rejected))


def add_removal(
    section: Section, dataset: Dataset, fit: Fit, removal: Removal, limits_of: LimitsOf
) -> None:
    found = limits_of([_case(each) for each in removal.gains])
    section.findings[-1] = " ".join(
        [section.findings[-1], *removal_sentences(dataset, fit, removal)]
    )
    section.tables += removal_tables(dataset, fit, removal, found)
    section.explanations.append(BOUNDS)
    if removal.shock or isinstance(fit.model, CommonShock):
        section.explanations.append(SHOCK)
    if removal.shock and not section.remedy:
        values = {"causes": COMMON_SHOCK, "model": removal.shock.model.distributions[0].name}
        section.remedy = Remedy("Fit a common shock instead", "fit", values)


def removal_sentences(dataset: Dataset, fit: Fit, removal: Removal) -> list[str]:
    said, gain = [], removal.largest
    if removal.refuted:
        so = "" if removal.shock else ", so this model cannot say what removing one would gain"
        said.append(f"But the causes do not act alone ({removal.independence.evidence}){so}.")
    if removal.misfit and not removal.observed:
        said.append("As the model does not fit, it cannot say what removing a cause would gain.")
    if gain is None:
        return said
    asked, values = quantity(fit.model, gain.quantity), (gain.now, gain.without, gain.at_best)
    if isinstance(asked, BLife):
        what, now = f"the {gain.quantity} life", number(gain.now, 3)
        without, best = (dataset.time(value) for value in values[1:])
    else:
        what = f"the reliability at {dataset.time(asked.at, 8)}"
        now, without, best = map(percent, values)
    change = f"emoving {quoted(gain.cause)} would take {what} from {now} to {without}"
    if removal.refuted or isinstance(fit.model, CommonShock):
        said.append(f"With a common shock, r{change}.")
    else:
        start = "By the nonparametric curves, r" if removal.misfit else "R"
        said.append(f"{start}{change}, if the causes act independently.")
    if gain.extrapolated:
        end = dataset.time(fit.sample.last_time)
        said.append(f"The data end at {end}, so that rests on the model's tail.")
    lead = "Under any dependence,"
    if removal.independence.verdict == "untestable" and not isinstance(fit.model, CommonShock):
        lead = "These data cannot test independence. Under any dependence,"
    upper = "upwards, with no bound" if math.isinf(gain.at_best) else f"to {best}"
    return [*said, f"{lead} it could be anywhere from {now} {upper}."]


def removal_tables(
    dataset: Dataset, fit: Fit, removal: Removal, found: Intervals | None = None
) -> list[Table]:
    """`found` has the limits of the fit's own gains."""
    bounds = (
        "Whatever the dependence, the value lies between 'Now' and the best case, which are "
        "themselves estimates, from the incidences up to the end of the data."
    )
    frame, verdict = _frame(dataset, fit, removal.gains, found), removal.independence
    shocked = f"The shock is taken to go on as before, as are the other causes. {bounds}"
    if removal.observed:
        frame = _frame(dataset, fit, removal.observed, None)
        bounds += " As the model does not fit, all are read from the nonparametric curves."
    elif removal.misfit:
        caption = "The model does not fit, so do not rely on these figures."
        return [Table(TITLE, frame.drop(columns=AT_BEST), caption, folded=True)]
    if isinstance(fit.model, CommonShock):
        return [Table(TITLE, frame, shocked)]
    rests = "This rests on independence: the other causes are taken to go on as before."
    if not removal.refuted:
        tested = "These data cannot test that."
        if verdict.verdict == "not rejected":
            tested = f"The ties do not reject that ({verdict.evidence}), nor can they prove it."
        return [Table(TITLE, frame, f"{rests} {tested} {bounds}")]
    caption = f"{rests} The data reject that ({verdict.evidence}), so do not rely on these figures."
    tables = [Table(TITLE, frame.drop(columns=AT_BEST), caption, folded=True)]
    if removal.shock:
        frame = _frame(dataset, removal.shock, removal.with_shock, None)
        caption = f"{removal.shock.model.label}; fit it for limits. {shocked}"
        tables.insert(
            0, Table("What if we removed this cause, with a common shock?", frame, caption)
        )
    return tables


def _case(gain: Gain) -> str:
    return f"{gain.quantity} without {gain.cause}"


def _frame(
    dataset: Dataset, fit: Fit, gains: Sequence[Gain], found: Intervals | None
) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "Cause removed": each.cause,
            "Quantity": wording.label(dataset, fit.model, each.quantity),
            "Now": each.now,
            "Gain": each.without - each.now,
            "Without it": each.without,
        }
        | (wording.limit_columns(found, _case(each)) if found else {})
        | {AT_BEST: each.at_best}
        for each in gains
    )
