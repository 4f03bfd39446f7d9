"""How release 0.1.0 chose, and what it got wrong, for the version 1 projects that it saved.

Those files hold only "auto" and "recommended". A rule that is not given here is still today's;
before changing one of those, freeze it here. The saved fixtures fail otherwise.
"""

from functools import partial

import numpy as np

from ..arrays import quietly
from ..defaults import Rules
from ..intervals.evidence import Confidence, Evidence, Method
from ..intervals.exponential import RESAMPLED_FAILURES
from ..intervals.methods import QUICK_PROFILE, limits_by, recommend_unadjusted
from ..intervals.pivotal import PIVOTAL, pivotal_limits
from ..intervals.profile import PROFILE, profile_points
from ..quantities import natural, rounded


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


RELEASE_1 = Rules(method=partial(recommend_unadjusted, budget=QUICK_PROFILE), misstated=_misstated)
