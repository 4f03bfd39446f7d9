"""Comparing the groups of a sample."""

from dataclasses import dataclass

import numpy as np

from .defaults import Choices
from .errors import AnalysisError
from .goodness.diagnosis import Diagnosis, diagnose
from .goodness.verdict import SEED, assess_fit
from .limits import MAX_GROUPS, require_at_most
from .modelling import ModelChoice, Modelling, modelling
from .models.comparison import likelihood_ratio
from .nonparametric.product_limit import RiskTable, at_risk, intervals_are_disjoint
from .phrases import counted
from .sample import Sample
from .significance import ALPHA, ChiSquareTest

TIMES_AT_ONCE = 100_000
FEW_FAILURES = 5
LOG_RANK, RATIO = "Log-rank", "Likelihood ratio"


@dataclass(frozen=True)
class GroupComparison:
    """`models` holds the groups that have an estimate, and `tests` those that apply.

    `misfits` holds the groups whose own data reject the model.
    """

    samples: dict[str, Sample]
    pooled: Modelling
    models: dict[str, Modelling]
    tests: dict[str, ChiSquareTest]
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    misfits: dict[str, Diagnosis]

    @property
    def deciding(self) -> str | None:
        """One test decides, fixed beforehand: taking the smaller p-value would add false alarms."""
        return next(iter(self.tests), None)


def compare_groups(
    sample: Sample, asked: ModelChoice, choices: Choices, seed: int = SEED
) -> GroupComparison:
    """Every group gets the distribution that is chosen for all of them, with causes pooled."""
    samples, warnings, notes = split_groups(sample), list(sample.warnings), []
    tests, models = {}, {}
    try:
        tests[LOG_RANK] = log_rank(sample)
    except AnalysisError as error:
        notes.append(str(error))
    pooled = modelling(sample, asked.model_copy(update={"causes": "pooled"}), choices=choices)
    for name, own in samples.items():
        try:
            same = ModelChoice(model=pooled.name)
            models[name] = modelling(own, same, choices=choices, part=f"group {name}")
        except AnalysisError as error:
            warnings.append(f"Group {name}: {error}")
    fits = [each.fit for each in models.values()]
    if len(fits) == len(samples) and all(each.model.regular and not each.on_edge for each in fits):
        tests[RATIO] = likelihood_ratio(pooled.fit, *fits)
    else:
        notes.append(
            "The likelihood-ratio test needs an estimate for every group, with no threshold "
            "or boundary."
        )
    if few := [name for name, own in samples.items() if own.failures < FEW_FAILURES]:
        warnings.append(f"The p-values are rough, with so few failures in: {', '.join(few)}.")
    misfits, remark = _misfits(models, seed)
    return GroupComparison(
        samples, pooled, models, tests, tuple(warnings), (*notes, remark), misfits
    )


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


def split_groups(sample: Sample) -> dict[str, Sample]:
    """The groups that hold any unit, by name."""
    present = np.unique(sample.group)
    if len(present) < 2:
        raise AnalysisError(
            "There are no groups to compare. On the Data page, give a column the role 'group', "
            "and leave all its groups in."
        )
    require_at_most(len(present), MAX_GROUPS, "groups", "Combine them into fewer in the file.")
    return {sample.groups[index]: sample.only_group(sample.groups[index]) for index in present}


def log_rank(sample: Sample) -> ChiSquareTest:
    """With the hypergeometric variance, so ties, counts and late entry are allowed for."""
    groups = split_groups(sample)
    if not intervals_are_disjoint(sample):
        raise AnalysisError("The log-rank test does not apply, as the failures' intervals overlap.")
    table = RiskTable.of(sample)
    excess = np.array([float(each.failures) for each in groups.values()])
    variance = np.zeros((len(groups), len(groups)))
    for first in range(0, len(table.time), TIMES_AT_ONCE):
        part = slice(first, first + TIMES_AT_ONCE)
        failed, total = table.failed[part], table.at_risk[part]
        shares = np.array([at_risk(each, table.time[part]) for each in groups.values()]) / total
        weights = failed * (total - failed) / np.maximum(total - 1, 1)
        excess -= shares @ failed
        variance += np.diag(shares @ weights) - (shares * weights) @ shares.T
    sizes, directions = np.linalg.eigh(variance)
    informative = sizes > 1e-9 * max(sizes.max(), 1)
    if not informative.any():
        raise AnalysisError("The log-rank test needs a failure while two groups are being watched.")
    statistic = ((excess @ directions[:, informative]) ** 2 / sizes[informative]).sum()
    return ChiSquareTest(float(statistic), int(informative.sum()))
