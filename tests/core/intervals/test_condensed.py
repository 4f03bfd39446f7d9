"""Whatever uses condensed rows gives what the units' own rows give."""

import numpy as np
import pytest

from core import Sample, batch, confidence_limits, fit
from core.confidence import Confidence
from core.intervals.inference import Inference
from core.intervals.methods import METHODS
from core.quantities import standard_names


def lives(units, kind):
    rng = np.random.default_rng(units)
    times = 100 * rng.exponential(size=units)
    if kind == "whole":
        return Sample.from_times(np.ceil(1e5 * times))
    if kind == "late":
        return Sample.from_times(2 * times, rng.random(units) < 0.99, entry=times)
    return Sample.from_times(times, cause=rng.choice(["a", "b"], units))


@pytest.mark.parametrize(
    ("kind", "model", "causes", "applying"),
    [
        ("plain", "exponential", "pooled", 11),
        ("plain", "exponential-2p", "pooled", 8),
        ("plain", "weibull", "common-shape", 9),
        ("plain", "lognormal", "separate", 8),
        ("late", "exponential", "pooled", 10),
        ("whole", "geometric", "pooled", 8),
    ],
)
@pytest.mark.thorough
def test_every_method_is_the_same_on_both_sides_of_the_threshold(
    kind, model, causes, applying, monkeypatch
):
    fits = [fit(lives(6300, kind), model, causes=causes)]
    monkeypatch.setattr(batch, "CONDENSE_ABOVE", 10**6)
    fits.append(fit(lives(6300, kind), model, causes=causes))
    assert fits[0].batch.width < fits[1].batch.width or model == "exponential-2p"
    names, compared = standard_names(fits[0].model, ["10"], ["50"])[:6], 0
    inferences = [Inference(each, names, replicates=39) for each in fits]
    for method in METHODS:
        try:
            results = [each.intervals(method, Confidence()) for each in inferences]
        except ValueError as refusal:
            assert "do not apply" in str(refusal)
            continue
        ends = [[(e.lower, e.upper) for e in each.estimates.values()] for each in results]
        np.testing.assert_allclose(*ends, rtol=1e-5, err_msg=method)
        compared += 1
    assert compared == applying


@pytest.mark.parametrize("units", [5900, 6100])
def test_resampled_failures_scatter_about_the_mean_by_its_standard_error(units):
    sample = lives(units, "plain")
    found = confidence_limits(fit(sample, "exponential"), ["scale"], method="resampled-failures")
    mean, error = sample.lower.mean(), sample.lower.std() / np.sqrt(units)
    ends = [found["scale"].lower, found["scale"].upper]
    assert ends == pytest.approx([mean - 1.96 * error, mean + 1.96 * error], abs=0.2 * error)
