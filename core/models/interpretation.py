"""What a richer model says of the units, and whether the data bear it out."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from ..arrays import quietly
from ..distributions import distribution_named
from ..distributions.base import Subpopulation
from .existence import NoEstimate
from .fitting import Fit, fit_named

# In twice the log-likelihood. Chi-square does not hold for a share or a second population.
GAIN_A_PARAMETER = 5.0
MIDDLE = 0.8


@dataclass(frozen=True)
class Interpretation:
    """Any part that the model does not speak of is empty."""

    subpopulations: list[Subpopulation]
    threshold: str | None  # the parameter that is one
    middle: tuple[float, float]  # the times between which the MIDDLE share of the units fail
    middle_is_seen: bool  # whether the data reach that far
    special_cases: dict[str, bool]  # by label, whether the limits allow each
    as_good: str | None  # the label of a simpler model that fits about as well


@quietly
def interpret(fit: Fit, limits: Mapping[str, tuple[float, float]]) -> Interpretation | None:
    """`limits` are the parameters'. Only a richer model of pooled causes has one."""
    distribution = fit.model.distributions[0]
    if fit.model.causes or not distribution.richer:
        return None
    first, last = fit.quantile([(1 - MIDDLE) / 2, (1 + MIDDLE) / 2]).tolist()
    return Interpretation(
        distribution.subpopulations(*fit.theta),
        None if distribution.regular else distribution.parameters[0].name,
        (first, last),
        last <= fit.sample.last_time,
        {
            distribution_named(name).label: not (
                value < limits[parameter][0] or value > limits[parameter][1]
            )
            for name, parameter, value in distribution.special_cases
        },
        _as_good(fit, distribution.simpler) if distribution.simpler else None,
    )


def _as_good(fit: Fit, name: str) -> str | None:
    try:
        simpler = fit_named(fit.sample, name)
    except NoEstimate:
        return None
    wanted = GAIN_A_PARAMETER * (len(fit.theta) - len(simpler.theta))
    return simpler.model.label if 2 * (fit.loglik - simpler.loglik) < wanted else None
