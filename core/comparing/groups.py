"""Comparing the groups of a sample: whether they differ, which pairs do, and by how much."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations

from ..automatic.fits import simple_model
from ..defaults import CALIBRATED, Choices, Chosen
from ..distributions import distribution_named
from ..errors import AnalysisError
from ..goodness.diagnosis import Diagnosis
from ..intervals import Estimate, Intervals
from ..intervals.evidence import Confidence
from ..modelling import ModelChoice, modelling
from ..models import Fit
from ..models.automatic import AUTOMATIC, Selection
from ..models.comparison import likelihood_ratio
from ..models.existence import NoEstimate
from ..models.fitting import fit_named
from ..sample import Sample
from ..significance import ALPHA, ChiSquareTest
from ..streams import DEFAULT_SEED
from .family import group_selection, how_chosen
from .lives import GroupLives, group_lives
from .log_rank import log_rank
from .ratios import NO_RATIO, ratio_of
from .resampled import CalibratedTest, overruled
from .sameness import sameness, split_groups
from .verdict import calibrated_test, pair_tests

LOG_RANK, RATIO, RECOMMENDED = "log-rank", "likelihood-ratio", "recommended"


@dataclass(frozen=True)
class GroupPair:
    """`ratios` are the first group's B-lives over the second's; its first B-life is the longer.

    The p-value and the ratios' limits each allow for all the pairs at once.
    """

    first: str
    second: str
    p_value: float
    ratios: dict[str, Estimate]

    @property
    def differ(self) -> bool:
        return self.p_value <= ALPHA


@dataclass(frozen=True)
class GroupComparison:
    """`fits` and `lives` hold the groups that have an estimate, and `misfits` those that reject it.

    `verdict` is the calibrated test. `tests` holds the chi-square tests that apply. One of those
    is `deciding` only in a project that was saved with it.
    """

    samples: dict[str, Sample]
    verdict: CalibratedTest
    tests: dict[str, ChiSquareTest]
    deciding: str
    pairs: tuple[GroupPair, ...]
    pair_replicates: int
    model: str
    fits: dict[str, Fit]
    lives: dict[str, Intervals]
    misfits: dict[str, Diagnosis]
    warnings: tuple[str, ...]
    notes: tuple[str, ...]


def compare_groups(
    sample: Sample,
    model: str | ModelChoice = "auto",
    *,
    b_lives: Iterable[float | str] = (10,),
    level: float = 0.95,
    side: str = "two",
    seed: int = DEFAULT_SEED,
    replicates: int | None = None,
    choices: Choices | None = None,
) -> GroupComparison:
    """Do the groups last equally long? Causes are pooled.

    The verdict and the pairs' p-values assume no distribution. The `model` gives the `b_lives`,
    which are percentages failed, and their ratios. `side` is for the B-lives alone.
    """
    names = [
        f"B{each}" for each in ([b_lives] if isinstance(b_lives, str | int | float) else b_lives)
    ]
    samples, confidence, choices = (
        split_groups(sample),
        Confidence(level, side),
        choices or Choices(),
    )
    same = sameness(sample, list(samples.values()))
    verdict = calibrated_test(same, seed, replicates)
    rule = choices.choose("verdict", "groups", lambda rules: rules.verdict)
    asked = ModelChoice(model=model) if isinstance(model, str) else model
    family, pooled, notes = _pooled(sample, samples, asked, choices, rule.value)
    lives = group_lives(samples, family, names, confidence, seed, choices)
    tests, refusals = _chi_square_tests(sample, pooled, [lives.fits.get(e) for e in samples])

    p_values, pair_replicates = [verdict.p_value], verdict.replicates
    if len(samples) > 2:
        adjusted, pair_replicates = pair_tests(same, seed, replicates)
        # No pair is named unless the verdict finds a difference.
        p_values = [max(each, verdict.p_value) for each in adjusted.tolist()]
    pairs = tuple(
        _pair(two, p_value, lives, names)
        for two, p_value in zip(combinations(samples, 2), p_values, strict=True)
    )

    deciding = RECOMMENDED if rule.value == CALIBRATED else next(iter(tests), RECOMMENDED)
    warnings = [*sample.warnings, *_doubts(verdict, tests, deciding), *lives.warnings]
    notes += [*(rule.notes if deciding in tests else ()), *refusals, *lives.notes]
    notes += _disagreement(verdict, tests.get(LOG_RANK)) * (deciding == RECOMMENDED)
    return GroupComparison(
        samples,
        verdict,
        tests,
        deciding,
        pairs,
        pair_replicates,
        simple_model(family),
        lives.fits,
        lives.limits,
        lives.misfits,
        tuple(warnings),
        tuple(dict.fromkeys([*sample.reading_notes, *notes])),
    )


def _pooled(
    sample: Sample, samples: dict[str, Sample], asked: ModelChoice, choices: Choices, rule: str
) -> tuple[Selection | str, Fit | None, list[str]]:
    """The family that every group gets, its fit to all of them together, and notes on both."""
    model: Selection | str = asked.model
    notes = []
    if asked.model in AUTOMATIC and rule != CALIBRATED:  # then, it was chosen on the pooled groups
        together = asked.model_copy(update={"causes": "pooled"})
        then = modelling(sample, together, choices=choices, simple=True)
        return then.name, then.fit, list(then.notes)
    if asked.model in AUTOMATIC:
        chosen: Chosen[Selection | str] = choices.choose(
            "model",
            f"groups, {asked.model}",
            lambda _: group_selection(samples.values(), discrete=asked.discrete),
        )
        model, notes = chosen.value, list(chosen.notes or [how_chosen(chosen.value)])
    try:
        pooled = fit_named(sample, distribution_named(simple_model(model)).name)
    except NoEstimate:
        return model, None, notes
    return model, pooled, [*pooled.notes, *notes]


def _chi_square_tests(
    sample: Sample, pooled: Fit | None, fits: Sequence[Fit | None]
) -> tuple[dict[str, ChiSquareTest], list[str]]:
    """Those that apply, and why the others do not."""
    tests, refusals = {}, []
    try:
        tests[LOG_RANK] = log_rank(sample)
    except AnalysisError as error:
        refusals.append(str(error))
    sound = [each for each in fits if each and each.model.regular and not each.on_edge]
    if pooled and len(sound) == len(fits):
        tests[RATIO] = likelihood_ratio(pooled, *sound)
    else:
        refusals.append(
            "The likelihood-ratio test needs an estimate for every group, with no threshold "
            "or boundary."
        )
    return tests, refusals


def _pair(two: Sequence[str], p_value: float, lives: GroupLives, names: Sequence[str]) -> GroupPair:
    if not all(group in lives.fits for group in two):
        return GroupPair(two[0], two[1], p_value, dict.fromkeys(names, NO_RATIO))
    first, second = sorted(two, key=lambda group: -lives.limits[group][names[0]].estimate)

    def life(group: str, name: str) -> Estimate:
        if group in lives.wide:
            return lives.wide[group][name]
        own = lives.limits[group][name]
        return Estimate(own.estimate, own.se, math.nan, math.nan)

    ratios = {name: ratio_of(life(first, name), life(second, name)) for name in names}
    return GroupPair(first, second, p_value, ratios)


def _doubts(verdict: CalibratedTest, tests: dict[str, ChiSquareTest], deciding: str) -> list[str]:
    if deciding in tests:
        return overruled(tests[deciding], verdict)
    if verdict.least > ALPHA:
        return [
            "These groups are too small, or were watched at ages too far apart, for any outcome "
            "to show a difference. So the verdict is no evidence that they are alike."
        ]
    return []


def _disagreement(verdict: CalibratedTest, plain: ChiSquareTest | None) -> list[str]:
    if plain is None or plain.reject == verdict.reject:
        return []
    if verdict.reject:
        return [
            "The log-rank test alone does not find the difference, as when failure rates cross. "
            "The ratio then depends on the B-life, so compare an early one and a late one."
        ]
    return [
        "The log-rank test alone would find a difference. It does not decide, as it raises too "
        "many false alarms on small groups, and choosing a test by its result would add more."
    ]
