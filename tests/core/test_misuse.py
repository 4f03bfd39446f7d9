import numpy as np
import pytest

import core
from tests.core.stress.ovens import HEAT, oven_test


def pumps(**options):
    return core.fit(core.example_sample("pumps"), "weibull", **options)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: core.fit([1, 2, 3]), "must be a Sample, and not a list"),
        (lambda: core.forecast_failures(pumps()), "has its own as .sample"),
        (lambda: core.removal_gains(pumps(causes="separate"), []), "at least one quantity"),
        (lambda: core.Sample.from_times([1, 2, 3], [1, 0]), "same length"),
        (lambda: core.Sample.from_times(np.array([1, 2], "m8[D]")), "not as dates or durations"),
        (
            lambda: core.plan_precision(core.fit(oven_test(), "weibull", stresses=HEAT), 1.5),
            "this fit has stresses",
        ),
    ],
)
def test_a_wrong_argument_is_named_with_the_way_out(call, message):
    with pytest.raises(core.AnalysisError, match=message):
        call()
