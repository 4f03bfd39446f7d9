"""What removing a cause would gain: under the fit, a common shock, or any dependence."""

from __future__ import annotations

import math
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from .arrays import Floats, quietly
from .distributions.numerics import LAST_PERIOD
from .errors import AnalysisError
from .goodness.verdict import is_rejected
from .independence.assumption import Assumption, independence_of
from .modelling import fit as fitted
from .models import Fit, Population
from .models.common_shock import COMMON_SHOCK, CommonShock
from .models.competing import Competing
from .quantities import quantity, values_of
from .quantities.kinds import BLife, Reliability

ALL_FAILED = 36.0  # a cumulative hazard that leaves no survivor in floating point
GRID_POINTS, MOST_GRIDS, CLOSE_ENOUGH = 17, 16, 1e-3


@dataclass(frozen=True)
class Gain:
    """Under any dependence, the value without the cause lies from `now` to `at_best` (Peterson).

    Both ends are estimates. `at_best` is NaN where no fit describes the causes well enough.
    """

    cause: str
    quantity: str
    now: float
    without: float
    at_best: float


@dataclass(frozen=True)
class Removal:
    """`gains` are the fit's own. Where it assumes an independence that is rejected, they are not
    to be relied on, and `with_shock` has those of the fit `shock`, if one fits."""

    independence: Assumption
    gains: tuple[Gain, ...]
    refuted: bool = False
    shock: Fit | None = None
    with_shock: tuple[Gain, ...] = ()

    @property
    def largest(self) -> Gain | None:
        """Of those that can be relied on: for the first quantity in which there is any gain."""
        gains = self.with_shock if self.refuted else self.gains
        for name in dict.fromkeys(each.quantity for each in gains):
            best = max((e for e in gains if e.quantity == name), key=lambda e: e.without)
            if best.without > best.now:
                return best
        return None


def removal_gains(fit: Fit, quantities: Iterable[str] = ("B10",)) -> Removal:
    """For each cause, and quantities such as "B10" or "survival(700)"."""
    model = fit.model
    if len(model.causes) < 2:
        raise AnalysisError("Removing a cause needs a fit of two or more. Fit the causes apart.")
    names = [quantities] if isinstance(quantities, str) else list(dict.fromkeys(quantities))
    for asked in (quantity(model, name) for name in names):
        if not isinstance(asked, BLife | Reliability) or asked.age or asked.without:
            raise AnalysisError(
                f"There are no bounds for '{asked.name}'. Use a name like B10 or survival(700)."
            )
    independence = independence_of(fit)
    if isinstance(model, CommonShock) or not independence.rejected:
        return Removal(independence, _gains(fit, names))
    # The bounds rest on the causes' incidences, which this fit has wrong.
    gains = _gains(fit, names, bounded=False)
    shock = _shock_that_fits(fit)
    return Removal(independence, gains, True, shock, _gains(shock, names) if shock else ())


def _shock_that_fits(fit: Fit) -> Fit | None:
    """Of the fit's own family or else Automatic's, unless the test of fit rejects that too."""
    family = "auto-discrete" if fit.model.discrete else "auto"
    for name in (fit.model.distributions[0].name, family):
        with suppress(AnalysisError):
            if not is_rejected(shock := fitted(fit.sample, name, causes=COMMON_SHOCK)):
                return shock
    return None


def _gains(life: Population, names: list[str], *, bounded: bool = True) -> tuple[Gain, ...]:
    cases = {
        f"{name} without {cause}": (cause, name) for name in names for cause in life.model.causes
    }
    values = values_of(life, [*names, *cases])
    return tuple(
        Gain(
            cause,
            name,
            values[name],
            values[case],
            max(_at_best(life, cause, name), values[case]) if bounded else math.nan,
        )
        for case, (cause, name) in cases.items()
    )


@quietly
def _at_best(life: Population, cause: str, name: str) -> float:
    """As if no unit that failed from this cause alone would ever have failed from another."""
    model, asked = life.model, quantity(life.model, name)
    assert isinstance(model, Competing)
    others = 1.0 * (np.array(model.outcomes) != 1 << model.causes.index(cause))

    def failed(times: Floats) -> Floats:
        shares = np.nan_to_num(model.shares_within(life.theta, 0 * times, times))
        return np.asarray(-np.expm1(-life.cumulative_hazard(times)) * (shares @ others))

    if isinstance(asked, Reliability):
        return float(1 - failed(np.array([asked.at]))[0]) if asked.at else 1.0
    ends = life.lives(np.array([-np.log1p(-asked.at), ALL_FAILED]))
    low, high = np.clip(ends, 1e-300, LAST_PERIOD if model.discrete else 1e300)
    for _ in range(MOST_GRIDS):
        times = np.geomspace(low, high, GRID_POINTS)
        times = np.unique(np.round(times)) if model.discrete else times
        fractions = failed(times)
        if not (reached := fractions >= asked.at).any():
            return math.inf
        if not (first := int(reached.argmax())):
            return float(times[0])
        low, high = times[first - 1 : first + 1]
        if high - low <= (1 if model.discrete else CLOSE_ENOUGH * low):
            break
    return float(high if model.discrete else np.interp(asked.at, fractions, times))
