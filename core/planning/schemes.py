"""The best withdrawals for a progressive Type II test: of all schemes if few, or else by search."""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from ..arrays import Floats, Ints
from ..designs import Plan
from ..designs.failure_censored import FailureCensored
from ..designs.schemes import SCHEMES, preset_removals
from ..errors import AnalysisError
from ..limits import MAX_SCHEME_UNITS
from ..models import Population
from ..phrases import number
from .aims import Aim, RatedPlan, require_count, require_time, size_warnings, written
from .information import Withdrawals

MOST_LISTED = 20_000
# Work is counted in steps of Withdrawals.rate, of which a hundred million take under a second.
WORK_TO_LIST, WORK_A_ROUND = 5e7, 4e6
MOST_ROUNDS, PLACES, LEADERS = 14, 24, 3
FEWEST_A_ROUND, MOST_A_ROUND = 24, 1500


@dataclass(frozen=True)
class SchemeRanking:
    """Every scheme that was rated, of all that are `possible`, the best first.

    Only the first `allowed` are expected to end within the `longest` duration. `named` holds
    C1 to C4, and the user's own scheme.
    """

    aim: Aim
    schemes: Ints
    variances: Floats
    durations: Floats
    allowed: int
    possible: int
    longest: float | None
    named: list[RatedPlan]

    @property
    def exhaustive(self) -> bool:
        return len(self.schemes) == self.possible

    @property
    def scheme(self) -> list[int]:
        return list(self.schemes[0].tolist())

    @property
    def best(self) -> RatedPlan:
        return _rated(self.aim, "Best", self.schemes[0], self.variances[0], self.durations[0])

    @property
    def warnings(self) -> tuple[str, ...]:
        return size_warnings(self.best)

    def frontier(self) -> Ints:
        """The positions of those that no quicker scheme beats, the quickest first."""
        order = np.lexsort([self.variances, self.durations])
        lowest = np.minimum.accumulate(self.variances[order])
        return order[np.r_[True, np.diff(lowest) < 0]]


def plan_scheme(
    truth: Population,
    units: int,
    failures: int,
    *,
    aim: str = "B10",
    level: float = 0.95,
    longest: float | None = None,
    own: str = "",
) -> SchemeRanking:
    """How many survivors to withdraw after each failure, for the least variance of the `aim`.

    `longest` caps the expected duration. `own` is a scheme to compare, such as "0*9, 20".
    """
    goal, fewest = Aim(truth, aim, level), len(truth.theta)
    require_count(units, "units", max(fewest, 2), MAX_SCHEME_UNITS)
    require_count(failures, "failures", fewest, units)
    require_time(longest, "longest expected duration")
    goal.require_design(Plan(design="type-2", units=2, failures=1).build())
    named = {name: preset_removals(name, units, failures) for name in SCHEMES}
    if own.strip():
        plan = Plan(design="progressive-type-2", units=units, failures=failures, scheme=own)
        design = plan.build()
        assert isinstance(design, FailureCensored)
        named["Yours"] = design.removals
    first = np.array(list(named.values()))
    search = _SchemeSearch(goal, units, longest or math.inf, first)
    presets = [_rated(goal, *each) for each in zip(named, first, *search.rate(first), strict=True)]
    if not search.allowed:
        raise AnalysisError(
            f"Even the quickest scheme, C4, is expected to take {number(search.durations.min())}.",
            remedy="Allow longer, or stop at fewer failures, or test more units.",
        )
    possible, work = math.comb(units - 1, failures - 1), failures * (units - failures + 1)
    if possible <= min(MOST_LISTED, WORK_TO_LIST / work):
        search.add(all_schemes(units, failures))
    else:
        search.improve(int(np.clip(WORK_A_ROUND / work, FEWEST_A_ROUND, MOST_A_ROUND)))
    if math.isinf(search.variances[0]):
        raise AnalysisError("No such test can estimate this model. Choose a simpler one.")
    found = search.schemes, search.variances, search.durations, search.allowed
    return SchemeRanking(goal, *found, possible, longest, presets)


def all_schemes(units: int, failures: int) -> Ints:
    cuts = np.array(list(combinations(range(1, units), failures - 1)), dtype=np.int64)
    return np.diff(cuts, axis=1, prepend=0, append=units) - 1


def _rated(aim: Aim, name: str, scheme: Ints, variance: float, duration: float) -> RatedPlan:
    units, text = int(scheme.sum()) + len(scheme), written(1.0 * scheme)
    plan = Plan(design="progressive-type-2", units=units, failures=len(scheme), scheme=text)
    return aim.rated(name, plan, variance, duration, len(scheme))


class _SchemeSearch:
    """The schemes rated so far, the best first and those that take too long last."""

    def __init__(self, aim: Aim, units: int, longest: float, first: Ints) -> None:
        self.aim, self.longest, self.tests = aim, longest, Withdrawals(aim.truth, units)
        self.schemes = first[:0]
        self.variances: Floats = np.empty(0)
        self.durations: Floats = np.empty(0)
        self._known: set[bytes] = set()
        self.add(first)

    @property
    def allowed(self) -> int:
        return int(np.count_nonzero(self.durations <= self.longest))

    def rate(self, schemes: Ints) -> tuple[Floats, Floats]:
        information, durations = self.tests.rate(schemes)
        return self.aim.variance(information), durations

    def add(self, schemes: Ints, most: int | None = None) -> bool:
        """Up to so many that are new, evenly spread. Whether there were any."""
        fresh = {
            key: i for i, each in enumerate(schemes) if (key := each.tobytes()) not in self._known
        }
        if not fresh:
            return False
        kept = np.linspace(0, len(fresh) - 1, min(most or len(fresh), len(fresh))).astype(int)
        schemes = schemes[np.array(list(fresh.values()))[kept]]
        self._known.update(each.tobytes() for each in schemes)
        before = self.variances, self.durations
        variances, durations = map(np.concatenate, zip(before, self.rate(schemes), strict=True))
        # Where schemes are equally precise, as all are for an exponential life, the quickest leads.
        order = np.lexsort([durations, np.round(np.log(variances), 6), durations > self.longest])
        self.schemes = np.r_[self.schemes, schemes][order]
        self.variances, self.durations = variances[order], durations[order]
        return True

    def improve(self, most: int) -> None:
        """From schemes that withdraw at one failure and at the last, by moving withdrawals."""
        quickest = np.zeros_like(self.schemes[0])
        quickest[-1] = spare = self.schemes[0].sum()
        self.add(_moves(quickest, [spare]), most)
        self.add(_moves(quickest, np.linspace(0, spare, 13).astype(int)[1:]), most)
        amounts = [spare, *(2 ** np.arange(int(spare).bit_length()))]
        for _ in range(MOST_ROUNDS):
            near = [_moves(each, amounts) for each in self.schemes[:LEADERS]]
            # A move that gains precision and takes too long may pay with a second that saves time.
            better = self.allowed + np.flatnonzero(
                self.variances[self.allowed :] < self.variances[0]
            )
            close = better[np.argsort(self.durations[better])[:LEADERS]]
            near += [_moves(each, amounts) for each in self.schemes[close]]
            if not self.add(np.concatenate(near), most):
                return


def _moves(scheme: Ints, amounts: Ints | list[int]) -> Ints:
    """With each of these amounts moved from one failure to another: nearby, or far and wide."""
    size, moves = len(scheme), []
    spread = np.linspace(0, size - 1, PLACES).round().astype(int)
    for source in np.argsort(-scheme, kind="stable")[: min(np.count_nonzero(scheme), 6)]:
        nearby = np.clip(source + np.array([-4, -2, -1, 1, 2, 4]), 0, size - 1)
        targets = np.setdiff1d(np.r_[spread, nearby], [source])
        for amount in np.unique(np.minimum(amounts, scheme[source])):
            moved = np.tile(scheme, (len(targets), 1))
            moved[:, source] -= amount
            moved[np.arange(len(targets)), targets] += amount
            moves.append(moved)
    return np.concatenate(moves)
