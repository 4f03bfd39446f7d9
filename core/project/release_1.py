"""How release 0.1.0 chose, and what it got wrong, for the version 1 projects that it saved.

Those files hold only "auto" and "recommended". A rule that is not given here is still today's;
before changing one of those, freeze it here. The saved fixtures fail otherwise.
"""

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
from ..quantities import natural, rounded
from .record import Record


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
