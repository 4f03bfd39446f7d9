"""Guo's estimators of the mean of inspected exponential lives."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..errors import AnalysisError
from ..sample import Sample


@dataclass(frozen=True)
class MeanEstimate:
    estimator: str
    mean: float
    assumes: str


def guo_estimates(sample: Sample, inspection_scale: float | None = None) -> list[MeanEstimate]:
    """Those that apply: to failures found at evenly spaced inspections, or at one for each unit.

    `inspection_scale` is θ₀, the mean of an exponential inspection time or the end of a uniform
    one. If it is not known, it is matched to the mean inspection time.
    """
    if inspection_scale is not None and not 0 < inspection_scale < np.inf:
        raise AnalysisError("Give an inspection scale above 0, or none to match it to the data.")
    if sample.has_entry or sample.exact.any() or not sample.failures or not sample.lower.any():
        return []
    return [*_evenly_inspected(sample), *_inspected_once(sample, inspection_scale)]


def _evenly_inspected(sample: Sample) -> list[MeanEstimate]:
    widths = (sample.upper - sample.lower)[sample.failed]
    if not np.allclose(widths, widths[0], atol=0):
        return []
    periods_survived = sample.count @ sample.lower / widths[0]
    mean = float(widths[0] / np.log1p(sample.failures / periods_survived))
    return [MeanEstimate("Closed form", mean, f"inspections every {widths[0]:g}")]


def _inspected_once(sample: Sample, scale: float | None) -> list[MeanEstimate]:
    if sample.lower[sample.failed].any():
        return []
    from scipy.optimize import brentq

    seen = np.where(sample.failed, sample.upper, sample.lower)
    typical, failed = float(sample.count @ seen) / sample.units, sample.failures / sample.units
    mean, end = scale or typical, scale or 2 * typical
    # With x = θ₀/θ, the chance to be found working is (1 − exp(−x))/x.
    x = brentq(lambda x: 1 + np.expm1(-x) / x - failed, failed, 2 / (1 - failed), rtol=1e-13)
    return [
        MeanEstimate(
            "Moments, exponential inspection times",
            mean * (1 - failed) / failed,
            f"inspection times with mean {mean:.6g}",
        ),
        MeanEstimate(
            "Moments, uniform inspection times", end / x, f"inspection times from 0 to {end:.6g}"
        ),
    ]
