"""The two methods for exponential lives that Fauzy et al. compare."""

from __future__ import annotations

import numpy as np
from scipy.special import gammaincinv

from ..arrays import Floats
from ..designs.replication import ROWS_AT_ONCE
from ..distributions.exponential import Exponential, ShiftedExponential
from ..models.pooled import Pooled, time_on_test
from ..models.threshold import Threshold, at_risk_at
from ..quantities import linked, natural
from ..watching import in_steps
from .bootstrap import too_large_to_resample
from .evidence import Confidence, Evidence, Method, order_statistics

EXPONENTIALS = (Exponential, ShiftedExponential)


def _needs_exact_exponential(evidence: Evidence) -> str | None:
    model = evidence.model
    if not isinstance(model, Pooled) or not isinstance(model.distribution, EXPONENTIALS):
        return "it is for the one- and two-parameter exponential with causes pooled"
    if len(evidence.batch.interval):
        return "it needs exact failure times"
    if isinstance(model, Threshold) and len(evidence.batch.entered):
        return "with a threshold, it needs every unit to be watched from new"
    if isinstance(model, Threshold) and evidence.batch.failures().max() < 2:
        return "it needs at least two failures"
    return None


def _chi_square(evidence: Evidence, confidence: Confidence) -> Floats:
    batch, failures = evidence.batch, evidence.batch.failures()
    shifted = isinstance(evidence.model, Threshold)
    threshold = evidence.estimates.theta[:, 0] if shifted else np.zeros(batch.replicates)
    exposure, halved_df = time_on_test(batch, threshold), failures - shifted
    # A test stopped by the clock might have been about to see one more failure.
    extra = not (evidence.design.failure_censored or shifted)
    log_scales = [
        np.log(exposure / gammaincinv(halved_df + extra, 1 - confidence.tail)),
        np.log(exposure / gammaincinv(halved_df, confidence.tail)),
    ]
    corners = [log_scale[:, None] for log_scale in log_scales]
    if shifted:  # the F quantile with 2 and 2r − 2 degrees of freedom has a closed form
        reach = np.expm1(-np.log1p(-confidence.level) / halved_df) / at_risk_at(batch, threshold)
        ends = (threshold - exposure * reach, threshold)
        corners = [np.stack([end, log_scale], axis=-1) for end in ends for log_scale in log_scales]
    values = linked(evidence.model, np.array(corners), evidence.quantities)
    return natural(np.stack([values.min(axis=0), values.max(axis=0)], axis=1), evidence.quantities)


def resampled_values(evidence: Evidence, sample: int) -> Floats:
    """The linked quantities of each resample; NaN for one that has no estimate."""

    def resample() -> Floats:
        rows, rng = evidence.batch.exact.take(np.array([sample])), evidence.rng("failures", sample)
        times = np.repeat(rows.time[0], np.broadcast_to(rows.count, rows.time.shape)[0].astype(int))
        units, failures, parts = evidence.design.units, len(times), []
        at_once = max(ROWS_AT_ONCE // failures, 1)
        for first in in_steps("Resampling the failures", range(0, evidence.replicates, at_once)):
            drawn = rng.choice(times, (min(at_once, evidence.replicates - first), failures))
            threshold = drawn.min(axis=1) * isinstance(evidence.model, Threshold)
            past = drawn - threshold[:, None]
            scale = (past.sum(axis=1) + (units - failures) * past.max(axis=1)) / failures
            parts.append(np.stack([threshold, np.log(scale)], axis=-1))
        theta = np.concatenate(parts)[:, -len(evidence.model.parameters) :]
        values = linked(evidence.model, theta, evidence.quantities)
        return np.where(np.isfinite(theta[:, -1:]), values, np.nan)

    return evidence.keep(("resampled", sample), resample)


def _resampled(evidence: Evidence, confidence: Confidence) -> Floats:
    limits = evidence.each(
        lambda sample: order_statistics(
            resampled_values(evidence, sample), confidence.probabilities
        )
    )
    return natural(limits, evidence.quantities)


def _needs_type_2(evidence: Evidence) -> str | None:
    if objection := _needs_exact_exponential(evidence):
        return objection
    if evidence.design.name not in ("complete", "type-2"):
        return "it is defined for complete and Type II samples only"
    return too_large_to_resample(evidence)


def _resampling_notes(evidence: Evidence) -> list[str]:
    lost = np.isnan(resampled_values(evidence, 0)[:, 0]).sum()
    return [
        f"The failures were resampled {evidence.replicates:,} times (seed {evidence.seed}). "
        f"Left out for having no estimate: {lost:,}."
    ]


CHI_SQUARE = Method(
    "chi-square",
    "Chi-square",
    "The traditional limits: twice the time on test over chi-square quantiles. With a threshold, "
    "other quantities take the worst corners of both parameters' limits, so they cover too often.",
    _chi_square,
    _needs_exact_exponential,
)
RESAMPLED_FAILURES = Method(
    "resampled-failures",
    "Resampled failures",
    "Percentile limits from resampling the failure times alone (Fauzy et al.). They are short "
    "because they miss, most of all under censoring.",
    _resampled,
    _needs_type_2,
    random=True,
    notes=_resampling_notes,
    draws=resampled_values,
    fault="Resampled failures give limits that are too short. Use them for teaching only.",
)
