"""Skovgaard's adjustment of the signed root r of the deviance: r* = r + ln(u/r)/r.

With a hat for the estimate and a tilde for the best fit that gives the quantity a set value,

    u = det[φ̂ − φ̃, ∂φ̃/∂λ] / det[∂φ̂/∂θ] × √(det Ĵ / det J̃),

where λ runs along the parameters that keep that value, J̃ is the observed information along them,
and φ(θ) is the covariance of the score at the estimate with the log-likelihood at θ. That
covariance is the slope of the expected log-likelihood in the true parameters, so it is a sum over
what a unit can do, weighted by how the expected number that do it moves with the truth.
"""

from __future__ import annotations

import numpy as np

from ...arrays import Floats, Ints
from ...distributions.numerics import log1mexp
from ...models.competing import Competing
from ...models.optimise import CELLS_AT_ONCE, Objective, derivatives, in_pieces
from ..evidence import Evidence
from ..profile.problems import Problems
from .exposure import exposure_of

STEP = 2e-3  # of the differences, in standard errors
NEAREST_ROOT = 0.04  # closer to the estimate, ln(u/r)/r is lost in rounding
RUNNING_OFF = -2.0  # u tends to 0 where a constrained fit runs off, as when a shape falls to 0
UNSETTLED = 0.01  # twice the log-likelihood that a constrained fit may have left to gain


class Skovgaard:
    """What the adjustments of all quantities share. Derivatives are by steps along `axes`."""

    def __init__(self, evidence: Evidence) -> None:
        self.evidence, self.exposure = evidence, exposure_of(evidence)
        self.model_at_spans = evidence.model.at(self.exposure.level)
        model, estimates = evidence.model, evidence.estimates
        theta, everyone = estimates.theta, np.arange(len(estimates.theta))
        steps = STEP * model.principal_steps(theta, np.nan_to_num(estimates.covariance))
        self.axes = steps.swapaxes(1, 2)

        truths = theta + np.array([steps, -steps]).swapaxes(1, 2)
        self.weights = np.subtract(*self._expected(truths)) / 2

        self.canonical, self.information = self._canonical_near(theta, everyone, self.axes)
        self.peak, _, bend = self._loglik_near(theta, everyone)
        self.observed = np.where(estimates.on_edge, np.nan, np.linalg.det(-bend))

    def adjustment(self, problems: Problems, theta: Floats) -> Floats:
        """How much further out r* is than r, at each problem's constrained fit.

        It is NaN where the theory fails: on an edge, or where that fit is no proper peak.
        """
        model, sample = self.evidence.model, problems.sample
        loglik, slope, bend = self._loglik_near(theta, sample)
        root = np.sqrt(2 * (self.peak[sample] - loglik))
        # The first axis of the frame crosses the quantity's contour, and the others follow it.
        # So the kinks of a discrete B-life, which lie along contours, do no harm.
        frame = np.linalg.qr(np.nan_to_num(slope)[..., None], mode="complete")[0]
        frame *= np.sign(np.einsum("pi,pi->p", slope, frame[..., 0]))[:, None, None]
        axes = self.axes[sample] @ frame
        _, rise, turn = self._near(problems.value, theta, axes, np.arange(len(problems)))
        multiplier = np.linalg.norm(slope, axis=1) / rise[:, 0]
        lagrangian = frame.swapaxes(1, 2) @ bend @ frame - multiplier[:, None, None] * turn
        curvature, along = np.linalg.eigh(np.nan_to_num(-lagrangian[:, 1:, 1:]))

        left = multiplier[:, None] * np.einsum("pi,pij->pj", rise[:, 1:], along)
        moves = axes[..., 1:] @ along / np.sqrt(curvature)[:, None, :]
        level = model.undetermined(theta, moves @ moves.swapaxes(1, 2)).any(axis=1)
        proper = ((left**2 / curvature).sum(axis=1) < UNSETTLED) & (curvature > 0).all(axis=1)

        canonical, slopes = self._canonical_near(theta, sample, axes[..., 1:])
        departure = np.concatenate([(self.canonical[sample] - canonical)[..., None], slopes], -1)
        u = np.linalg.det(departure) / np.linalg.det(self.information[sample] @ frame)
        u *= np.sqrt(self.observed[sample] / curvature.prod(axis=1))
        found = np.log(u / root) / root
        valid = proper & ~(level & model.has_edge) & (root > NEAREST_ROOT) & np.isfinite(found)
        return np.where(valid & (found > RUNNING_OFF), found, np.nan)

    def _loglik_near(self, theta: Floats, sample: Ints) -> tuple[Floats, Floats, Floats]:
        model, rows = self.evidence.model, self.evidence.likelihood_rows
        return self._near(
            lambda points, own: model.loglik(points, rows.take(own)),
            theta,
            self.axes[sample],
            sample,
        )

    def _near(
        self, function: Objective, theta: Floats, axes: Floats, among: Ints
    ) -> tuple[Floats, Floats, Floats]:
        """A function's value, gradient and Hessian."""
        evaluate = in_pieces(function, self.evidence.likelihood_rows.width)
        value = evaluate(theta[None], among)[0]
        return value, *derivatives(evaluate, theta, value, axes, among)

    def _canonical_near(self, theta: Floats, sample: Ints, axes: Floats) -> tuple[Floats, Floats]:
        """φ as (problems, parameters), and its slopes as (problems, parameters, axes)."""
        steps = axes.transpose(2, 0, 1)
        points = np.concatenate([theta[None], theta + steps, theta - steps])
        values = np.empty_like(points)
        at_once = max(CELLS_AT_ONCE // (len(points) * self.weights.shape[-1]), 1)
        for first in range(0, len(sample), at_once):
            part = slice(first, first + at_once)
            weights = self.weights[:, sample[part]]
            logs = self._log_terms(points[:, part], sample[part])
            logs = np.where(weights.any(axis=0), logs, 0)
            values[:, part] = np.einsum("kpn,qpn->qpk", weights, logs)
        forwards, backwards = np.split(values[1:], 2)
        return values[0], (forwards - backwards).transpose(1, 2, 0) / 2

    def _expected(self, truth: Floats) -> Floats:
        """How often each of the `_log_terms` is expected in the log-likelihood."""
        model, spans = self.model_at_spans, self.exposure
        within = model.hazard_by(truth, spans.until) - model.hazard_by(truth, spans.since)
        at_risk = spans.at_risk(truth)
        failures = at_risk * -np.expm1(-within)
        named = failures * (1 - self.evidence.design.masked)
        by_outcome = [named * share for share in self._shares(truth, slice(None))]
        return np.concatenate([at_risk * np.exp(-within), failures, *by_outcome], axis=-1)

    def _log_terms(self, theta: Floats, sample: Ints) -> Floats:
        """What a unit adds by surviving each span, by failing in it, and by each outcome there."""
        model, spans = self.model_at_spans, self.exposure
        before = model.hazard_by(theta, spans.since[sample])
        within = model.hazard_by(theta, spans.until[sample]) - before
        if spans.typical is None:
            failing = log1mexp(within)
        else:
            failing = model.log_density(theta, spans.typical[sample]) + before
        shares = [np.log(share) + np.zeros_like(within) for share in self._shares(theta, sample)]
        return np.concatenate([-within, failing, *shares], axis=-1)

    def _shares(self, theta: Floats, sample: Ints | slice) -> list[Floats]:
        model, spans = self.model_at_spans, self.exposure
        if not isinstance(model, Competing):
            return []
        if spans.typical is None:
            shares = model.shares_within(theta, spans.since[sample], spans.until[sample])
        else:
            shares = model.shares_at(theta, spans.typical[sample])
        return list(np.moveaxis(shares, -1, 0))
