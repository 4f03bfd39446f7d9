"""The models to set beside a fit, and the one to offer in place of a rejected one."""

from __future__ import annotations

from dataclasses import dataclass

from ..batch import batch_of
from ..models import Fit
from ..models.accelerated import Accelerated
from ..models.choice import compared_as
from ..models.comparison import CLEARLY_BETTER, rank, rivals_of
from ..sample import Sample
from .departure import Departure
from .verdict import assess_fit

QUICK_ROWS = 1500  # up to here, the richer models take about a second in all
MOST_TESTED = 3


@dataclass(frozen=True)
class Alternative:
    """A model that is not rejected. `lead` is its advantage in AICc, where that can be had.

    With very many failures it is sought among some of the units, and `units` says how many.
    """

    model: str
    causes: str
    label: str
    lead: float | None = None
    units: int | None = None


def richer_are_quick(sample: Sample) -> bool:
    return batch_of(sample).width <= QUICK_ROWS


def alternative_to(fit: Fit, departure: Departure, seed: int) -> Alternative | None:
    """The simplest of the best models that passes the test which this fit failed."""
    sample, model = fit.sample, fit.model
    if isinstance(model, Accelerated):
        for name, each in rivals_of(fit).fits.items():
            if each.aicc < fit.aicc and not assess_fit(each, seed=seed).rejected:
                return Alternative(name, "pooled", each.model.label, fit.aicc - each.aicc)
        return None
    if (rows := batch_of(sample).failure_rows) > QUICK_ROWS:
        sample = sample.thinned(QUICK_ROWS / rows / 2)
    causes = compared_as(model.sharing)
    whole, units = sample is fit.sample, None if sample is fit.sample else sample.units
    counted = departure.pattern == "rounding" and departure.rounded_to == 1 and sample.whole_times
    for discrete in dict.fromkeys([model.discrete or counted, model.discrete]):
        ties = model.ties_recorded if model.discrete else None
        fits = rank(sample, discrete=discrete, causes=causes, ties_recorded=ties, richer=True).fits
        comparable = whole and discrete == model.discrete
        rivals = {
            name: each
            for name, each in fits.items()
            if each.model.identity != model.identity
            and not each.on_edge
            and (not comparable or each.aicc < fit.aicc)
        }
        for name in _simplest_first(rivals)[:MOST_TESTED]:
            if assess_fit(rivals[name], seed=seed).verdict in ("passes", "negligible"):
                lead = fit.aicc - rivals[name].aicc if comparable else None
                return Alternative(name, causes, rivals[name].model.label, lead, units)
    return None


def _simplest_first(fits: dict[str, Fit]) -> list[str]:
    """By AICc, but among those that none is clearly better than, by their parameters."""
    best = min((each.aicc for each in fits.values()), default=0.0)

    def place(name: str) -> tuple[float, int, float]:
        behind = fits[name].aicc - best
        return (behind if behind > CLEARLY_BETTER else 0.0), len(fits[name].theta), behind

    return sorted(fits, key=place)
