"""How release 0.1.0 chose, and what it got wrong, for the version 1 projects that it saved.

Those files hold only "auto" and "recommended". A rule that is not given here is still today's;
before changing one of those, freeze it here. The saved fixtures fail otherwise.
"""

import re
from dataclasses import replace
from functools import partial

import numpy as np

from ..arrays import quietly
from ..automatic.fits import automatic_model
from ..defaults import CHI_SQUARE, Rules
from ..intervals.evidence import Confidence, Evidence, Method
from ..intervals.exponential import RESAMPLED_FAILURES
from ..intervals.methods import QUICK_PROFILE, limits_by, recommend_unadjusted
from ..intervals.pivotal import PIVOTAL, pivotal_limits
from ..intervals.profile import PROFILE, profile_points
from ..phrases import quoted
from ..quantities import natural, rounded
from ..reading import Reading
from ..reading.columns import Column
from ..reading.options import Role
from ..reading.role_book import ROLE_LABELS
from ..reading.vocabulary import MAY_COUNT_FAILURES, USUAL_RUNNING, bare, role_named, words
from .record import Record

# Besides a role's usual names, the words for which release 0.1.0 gave it.
HEADER_HINTS: dict[Role, str] = {
    "status": r"\b(status|state|censored|censor|censoring|suspended)\b",
    "cause": r"\b(cause|mode|fault|defect)\b",
    "count": r"\b(count|qty|quantity)\b",
}


@quietly
def _misstated(evidence: Evidence, method: Method, confidence: Confidence) -> list[str]:
    """Left profile limits unverified and thresholds unbounded, and resampled condensed rows."""
    quantities = evidence.quantities
    if evidence.model.richer:  # it had none of those
        return []
    if method is RESAMPLED_FAILURES and len(evidence.likelihood_rows.exact) != len(
        evidence.batch.exact
    ):
        return [each.name for each in quantities]
    if method is PROFILE and evidence.model.regular:
        then = natural(profile_points(evidence, confidence.deviates, verify=False), quantities)
    elif method is PIVOTAL and not evidence.model.regular:
        then = pivotal_limits(evidence, confidence, bounded=False)
    else:
        return []
    now = limits_by(method, evidence, confidence)
    same = np.isclose(rounded(then, quantities), now, rtol=1e-3, atol=0) | np.isnan(now)
    return [
        each.name for each, kept in zip(quantities, same[0].all(axis=0), strict=True) if not kept
    ]


RELEASE_1 = Rules(
    model=automatic_model,
    method=partial(recommend_unadjusted, budget=QUICK_PROFILE),
    misstated=_misstated,
    verdict=CHI_SQUARE,
)


def with_old_verdicts(record: Record) -> Record:
    """A version 2 file with no key for verdicts was saved while chi-square tests gave them."""
    if "verdict" in record.resolved.model_fields_set:
        return record
    shown = {
        "groups": bool(record.results.get("groups")),
        "shapes": record.settings.get("fit", {}).get("causes", "pooled") != "pooled",
    }
    verdict = {case: CHI_SQUARE for case in shown if shown[case]}
    return replace(record, resolved=record.resolved.model_copy(update={"verdict": verdict}))


def beyond_release_1(reading: Reading) -> list[str]:
    """What was read by a rule, or from a name, that the first release did not know."""
    table = reading.understood.table
    assert table is not None
    return reading.understood.notes.newer + [
        f"{quoted(name)} is now: {ROLE_LABELS[role]}."
        for name, role in reading.columns.items()
        if name not in reading.options.columns and not _as_in_release_1(table.columns[name], role)
    ]


def _as_in_release_1(column: Column, role: Role) -> bool:
    hinted = (each for each, hint in HEADER_HINTS.items() if re.search(hint, words(column.name)))
    named_for = role_named(column.name) or next(hinted, None)
    match role:
        case "ignore":
            return not column.glance or named_for not in ("count", "entry", "removed", "failures")
        case "status":
            plain = column.few_codes & USUAL_RUNNING or column.few_codes <= {"f", "s", "c"}
            return named_for == "status" or bool(plain and column.holds_states)
        case "failures":
            known = named_for == role or bare(column.name) in MAY_COUNT_FAILURES
            return known or not column.hints("failed")
        case "lower" | "upper":
            return named_for in ("lower", "upper", "time")
        case "removed":
            return named_for in ("removed", "status")
        case "time" | "group" | "start" | "end" | "last-seen" | "running-time":
            return True  # any other way to these leaves a note of its own
    return named_for == role
