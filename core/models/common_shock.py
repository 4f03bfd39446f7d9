"""Causes that are also set off together by shocks (Marshall and Olkin)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.special import chdtri, expit, softmax, xlogy

from ..arrays import Floats, quietly
from ..batch import Batch
from ..distributions import Distribution
from ..errors import AnalysisError
from ..limits import MAX_FITTED_CAUSES, MAX_TIED_CAUSES, require_at_most
from ..sample import combination_name
from ..significance import ALPHA
from .competing import Competing
from .existence import Obstacle
from .pooled import Pooled

COMMON_SHOCK = "common-shock"


class CommonShock(Competing):
    """Each shock is one more independent life in the race, and sets off the causes in its mask.

    In continuous time only a shock makes a tie. In periods, causes also tie by chance.
    """

    sharing = COMMON_SHOCK

    def __init__(
        self, causes: Sequence[str], distribution: Distribution, shocks: Sequence[int]
    ) -> None:
        self.masks = (*(1 << bit for bit in range(len(causes))), *shocks)
        remedy = "Merge the rare causes."
        require_at_most(len(self.masks), MAX_FITTED_CAUSES, "causes and shocks", remedy)
        names = [combination_name(causes, mask) for mask in self.masks]
        super().__init__(names, [distribution] * len(names))
        self.causes, self.shocks = tuple(causes), tuple(names[len(causes) :])
        self.ties_recorded = True
        self.outcomes = self.masks
        if self.discrete:
            require_at_most(len(causes), MAX_TIED_CAUSES, "causes with ties", remedy)
            self.outcomes = tuple(sorted(range(1, 2 ** len(causes)), key=int.bit_count))
        self.label = f"{distribution.label} by cause, common shock"

    @property
    def identity(self) -> str:
        return f"{super().identity} {self.masks}"

    def shares_by(self, log_weights: Floats) -> Floats:
        if not self.discrete:
            return np.moveaxis(softmax(log_weights, axis=0), 0, -1)
        # The chance of each set of causes in one period, taking in one source after another.
        chances: dict[int, Floats] = {0: np.ones(log_weights.shape[1:])}
        for mask, log_odds in zip(self.masks, np.maximum(log_weights, -300), strict=True):
            before, strikes, spares = chances, expit(log_odds), expit(-log_odds)
            chances = {struck: chance * spares for struck, chance in before.items()}
            for struck, chance in before.items():
                chances[struck | mask] = chances.get(struck | mask, 0) + chance * strikes
        failing = np.stack([chances[outcome] for outcome in self.outcomes], axis=-1)
        return failing / failing.sum(axis=-1, keepdims=True)

    def explain(self, obstacle: Obstacle, batch: Batch) -> str:
        counts = batch.failures_by(self.masks)[0]
        if obstacle is Obstacle.NO_FAILURES and not counts.all():
            return (
                f"'{self.sources[int(counts.argmin())]}' never struck alone, so it has no life "
                "of its own beside the shock. Merge it with the cause that it strikes with"
            )
        return super().explain(obstacle, batch)

    def _alone(self, batch: Batch) -> list[tuple[Pooled, Batch]]:
        def own(mask: int) -> Batch:
            exact, interval = (
                replace(rows, cause=(rows.cause == mask).astype(np.int64))
                for rows in (batch.exact, batch.interval)
            )
            return replace(batch, exact=exact, interval=interval).for_cause(0)

        return [(Pooled(self.distributions[0]), own(mask)) for mask in self.masks]


@quietly
def shocks_in(batch: Batch, causes: Sequence[str], distribution: Distribution) -> list[int]:
    """The combinations that need a shock. In continuous time, that is all that were seen.

    In periods, the one most in excess of chance gets one, and then any that is still clearly so.
    """
    seen = np.union1d(batch.exact.cause, batch.interval.cause).tolist()
    ties = [mask for mask in seen if mask.bit_count() > 1]
    if not ties:
        raise AnalysisError(
            "A common shock is estimated from causes that strike together, recorded as A+B, and "
            "these data have none. Choose a distribution for each cause."
        )
    if not distribution.discrete:
        return ties
    shocks: list[int] = []
    observed, clearly = batch.failures_by(ties)[0], chdtri(1, 2 * ALPHA / len(ties))
    while len(shocks) < len(ties):
        model = CommonShock(causes, distribution, shocks)
        found = model.estimate(model.prepare(batch))
        if not found.found[0]:  # the fit itself will say why
            return shocks or [ties[int(observed.argmax())]]
        expected = _expected_failures(model, found.theta[0], batch)
        expected = expected[[model.outcomes.index(mask) for mask in ties]]
        deviance = 2 * (xlogy(observed, observed / expected) - observed + expected)
        excess = np.where((observed > expected) & ~np.isin(ties, shocks), deviance, 0)
        if excess.max() <= (clearly if shocks else 1e-6):
            break
        shocks = sorted([*shocks, ties[int(excess.argmax())]])
    if not shocks:
        raise AnalysisError(
            "The causes strike together no more often than chance alone would have them, so the "
            "rate of a common shock is estimated as 0. Choose a distribution for each cause."
        )
    return shocks


def _expected_failures(model: Competing, theta: Floats, batch: Batch) -> Floats:
    """With each outcome, among the failures of known cause and given when they came."""
    expected = np.zeros(len(model.outcomes))
    for rows in (batch.exact, batch.interval):
        if len(rows):
            shares = (
                model.shares_at(theta, rows.time[0])
                if rows is batch.exact
                else model.shares_within(theta, rows.since[0], rows.time[0])
            )
            expected += ((rows.count * (rows.cause > 0))[0, :, None] * shares).sum(axis=0)
    return expected
