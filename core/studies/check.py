"""A check of coverage on the user's own design, within a budget of work."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..automatic.procedure import PLAUSIBLE
from ..confidence import Confidence
from ..effort import OverBudget, metered
from ..errors import AnalysisError
from ..intervals.bootstrap import BOOTSTRAPS
from ..intervals.envelope import shared_with
from ..intervals.inference import Inference
from ..intervals.methods import method_named
from ..intervals.wald import LOG_WALD, WALD
from ..limits import MAX_CHECK_ROWS, MAX_STUDY_FITS, require_at_most
from ..models import Fit
from ..models.automatic import ChosenFit
from ..models.comparison import rivals_of
from .automatic import AUTOMATIC_LIMITS, AutomaticTrial
from .scoring import Scores, Trial
from .study import Part

# As `core.effort` counts it: in all, and at most for the default procedure and for the others.
BUDGET, FOR_THE_DEFAULT, FOR_THE_OTHERS = 8.5, 6.5, 3.5
OVERRUN = 1.2  # of its share: a batch that gets this far is given up
DISCRETE_PACE = 1.7  # these models sum series of their own
FEWEST_SHOWN = 10  # samples
FIRST_BATCH, GROWTH = 100, 4
SHARE_THEIR_WORK = ((WALD, LOG_WALD), BOOTSTRAPS)


@dataclass(frozen=True)
class Check:
    """The parts that each trial has so far, and about how much of the work is `done`."""

    trials: Sequence[Trial]
    parts: Sequence[Sequence[Part]]
    done: float

    @property
    def scores(self) -> list[Scores]:
        """Of the default procedure, and of the methods that have samples enough to show."""
        pairs = zip(self.trials, self.parts, strict=True)
        found = [trial.score(parts) for trial, parts in pairs if parts]
        return found[:1] + [each for each in found[1:] if each.samples >= FEWEST_SHOWN]

    @property
    def batches(self) -> list[tuple[int, ...]]:
        return [tuple(len(part["estimate"]) for part in parts) for parts in self.parts]


def other_truths(fit: Fit) -> dict[str, Fit]:
    """By name, the other models that could well have given these data."""
    ranking = rivals_of(fit)
    best = min((each.aicc for each in ranking.sound.values()), default=np.nan)
    close = [each for each in ranking.sound.values() if not each.aicc > best + PLAUSIBLE]
    return {
        each.model.distributions[0].name: each
        for each in [*(fit.rivals if isinstance(fit, ChosenFit) else ()), *close]
        if each.model.identity != fit.model.identity
    }


def trials_for(
    inference: Inference,
    methods: Sequence[str],
    confidence: Confidence,
    truth: Fit | None = None,
    *,
    apart: bool = True,
) -> list[Trial]:
    """The default procedure first. Methods that are `apart` can each have their own samples."""
    fit, evidence = inference.fit, inference.evidence
    if truth and (objection := evidence.design.objection(truth.model)):
        raise AnalysisError(objection)
    usable = [name for name in methods if not method_named(name, evidence).objection(evidence)]
    names = [each.name for each in inference.quantities]
    free = [names[each] for each in shared_with((truth or fit).model, inference.quantities)]
    if truth and not free:
        raise AnalysisError(
            "A parameter has no true value under another model. Choose a life or a reliability."
        )
    whole = Trial(
        truth or fit,
        evidence.design,
        free if truth else names,
        usable,
        confidence,
        evidence.replicates,
        fit.model if truth else None,
    )
    trials = [replace(whole, methods=each) for each in _groups(usable)] if apart else [whole]
    if isinstance(fit, ChosenFit) and free:
        own = [AUTOMATIC_LIMITS]
        trials.insert(0, AutomaticTrial(**vars(replace(whole, quantities=free, methods=own))))
    return trials


def _groups(methods: Sequence[str]) -> list[list[str]]:
    """The recommended method stands alone, and the slowest come last, to use what is left."""
    rest = methods[1:]
    quick, slow = ([e.name for e in group if e.name in rest] for group in SHARE_THEIR_WORK)
    alone = [[name] for name in rest if name not in quick + slow]
    return [group for group in ([*methods[:1]], quick, *alone, slow) if group]


def run_check(
    trials: Sequence[Trial],
    samples: int,
    seed: int,
    *,
    bounded: bool = True,
    kept: Sequence[tuple[int, ...] | None] = (),
) -> Iterator[Check]:
    """The check as it stands after each batch of samples.

    Each trial of a `bounded` check gets as many of the `samples` as its share of the budget
    allows, or else the batches that a saved project `kept` for it.
    """
    parts: list[list[Part]] = [[] for _ in trials]
    left, start = BUDGET, 0.0
    for index, trial in enumerate(trials):
        waiting = len(trials) - index
        share = FOR_THE_DEFAULT / BUDGET if index == 0 and waiting > 1 else 1 / waiting

        def run(size: int, trial: Trial = trial, own: list[Part] = parts[index]) -> None:
            first = sum(len(part["estimate"]) for part in own)
            own.append(trial.run(size, np.random.default_rng([seed, first])))

        sizes = kept[index] if kept else None
        if sizes is None and bounded:
            budget = min(share * left, FOR_THE_DEFAULT)
            steps = _within(budget, trial, samples, run, needed=index == 0)
        else:
            steps = _all_of(trial, _in_full(trial, samples) if sizes is None else sizes, run)
        spent = 0.0
        for fraction, spent in steps:  # noqa: B007
            done = start + (1 - start) * share * min(fraction, 1)
            yield Check(trials, [list(each) for each in parts], done)
        left, start = min(max(left - spent, 0), FOR_THE_OTHERS), start + (1 - start) * share


def _in_full(trial: Trial, samples: int) -> list[int]:
    at_once = trial.samples_at_once()
    return [min(at_once, samples - first) for first in range(0, samples, at_once)]


def _all_of(
    trial: Trial, sizes: Sequence[int], run: Callable[[int], None]
) -> Iterator[tuple[float, float]]:
    samples = sum(sizes)
    require_at_most(trial.fits(samples), MAX_STUDY_FITS, "fits", "Use fewer samples or replicates.")
    remedy = "Use fewer samples or methods. With many failures, the methods hardly differ."
    require_at_most(trial.rows_fitted(samples), MAX_CHECK_ROWS, "rows to fit", remedy)
    for count, size in enumerate(sizes, start=1):
        run(size)
        yield count / len(sizes), 0.0


def _within(
    budget: float, trial: Trial, samples: int, run: Callable[[int], None], *, needed: bool
) -> Iterator[tuple[float, float]]:
    """How far it has got, and the work spent. One that is `needed` gets a batch at any cost."""
    causes, done, spent = len(trial.model.distributions), 0, 0.0
    slow = trial.model.discrete and not all(e.memoryless for e in trial.model.distributions)
    # A small batch costs more for each sample, and a large one may not finish.
    first = FIRST_BATCH // (1 if needed else 10 if trial.resamples() else 2)
    size = min(max(min(first // causes**2, trial.samples_at_once() // 2), 1), samples)
    while size > done // GROWTH**2 or 0 < size == samples - done:
        limit = np.inf if needed and not done else OVERRUN * budget - spent
        with metered(limit, causes, DISCRETE_PACE if slow else 1.0) as meter:
            try:
                run(size)
            except OverBudget:
                size = 0
        done, spent = done + size, spent + meter.spent
        yield max(done / samples, spent / max(budget, 1e-9)), spent
        affordable = int((budget - spent) * size / max(meter.spent, 1e-9))
        size = min(GROWTH * done, affordable, samples - done)
