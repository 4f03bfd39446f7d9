"""What removing a cause would gain: under the fit, a common shock, or any dependence."""

from __future__ import annotations

import math
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from .arrays import Floats, quietly
from .errors import AnalysisError
from .goodness.verdict import is_rejected
from .independence.assumption import Assumption, independence_of
from .intervals.cautions import beyond_the_data
from .modelling import fit as fitted
from .models import Fit
from .models.common_shock import COMMON_SHOCK, CommonShock
from .models.competing import Competing
from .nonparametric.curves import curve
from .nonparametric.lives import first_reached
from .quantities import quantity, values_of
from .quantities.kinds import BLife, Reliability

GRID_POINTS, MOST_GRIDS, CLOSE_ENOUGH = 17, 16, 1e-3


@dataclass(frozen=True)
class Gain:
    """Under any dependence, the value without the cause lies from `now` to `at_best` (Peterson).

    Both ends are estimates. `at_best` is NaN where no fit describes the causes well enough, and
    counts no failure past the end of the data. `without` is `extrapolated` if it lies well past it.
    """

    cause: str
    quantity: str
    now: float
    without: float
    at_best: float
    extrapolated: bool


@dataclass(frozen=True)
class Removal:
    """`gains` are the fit's own. Where it assumes an independence that is rejected, they are not
    to be relied on, and `with_shock` has those of the fit `shock`, if one fits. Nor are they where
    the model is a `misfit`, and `observed` then has those of the nonparametric curves, if any."""

    independence: Assumption
    gains: tuple[Gain, ...]
    refuted: bool = False
    shock: Fit | None = None
    with_shock: tuple[Gain, ...] = ()
    misfit: bool = False
    observed: tuple[Gain, ...] = ()

    @property
    def largest(self) -> Gain | None:
        """Of those that can be relied on: for the first quantity in which there is any gain."""
        gains = self.with_shock if self.refuted else self.observed if self.misfit else self.gains
        for name in dict.fromkeys(each.quantity for each in gains):
            own = [each for each in gains if each.quantity == name]
            best = own[int(np.argmax([each.without for each in own]))]  # or an unknown one
            if best.without > best.now:
                return best
        return None


def removal_gains(fit: Fit, quantities: Iterable[str] = ("B10",)) -> Removal:
    """For each cause, and quantities such as "B10" or "survival(700)"."""
    return removal_from(fit, quantities, misfit=is_rejected(fit))


def removal_from(fit: Fit, quantities: Iterable[str], *, misfit: bool) -> Removal:
    model = fit.model
    if len(model.causes) < 2:
        raise AnalysisError("Removing a cause needs a fit of two or more. Fit the causes apart.")
    names = [quantities] if isinstance(quantities, str) else list(dict.fromkeys(quantities))
    if not names:
        raise AnalysisError("Choose at least one quantity.")
    for asked in (quantity(model, name) for name in names):
        if not isinstance(asked, BLife | Reliability) or asked.age or asked.without:
            raise AnalysisError(
                f"There are no bounds for '{asked.name}'. Use a name like B10 or survival(700)."
            )
    independence = independence_of(fit)
    if isinstance(model, CommonShock) or not independence.rejected:
        gains = _gains(fit, names, bounded=not misfit)
        readable = misfit and not isinstance(model, CommonShock)
        observed = _observed_gains(fit, names) if readable else ()
        return Removal(independence, gains, misfit=misfit, observed=observed)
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


def _gains(life: Fit, names: list[str], *, bounded: bool = True) -> tuple[Gain, ...]:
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
            bool(beyond_the_data(life, {name: values[case]})),
        )
        for case, (cause, name) in cases.items()
    )


def _observed_gains(fit: Fit, names: list[str]) -> tuple[Gain, ...]:
    """By Kaplan-Meier and Aalen-Johansen. A value that the data do not reach is NaN."""
    sample, gains = fit.sample, []
    if sample.masked or not (table := curve(sample).table):
        return ()
    now = table.survival()
    for name, cause in product(names, fit.model.causes):
        asked, alone = quantity(fit.model, name), 1 << sample.causes.index(cause)
        others = table.failures_among(sample.cause != alone)
        without = replace(table, failed=others).survival()
        best = replace(now, value=now.value + table.incidence(alone).value)
        if isinstance(asked, BLife):
            values = [first_reached(each, asked.at)[1] for each in (now, without, best)]
            at_best = math.inf if math.isnan(values[2]) else values[2]
        else:
            values = [float(each.at(asked.at)[0]) for each in (now, without)]
            at_best = float(np.r_[1, best.value][np.searchsorted(best.time, asked.at, "right")])
        gains.append(Gain(cause, name, values[0], values[1], at_best, extrapolated=False))
    return tuple(gains)


@quietly
def _at_best(life: Fit, cause: str, name: str) -> float:
    """As if no unit that failed from this cause alone would ever have failed from another."""
    model, asked = life.model, quantity(life.model, name)
    assert isinstance(model, Competing)
    last = np.floor(life.sample.last_time) if model.discrete else life.sample.last_time
    others = 1.0 * (np.array(model.outcomes) != 1 << model.causes.index(cause))

    def failed(times: Floats) -> Floats:
        times = np.minimum(times, last)  # later failures are the model's guess, and bound nothing
        shares = np.nan_to_num(model.shares_within(life.theta, 0 * times, times))
        return np.asarray(-np.expm1(-life.cumulative_hazard(times)) * (shares @ others))

    if isinstance(asked, Reliability):
        return float(1 - failed(np.array([asked.at]))[0]) if asked.at else 1.0
    low, high = np.clip([life.quantile([asked.at])[0], last], 1e-300, last)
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
