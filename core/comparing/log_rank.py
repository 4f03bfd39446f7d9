"""The log-rank test, referred to chi-square."""

import numpy as np

from ..errors import AnalysisError
from ..nonparametric.product_limit import RiskTable, at_risk, intervals_are_disjoint
from ..sample import Sample
from ..significance import ChiSquareTest
from .sameness import split_groups

TIMES_AT_ONCE = 100_000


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
