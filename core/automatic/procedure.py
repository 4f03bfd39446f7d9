"""The choice of model, for every sample of a batch: a user's one, or a study's many."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..arrays import Bools, Floats, Ints, quietly
from ..distributions import DISTRIBUTIONS
from ..distributions.exponential import ShiftedExponential
from ..models.automatic import Selection
from ..models.comparison import CLEARLY_BETTER
from ..models.fitting import corrected_aic
from .candidates import Candidates

PLAUSIBLE = 6.0  # in AIC: a likelihood ratio of 20 between models of one size
DECISIVE = 10.0  # in AICc: the lead over the simple models that establishes a richer one
MOST_TESTED = 3  # of the simple models, and again of the richer ones
MOST_RIVALS = 3
# It can pass for other shapes, such as a bathtub, and still be wrong about the earliest failures.
MIMIC = "weibull-mixture"
NONE = -1


@quietly
def select(candidates: Candidates) -> list[Selection | None]:
    """None for a sample to which no model can be fitted."""
    table = _Table(candidates)
    usual, order = table.usual(), table.simple_order()
    # The test of fit looks at the bulk of the lives, and can miss that they start late.
    table.add(table.thresholds, candidates.bearable(np.flatnonzero(usual != NONE)))
    table.reject_outdone()
    lead = table.first_that_fits(order, usual != NONE)
    if len(misfits := np.flatnonzero((lead == NONE) & (usual != NONE))):
        table.add(~table.simple, candidates.bearable(misfits))
        table.drop_unestablished()
        among = np.isin(np.arange(candidates.size), misfits)
        lead = np.where(among, table.first_that_fits(table.richer_order(), among), lead)
    if not candidates.has_curve:
        lead = np.where(lead == NONE, usual, lead)
    rivals, names = table.rivals(lead), table.names
    return [
        None
        if first == NONE
        else Selection(model=names[first], rejected=names[first], model_free=True)
        if chosen == NONE
        else Selection(
            model=names[chosen],
            rivals=tuple(names[each] for each in others if each != NONE),
            rejected="" if chosen == first else names[first],
            curve_as_rival=names[chosen] == MIMIC,
        )
        for first, chosen, others in zip(usual, lead, rivals, strict=True)
    ]


@quietly
def usual_models(candidates: Candidates) -> list[str]:
    """The simple model that comes first, untested. It is blank where none can be fitted."""
    table = _Table(candidates)
    return [[*table.names, ""][each] for each in table.usual()]


class _Table:
    """What is known of each model, as (samples, models). A model not fitted has no estimate."""

    def __init__(self, candidates: Candidates) -> None:
        self.candidates, self.names = candidates, candidates.names
        kinds = [DISTRIBUTIONS[name] for name in self.names]
        self.simple = np.array([each.regular and not each.richer for each in kinds])
        self.memoryless = np.array([each.memoryless for each in kinds])
        self.thresholds = np.array([not each.regular for each in kinds])
        self.several_peaks = np.array([each.several_peaks for each in kinds])
        self.sizes = np.array([len(candidates.model(name).parameters) for name in self.names])
        # A threshold that is set at the first failure gains twice what a parameter usually does.
        self.sizes += [isinstance(each, ShiftedExponential) for each in kinds]
        shape = (candidates.size, len(self.names))
        self.loglik = np.full(shape, np.nan)
        self.on_edge, self.rejected = np.zeros((2, *shape), dtype=bool)
        self.add(self.simple, np.arange(candidates.size))
        # AICc flatters a threshold or a boundary, so at first those are a last resort.
        lacking = ~self.sound.any(axis=1)
        self.add(np.array([not (e.regular or e.richer) for e in kinds]), np.flatnonzero(lacking))
        self.on_edge[lacking] = False

    def add(self, models: Bools, samples: Ints) -> None:
        for column in np.flatnonzero(models & (len(samples) > 0)):
            found = self.candidates.estimates(self.names[column], samples)
            self.loglik[samples, column] = np.where(found.found, found.loglik, np.nan)
            self.on_edge[samples, column] = found.on_edge

    @property
    def sound(self) -> Bools:
        return ~np.isnan(self.loglik) & ~self.on_edge

    def behind(self, among: Bools) -> Floats:
        """In AICc. With too few units for it, no model is behind; one not `among` is infinitely."""
        aicc = corrected_aic(self.loglik, self.sizes, self.candidates.units[:, None])
        best = np.where(among & ~np.isnan(aicc), aicc, np.inf).min(axis=1, keepdims=True)
        return np.where(among, np.nan_to_num(aicc - best, nan=0.0), np.inf)

    def usual(self) -> Ints:
        return self.simple_order()[:, 0]

    def simple_order(self) -> Ints:
        """Those that no other is clearly better than, in the order of the list.

        Always taking the winner would change the answer on differences that are mere chance.
        """
        return _in_order(self.behind(self.sound) <= CLEARLY_BETTER, MOST_TESTED)

    def richer_order(self) -> Ints:
        """The close ones from the fewest parameters up, and then the others by AICc.

        A model that is worse than a rejected one can pass only for want of power, and is left out.
        """
        behind = self.behind(self.sound)
        to_beat = np.where(self.rejected, behind, np.inf).min(axis=1, keepdims=True)
        place = np.where(behind <= CLEARLY_BETTER, self.sizes + behind / 10, 100 + behind)
        return _in_order(~self.simple & ~self.rejected & (behind < to_beat), MOST_TESTED, place)

    def reject_outdone(self) -> None:
        """The simple models that a threshold beats decisively."""
        behind = self.behind(self.sound)
        leads = (behind[:, self.thresholds] == 0).any(axis=1, keepdims=True)
        self.rejected |= self.simple & self.sound & (behind > DECISIVE) & leads

    def drop_unestablished(self) -> None:
        """A search of several peaks finds something in any sample, so a small gain is no sign."""
        behind = self.behind(self.sound)
        simple = behind[:, self.simple].min(axis=1, keepdims=True)
        self.loglik[self.several_peaks & ~(behind + DECISIVE < simple)] = np.nan

    def first_that_fits(self, order: Ints, among: Bools) -> Ints:
        lead = np.full(len(order), NONE)
        for tried in order.T:
            waiting = among & (lead == NONE) & (tried != NONE)
            waiting &= ~self.rejected[np.arange(len(order)), tried]
            for column in np.unique(tried[waiting]):
                samples = np.flatnonzero(waiting & (tried == column))
                rejected = self.candidates.rejected(self.names[column], samples)
                self.rejected[samples, column], lead[samples[~rejected]] = rejected, column
        return lead

    def rivals(self, lead: Ints) -> Ints:
        """The best of those that the data cannot tell from the best, or from the lead.

        A steady rate is a case of the other models, whose limits already allow for it. AIC serves
        here, as with very few units its correction alone would rule out all that have a shape.
        A richer model that is larger than the lead has wide limits, and must earn its place.
        """
        aic = 2 * (self.sizes - self.loglik)
        own = np.arange(len(self.names)) == lead[:, None]
        among = self.sound & ~self.memoryless
        larger = ~self.simple & (self.sizes > self.sizes[lead, None])
        best = np.where(among & ~self.rejected & ~larger, aic, np.inf).min(axis=1, keepdims=True)
        behind = self.behind(self.sound)
        earned = behind < np.where(larger, np.inf, behind).min(axis=1, keepdims=True)
        plausible = np.where(larger, earned, aic <= best + PLAUSIBLE)
        return _in_order(among & ~own & plausible, MOST_RIVALS, aic)


def _in_order(among: Bools, most: int, place: Floats | Sequence[float] = (0.0,)) -> Ints:
    """For each sample, the first of its models by `place`, with NONE once they run out."""
    order = np.argsort(np.where(among, place, np.inf), axis=1, kind="stable")[:, :most]
    return np.where(np.take_along_axis(among, order, 1), order, NONE)
