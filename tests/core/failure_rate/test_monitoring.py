"""The monitor against its definition, summed term by term."""

import numpy as np
import pytest
from scipy import stats
from scipy.special import expit, logit

from core import Sample, life_table, monitor
from core.failure_rate.monitoring import SHIFTS


def slow_evidence(failed, at_risk, target, side):
    total = 1 / (len(failed) + 1)  # no shift has begun
    for start in range(1, len(failed) + 1):
        since = failed[start - 1 :], at_risk[start - 1 :]
        for rate in expit(logit(target) + side * SHIFTS):
            ratio = np.prod(stats.binom.pmf(*since, rate) / stats.binom.pmf(*since, target))
            total += ratio / (start * (start + 1) * len(SHIFTS))
    return total


@pytest.mark.parametrize(("target", "side"), [(0.03, 1), (0.072, -1)])
def test_the_alarm_comes_when_the_evidence_first_reaches_40(target, side):
    failed = [10, 9, 10, 9, 8, 8, 8, 7, 7, 7, 6, 6, 6]
    times, status = [*range(1, 14), 13], [1] * 13 + [0]
    table = life_table(Sample.from_times(times, status, count=[*failed, 99]))
    watch = getattr(monitor(table, target), "above" if side > 0 else "below")
    evidence = np.array(
        [slow_evidence(failed[:k], table.at_risk[:k], target, side) for k in range(1, 14)]
    )
    assert np.exp(watch.log_evidence) == pytest.approx(evidence)
    assert np.argmax(evidence >= 20) < watch.alarm == np.argmax(evidence >= 40)
