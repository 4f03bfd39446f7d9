"""What a distribution must define, and what follows from that."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Bools, Floats, quietly
from ..errors import AnalysisError
from ..scales import POSITIVE, Scale
from .numerics import log1mexp, mean_life, period_reached

FAR_OUT = 7.0  # a linked parameter beyond this may be at an end of its range


class Anchor(NamedTuple):
    """A rough reading of the data: the cumulative hazard at one time, and its log-log slope."""

    time: Floats
    hazard: Floats
    slope: Floats


class Outline(NamedTuple):
    """A closer reading of one sample: the share `failed` by each failure time, and its `end`."""

    time: Floats
    failed: Floats
    end: float

    def weibull(self, failed: Floats) -> tuple[Floats, Floats]:
        """The log shape and log scale of a line on Weibull paper through these shares failed."""
        steps = np.diff(failed, prepend=0)
        rises = steps > 1e-12 * failed[-1]
        x, y = np.log(self.time[rises]), np.log(-np.log1p(-(failed - steps / 2)[rises]))
        weights = steps[rises] / steps[rises].sum()
        across, up = x - weights @ x, y - weights @ y
        # A lone point gets a middling slope.
        shape = np.sqrt((weights @ up**2 + 1e-6 * 16) / (weights @ across**2 + 1e-6))
        return np.log([shape]), np.array([weights @ x - weights @ y / shape])


class Subpopulation(NamedTuple):
    share: float
    median: float


@dataclass(frozen=True)
class Parameter:
    """A search gives up where the size of the parameter passes `searched`."""

    name: str
    scale: Scale
    meaning: str
    in_time_units: bool = False
    searched: float = np.inf


class Distribution(ABC):
    """A family of lifetimes.

    Methods take each parameter on its link scale (the log of a positive one, and so on), which
    keeps a value such as q = 1 − 1e-20 exact. Times and parameters broadcast.
    """

    name: str
    label: str
    formula: str  # LaTeX, spelling out the parameterisation
    parameters: tuple[Parameter, ...]
    usual: tuple[float, ...]  # their values for lives of about 100, to start a simulation from
    support: Scale = POSITIVE  # the range of lives: REAL if some may end before time 0
    endless = False  # whether some units never fail, whatever the parameters
    regular = True  # whether likelihood theory applies throughout: with a threshold it does not
    discrete = False
    memoryless = False
    richer = False  # ranked only on request, and chosen only where no simple model fits
    by_cause = True  # whether it can be one of several competing causes
    several_peaks = False  # whether a likelihood often has them, even of the simplest data
    effort = 10  # roughly, the time of a refit beside the Weibull's
    location: int | None = None  # the position of the parameter that only shifts (log) time
    linear_paper = False  # whether `paper` is straight against time itself, and not its log
    paper_of: str | None = None  # the family whose `paper` it borrows, and is a curve on

    # What it means when the likelihood is highest at an edge that is still a distribution.
    edge: str | None = None
    beyond_search = ""  # what it means when a parameter passes the size that is `searched`
    without_errors = ""  # why, where it lacks standard errors
    instead = ""  # what to try where there is no estimate
    simpler = ""  # the name of the model that it must beat for its story to be believed
    special_cases: tuple[tuple[str, str, float], ...] = ()  # a model, and the parameter's value

    @abstractmethod
    def log_survival(self, t: Floats, *linked: Floats) -> Floats:
        """ln P(T > t)."""

    @abstractmethod
    def log_density(self, t: Floats, *linked: Floats) -> Floats:
        """The log of the density, or of the mass if discrete."""

    @abstractmethod
    def life(self, hazard: Floats, *linked: Floats) -> Floats:
        """The time at which −ln S reaches `hazard`. A discrete life is this, rounded up."""

    @abstractmethod
    def start(self, anchor: Anchor) -> tuple[Floats, ...]:
        """Linked parameters from which to search for the estimate."""

    def other_starts(self, anchor: Anchor, outline: Outline) -> list[tuple[Floats, ...]]:
        """More of them for one sample, if there are `several_peaks`."""
        return []

    def subpopulations(self, *linked: Floats) -> list[Subpopulation]:
        """The kinds of unit that can fail, if not all are alike. The first parameter is a share."""
        return []

    def units(self, *linked: Floats) -> tuple[Floats | float, ...]:
        """A fair step in each linked parameter. It is 1 for all but a plain time."""
        return (1.0,) * len(linked)

    def relabelling(self, *linked: Floats) -> Floats | None:
        """Where several sets of parameters mean the same, matrices that give the usual one."""
        return None

    def has_errors(self, *linked: Floats) -> Bools:
        """Whether an estimate with these values has standard errors."""
        return np.ones(np.shape(linked[0]), dtype=bool)

    def near_edge(self, *linked: Floats) -> bool:
        """There the likelihood is level, so a search that starts there would never leave."""
        return bool(np.abs(linked).max() > FAR_OUT)

    def spread(self, *linked: Floats) -> Floats:
        """Roughly how widely lives vary, on the scale of the `location`."""
        return np.ones(())

    def rough_life(self, hazard: Floats, *linked: Floats) -> Floats:
        """A quicker `life` for cutting integrals into panels. Late ones must not fall short."""
        return self.life(hazard, *linked)

    def mean(self, *linked: Floats) -> Floats:
        columns = [np.asarray(value)[..., None] for value in linked]
        return mean_life(
            lambda t: self.log_survival(t, *columns),
            lambda hazard: self.rough_life(hazard, *columns),
            discrete=self.discrete,
        )

    def log_hazard(self, t: Floats, *linked: Floats) -> Floats:
        """The log failure rate. If discrete, the chance to fail at t having reached it."""
        return self.log_density(t, *linked) - self.log_survival(t - self.discrete, *linked)

    def paper(self, hazard: Floats, *linked: Floats) -> Floats:
        """The height of a cumulative hazard on probability paper."""
        return np.log(hazard)

    def link(self, values: Mapping[str, float]) -> Floats:
        return linked_values(self.parameters, values)


class Discrete(Distribution):
    """Lifetimes 1, 2, 3 … Past period 250, the functions must also be smooth between periods."""

    discrete = True

    def second_rate(self, k: Floats, *linked: Floats) -> Floats:
        """The second rate of failure, −ln(1 − h(k))."""
        return self.log_survival(k - 1, *linked) - self.log_survival(k, *linked)

    def log_density(self, t: Floats, *linked: Floats) -> Floats:
        return self.log_survival(t - 1, *linked) + log1mexp(self.second_rate(t, *linked))

    def life(self, hazard: Floats, *linked: Floats) -> Floats:
        return period_reached(lambda k: -self.log_survival(k, *linked), hazard)


@quietly
def linked_values(parameters: Sequence[Parameter], values: Mapping[str, float]) -> Floats:
    """Linked parameters from their natural values, by name."""
    names = [parameter.name for parameter in parameters]
    if set(values) != set(names):
        raise AnalysisError(f"Give exactly these parameters: {', '.join(names)}.")
    linked = []
    for parameter in parameters:
        value, scale = np.asarray(values[parameter.name], dtype=float), parameter.scale
        linked.append(scale.link(value))
        if not (np.isfinite(linked[-1]) and scale.lowest <= value <= scale.highest):
            raise AnalysisError(
                f"The parameter {parameter.name} cannot be {value:g}. "
                f"Choose a value between {scale.lowest:g} and {scale.highest:g}."
            )
    return np.array(linked)
