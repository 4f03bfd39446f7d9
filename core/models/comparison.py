"""Which model fits best: ranking by information criteria, and likelihood-ratio tests."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from ..distributions import DISTRIBUTIONS
from ..errors import AnalysisError
from ..sample import Sample
from ..significance import ChiSquareTest
from .accelerated import ACCELERATED, Accelerated
from .choice import compared_as
from .fitting import Fit, fit_model, fit_named

CLEARLY_BETTER = 4.0  # in AICc


@dataclass(frozen=True)
class Ranking:
    """`fits` by model name, best first. `refusals` says why each of the others has none."""

    fits: dict[str, Fit]
    refusals: dict[str, str]

    @property
    def sound(self) -> dict[str, Fit]:
        """AICc flatters a threshold or a boundary, so such fits count only if there is no other."""
        fits = self.fits.items()
        return {
            name: fit for name, fit in fits if fit.model.regular and not fit.on_edge
        } or self.fits

    def clearly_better_than(self, fit: Fit) -> Fit | None:
        best = next(iter(self.sound.values()), fit)
        return best if fit.aicc - best.aicc > CLEARLY_BETTER else None


def rank(
    sample: Sample,
    *,
    discrete: bool = False,
    causes: str = "pooled",
    ties_recorded: bool | None = None,
    richer: bool = False,
) -> Ranking:
    """Fit the continuous or the discrete models: a density is not comparable with a mass.

    `richer` adds those that Automatic tries only after a misfit, such as a mixture.
    """
    names = [
        name
        for name, each in DISTRIBUTIONS.items()
        if each.discrete == discrete and (richer or not each.richer)
    ]
    return _ranked(
        names, lambda name: fit_named(sample, name, causes=causes, ties_recorded=ties_recorded)
    )


def _ranked(names: Iterable[str], fit: Callable[[str], Fit]) -> Ranking:
    fits, refusals = {}, {}
    for name in names:
        try:
            fits[name] = fit(name)
        except AnalysisError as error:
            refusals[name] = str(error)

    def badness(name: str) -> tuple[float, float]:
        found = fits[name]
        return math.inf if math.isnan(found.aicc) else found.aicc, len(found.theta) - found.loglik

    return Ranking({name: fits[name] for name in sorted(fits, key=badness)}, refusals)


def rivals_of(fit: Fit) -> Ranking:
    """The models that can be compared with this one."""
    model = fit.model
    if isinstance(model, Accelerated):
        conditions = model.conditions
        return _ranked(ACCELERATED, lambda e: fit_model(fit.sample, Accelerated(e, conditions)))
    causes = compared_as(model.sharing)
    return rank(
        fit.sample, discrete=model.discrete, causes=causes, ties_recorded=model.ties_recorded
    )


def likelihood_ratio(simple: Fit, *rich: Fit) -> ChiSquareTest:
    """Test a model against a richer one, which may be made of separate fits."""
    gain = sum(each.loglik for each in rich) - simple.loglik
    return ChiSquareTest(max(2 * gain, 0.0), sum(len(e.theta) for e in rich) - len(simple.theta))
