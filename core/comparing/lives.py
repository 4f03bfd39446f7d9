"""One family of distributions fitted to each group, and the B-lives that follow."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from ..automatic.fits import fit_selected, simple_model
from ..defaults import Choices
from ..errors import AnalysisError
from ..goodness.diagnosis import Diagnosis, diagnose
from ..goodness.verdict import assess_fit
from ..intervals import Intervals
from ..intervals.evidence import Confidence
from ..intervals.methods import RECOMMENDED
from ..modelling import ModelChoice, Modelling, modelling
from ..models import Fit
from ..models.automatic import Selection
from ..phrases import counted, listed
from ..sample import Sample
from ..significance import ALPHA
from .family import plausible_families
from .ratios import limits_for_pairs

FEW_FAILURES = 5


@dataclass
class GroupLives:
    """By name, for the groups that have an estimate. `wide` limits serve all the pairs at once."""

    fits: dict[str, Fit] = field(default_factory=dict)
    limits: dict[str, Intervals] = field(default_factory=dict)
    wide: dict[str, Intervals] = field(default_factory=dict)
    misfits: dict[str, Diagnosis] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def group_lives(
    samples: Mapping[str, Sample],
    model: Selection | str,
    names: Sequence[str],
    confidence: Confidence,
    seed: int,
    choices: Choices,
) -> GroupLives:
    lives, pairs = GroupLives(), len(samples) * (len(samples) - 1) // 2
    models = {}
    for group, sample in samples.items():
        try:
            own = group_modelling(group, sample, model, choices)
        except AnalysisError as error:
            lives.warnings.append(f"Group {group}: {error}")
            continue
        inference = own.inference(names, seed=seed)
        models[group], lives.fits[group] = own, own.fit
        lives.limits[group] = found = inference.intervals(RECOMMENDED, confidence)
        doubts = [text for text in own.fit.warnings if text not in sample.warnings]
        doubts += own.corrections(inference, found)
        try:
            lives.wide[group] = limits_for_pairs(own, inference, names, confidence.level, pairs)
        except AnalysisError as error:
            doubts.append(f"Its ratios have no limits at this level. {error.problem}")
        lives.warnings += [f"Group {group}: {text}" for text in doubts]
        # Which rival set each limit of each group would bury the other notes.
        on_rivals = found.allowance.notes() if found.allowance else []
        lives.notes += [note for note in found.notes if note not in on_rivals]
    lives.misfits, remark = _misfits(models, seed)
    lives.warnings[:0] = [f"Group {group}: {each.summary}" for group, each in lives.misfits.items()]
    lives.notes.append(remark)
    if few := [group for group in lives.fits if samples[group].failures < FEW_FAILURES]:
        lives.warnings.append(
            f"The B-lives and their ratios are rough, with so few failures in {listed(few)}."
        )
    return lives


def group_modelling(
    group: str, sample: Sample, model: Selection | str, choices: Choices
) -> Modelling:
    asked = ModelChoice(model=simple_model(model))
    own = modelling(sample, asked, choices=choices, part=f"group {group}")
    if isinstance(model, str):
        return own
    allowed = plausible_families(sample, discrete=asked.discrete)
    chosen = Selection(model=model.model, rivals=tuple(e for e in allowed if e in model.rivals))
    return replace(own, fit=fit_selected(sample, chosen, asked.causes, None, {}))


def _misfits(models: dict[str, Modelling], seed: int) -> tuple[dict[str, Diagnosis], str]:
    """The level is shared among the groups, or with many of them one would always be rejected.

    The pooled fit is not tested: groups that differ are themselves a reason for it to fail.
    """
    first = {name: assess_fit(own.fit, own.design, seed=seed) for name, own in models.items()}
    tested = [name for name, each in first.items() if each.verdict != "untested"]
    misfits, replicates = {}, 100 * len(tested) - 1  # enough to reach the shared level
    for name in tested:
        fit, design = models[name].fit, models[name].design
        if first[name].rejected:
            finer = assess_fit(fit, design, seed=seed, replicates=replicates)
            if finer.rejected and finer.p_value <= ALPHA / len(tested):
                misfits[name] = diagnose(fit, design, seed=seed, replicates=replicates)
    if not tested:
        return misfits, "No group has data enough to test the model's fit."
    return misfits, (
        f"The model's fit is tested in {counted(len(tested), 'group')} of {len(models)}, with the "
        f"{ALPHA:.0%} level shared among them. Few failures can show only a gross misfit."
    )
