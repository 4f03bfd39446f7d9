"""Comparing the groups of a sample."""

import numpy as np

from .errors import AnalysisError
from .limits import MAX_GROUPS, require_at_most
from .nonparametric.product_limit import RiskTable, at_risk, intervals_are_disjoint
from .sample import Sample
from .significance import ChiSquareTest

TIMES_AT_ONCE = 100_000


def split_groups(sample: Sample) -> dict[str, Sample]:
    """The groups that hold any unit, by name."""
    present = np.unique(sample.group)
    if len(present) < 2:
        raise AnalysisError(
            "There are no groups to compare. On the Data page, give a column the role 'group', "
            "and leave all its groups in."
        )
    require_at_most(len(present), MAX_GROUPS, "groups", "Combine them into fewer in the file.")
    return {sample.groups[index]: sample.only_group(sample.groups[index]) for index in present}


def log_rank(sample: Sample) -> ChiSquareTest:
    """With the hypergeometric variance, so ties, counts and late entry are allowed for."""
    groups = split_groups(sample)
    if not intervals_are_disjoint(sample):
        raise AnalysisError("The log-rank test does not apply, as the failures' intervals overlap.")
    table = RiskTable.of(sample)
    excess = np.array([float(each.failures) for each in groups.values()])
    variance = np.zeros((len(groups), len(groups)))
    for first in range(0, len(table.time), TIMES_AT_ONCE):
        part = slice(first, first + TIMES_AT_ONCE)
        failed, total = table.failed[part], table.at_risk[part]
        shares = np.array([at_risk(each, table.time[part]) for each in groups.values()]) / total
        weights = failed * (total - failed) / np.maximum(total - 1, 1)
        excess -= shares @ failed
        variance += np.diag(shares @ weights) - (shares * weights) @ shares.T
    sizes, directions = np.linalg.eigh(variance)
    informative = sizes > 1e-9 * max(sizes.max(), 1)
    if not informative.any():
        raise AnalysisError("The log-rank test needs a failure while two groups are being watched.")
    statistic = ((excess @ directions[:, informative]) ** 2 / sizes[informative]).sum()
    return ChiSquareTest(float(statistic), int(informative.sum()))
