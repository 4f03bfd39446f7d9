"""Independent causes that race to end a life."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, reduce

import numpy as np
from scipy.special import xlogy

from ..arrays import Floats, Ints
from ..batch import Batch, Rows, joined
from ..distributions import Discrete, Distribution
from ..distributions.numerics import log1mexp, mean_life, period_reached
from .base import Estimates, Model, columns
from .existence import EXPLANATIONS, Obstacle
from .pooled import Pooled
from .shares import window_shares


class Competing(Model):
    """A distribution of its own for each cause.

    Discrete causes can strike in the same period. With `ties_recorded` each combination is an
    outcome. Without, a failure goes to one cause with a chance in proportion to its odds h/(1 − h).
    """

    sharing = "separate"

    def __init__(
        self,
        causes: Sequence[str],
        distributions: Sequence[Distribution],
        *,
        ties_recorded: bool = False,
    ) -> None:
        self.causes, self.distributions = tuple(causes), tuple(distributions)
        self.sources = self.causes  # the lives that race, one to a distribution
        self.ties_recorded = ties_recorded
        singles = tuple(1 << bit for bit in range(len(causes)))
        every = sorted(range(1, 2 ** len(causes)), key=int.bit_count) if ties_recorded else singles
        self.outcomes = tuple(every)
        self.parameters = tuple(
            replace(parameter, name=f"{parameter.name}[{cause}]")
            for cause, distribution in zip(causes, distributions, strict=True)
            for parameter in distribution.parameters
        )
        stops = np.cumsum([len(each.parameters) for each in distributions])
        self.positions = [list(part) for part in np.split(np.arange(stops[-1]), stops[:-1])]
        self.label = " and ".join(dict.fromkeys(e.label for e in distributions)) + " by cause"
        # Whether the causes keep the same shares at every age.
        self.steady = all(each.memoryless for each in distributions)

    @property
    def identity(self) -> str:
        return super().identity + " with ties" * self.ties_recorded

    def parts(self, theta: Floats) -> list[tuple[Distribution, list[Floats]]]:
        linked = columns(theta)
        return [
            (distribution, [linked[index] for index in positions])
            for distribution, positions in zip(self.distributions, self.positions, strict=True)
        ]

    def without(self, theta: Floats, cause: str) -> tuple[Competing, Floats]:
        """The model and parameters that are left when a cause is removed."""
        kept = [index for index, name in enumerate(self.sources) if name != cause]
        rest = Competing([self.sources[i] for i in kept], [self.distributions[i] for i in kept])
        return rest, theta[..., [index for i in kept for index in self.positions[i]]]

    def log_survival(self, theta: Floats, t: Floats) -> Floats:
        return reduce(np.add, (each.log_survival(t, *linked) for each, linked in self.parts(theta)))

    def log_cause_hazards(self, theta: Floats, t: Floats) -> Floats:
        """Each source's own failure rate, on a new last axis."""
        return np.stack([each.log_hazard(t, *linked) for each, linked in self.parts(theta)], -1)

    def log_hazard(self, theta: Floats, t: Floats) -> Floats:
        if self.discrete:
            return log1mexp(reduce(np.add, self._second_rates(theta, t)))
        return _normalised(self._log_weights(theta, t))[1]

    def log_density(self, theta: Floats, t: Floats) -> Floats:
        return self.log_hazard(theta, t) + self.log_survival(theta, t - self.discrete)

    def life(self, theta: Floats, hazard: Floats) -> Floats:
        if self.steady:
            return hazard / -self.log_survival(theta, np.ones(1))
        if self.discrete:
            return period_reached(lambda k: -self.log_survival(theta, k), hazard)
        # The total reaches `hazard` after some cause reaches its equal part, and before any has it
        # all. Between the two, its log is nearly straight in log time: ideal for the secant.
        low = np.log(self._first_life(theta, hazard / len(self.sources)))
        high = np.log(self._first_life(theta, hazard))

        def miss(log_time: Floats) -> Floats:
            return np.log(-self.log_survival(theta, np.exp(log_time)) / hazard)

        old, new, old_miss = low, high, miss(low)
        for _ in range(40):
            new_miss = miss(new)
            step = np.nan_to_num(new_miss * (new - old) / (old_miss - new_miss), posinf=0, neginf=0)
            old, old_miss, new = new, new_miss, np.clip(new + step, low, high)
            if not np.any(np.abs(step) > 1e-9):
                break
        return np.exp(new)

    def _first_life(self, theta: Floats, hazard: Floats) -> Floats:
        """When the first of the causes reaches this cumulative hazard alone."""
        return reduce(np.minimum, (e.life(hazard, *linked) for e, linked in self.parts(theta)))

    def mean(self, theta: Floats) -> Floats:
        if self.steady:
            rate = -self.log_survival(theta, np.ones(1))[..., 0]
            return 1 / (-np.expm1(-rate) if self.discrete else rate)
        return mean_life(
            lambda t: self.log_survival(theta, t),
            lambda hazard: np.concatenate(
                [e.rough_life(hazard, *x) for e, x in self.parts(theta)], axis=-1
            ),
            discrete=self.discrete,
        )

    def shares_at(self, theta: Floats, t: Floats) -> Floats:
        """The chance of each outcome for a failure at time t, on a new last axis.

        For steady causes the axis of times has length 1.
        """
        return self.shares_by(self._log_weights(theta, np.ones(1) if self.steady else t))

    def shares_by(self, log_weights: Floats) -> Floats:
        """The same from each cause's log hazard or, if discrete, log odds, on the first axis."""
        if self.ties_recorded:
            log_weights = np.tensordot(self._members, np.maximum(log_weights, -1e4), axes=1)
        return np.moveaxis(_normalised(log_weights)[0], 0, -1)

    def shares_within(self, theta: Floats, lower: Floats, upper: Floats) -> Floats:
        """The same for a failure somewhere in (lower, upper]."""
        if self.steady:
            return self.shares_at(theta, upper)
        return window_shares(self, theta, lower, upper)

    def loglik(self, theta: Floats, batch: Batch) -> Floats:
        """When the failures came, times which cause each had. Masked ones have only the first."""
        if len(batch.exact) and not (self.steady or self.discrete):
            rest = self.loglik(theta, replace(batch, exact=Rows()))
            return rest + self._exact_loglik(theta, batch.exact)
        total = self.timing_loglik(theta, batch)
        if self.steady:
            shares = self.shares_at(theta, np.ones(1))[..., 0, :]
            return total + xlogy(batch.failures_by(self.outcomes), shares).sum(axis=-1)
        exact, interval = batch.exact, batch.interval
        if len(exact):
            shares = self.shares_at(theta, exact.time)
            total = total + exact.total(self._log_share(shares, exact.cause))
        if len(interval):
            shares = self.shares_within(theta, interval.since, interval.time)
            total = total + interval.total(self._log_share(shares, interval.cause))
        return total

    def _exact_loglik(self, theta: Floats, exact: Rows) -> Floats:
        """In continuous time the two factors cancel to the own cause's hazard, times survival."""
        hazards = self._log_weights(theta, exact.time)
        own = hazards[0] if exact.cause.all() else _normalised(hazards)[1]
        for mask, hazard in zip(self.outcomes, hazards, strict=True):
            own = np.where(exact.cause == mask, hazard, own)
        return exact.total(own + self.log_survival(theta, exact.time))

    def timing_loglik(self, theta: Floats, batch: Batch) -> Floats:
        return super().loglik(theta, batch)

    def obstacles(self, batch: Batch) -> Ints:
        found = [model.obstacles(data) for model, data in self._alone(batch)]
        # Taken alone, a cause does not see that other failures outlived it for part of an
        # interval, nor that masked ones may be its own. Such cases are left to the search.
        doubtful = np.where(batch.failures_by([0])[:, 0] > 0, Obstacle.NO_AGEING, Obstacle.NONE)
        cleared = [(each == Obstacle.NO_SURVIVAL) | (each == doubtful) for each in found]
        return np.where(cleared, Obstacle.NONE, found).max(axis=0)

    def other_starts(self, batch: Batch) -> list[Floats]:
        """Masked failures can be read in several ways: as all of one cause, or the early or the
        late ones. Each reading may have a peak of its own."""
        if self.steady:
            return []
        starts, failures = [], joined(batch.exact, batch.interval)
        if batch.failures_by([0]).any():
            middle = np.median(
                failures.time[np.broadcast_to(failures.cause == 0, failures.time.shape)]
            )
            everyone = 2 ** len(self.causes) - 1
            for own in (1 << bit for bit in range(len(self.causes))):
                for early, late in ((own, own), (own, everyone - own), (everyone - own, own)):
                    exact, interval = (
                        replace(
                            rows,
                            cause=np.where(
                                rows.cause, rows.cause, np.where(rows.time <= middle, early, late)
                            ),
                        )
                        for rows in (batch.exact, batch.interval)
                    )
                    starts.append(self.start(replace(batch, exact=exact, interval=interval)))
        for positions, (model, data) in zip(self.positions, self._alone(batch), strict=True):
            for other in model.other_starts(data):
                starts.append(self.start(batch))
                starts[-1][:, positions] = other
        return starts

    def explain(self, obstacle: Obstacle, batch: Batch) -> str:
        for cause, (model, data) in zip(self.sources, self._alone(batch), strict=True):
            if model.obstacles(data)[0] == obstacle:
                return f"for the cause '{cause}', {EXPLANATIONS[obstacle]}. Or merge that cause"
        return f"{EXPLANATIONS[obstacle]}, or merge the rare causes"

    def start(self, batch: Batch) -> Floats:
        return np.hstack([model.start(data) for model, data in self._alone(batch)])

    def solve(self, batch: Batch, near: Floats | None) -> Estimates:
        if self.discrete or len(batch.interval) or batch.failures_by([0]).any():
            return super().solve(batch, near)
        # With exact times and known causes, the likelihood is a product over the causes.
        size = len(self.parameters)
        theta, covariance = (
            np.empty((batch.replicates, size)),
            np.zeros((batch.replicates, size, size)),
        )
        loglik = np.zeros(batch.replicates)
        for positions, (model, data) in zip(self.positions, self._alone(batch), strict=True):
            part = model.solve(data, None if near is None else near[positions])
            own = slice(positions[0], positions[-1] + 1)
            theta[:, own], covariance[:, own, own] = part.theta, part.covariance
            loglik += np.where(part.found, part.loglik, np.nan)
        return Estimates.regular(theta, covariance, loglik)

    def _alone(self, batch: Batch) -> list[tuple[Pooled, Batch]]:
        return [(Pooled(each), batch.for_cause(bit)) for bit, each in enumerate(self.distributions)]

    def _second_rates(self, theta: Floats, k: Floats) -> list[Floats]:
        parts = self.parts(theta)
        return [e.second_rate(k, *linked) for e, linked in parts if isinstance(e, Discrete)]

    def _log_weights(self, theta: Floats, t: Floats) -> Floats:
        """Each cause's log hazard or, if discrete, log odds, on a new first axis."""
        if self.discrete:
            return np.array([rate + log1mexp(rate) for rate in self._second_rates(theta, t)])
        return np.array([each.log_hazard(t, *linked) for each, linked in self.parts(theta)])

    def _log_share(self, shares: Floats, cause: Ints) -> Floats:
        own = np.ones(shares.shape[:-1])
        for index, mask in enumerate(self.outcomes):
            if (struck := cause == mask).any():
                own = np.where(struck, shares[..., index], own)
        return np.log(own)

    @cached_property
    def _members(self) -> Floats:
        return 1.0 * (np.array(self.outcomes)[:, None] >> np.arange(len(self.causes)) & 1)


def _normalised(log_weights: Floats) -> tuple[Floats, Floats]:
    """Weights scaled to add up to 1 over the first axis, and the log of their total."""
    largest = log_weights.max(axis=0)
    weights = np.exp(log_weights - largest)
    total = weights.sum(axis=0)
    return weights / total, largest + np.log(total)
