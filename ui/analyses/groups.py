"""Do the groups last equally long?"""

from __future__ import annotations

import pandas as pd

from core.errors import AnalysisError, Schema
from core.groups import log_rank, split_groups
from core.intervals import confidence_limits
from core.models import Fit, fit
from core.models.comparison import likelihood_ratio
from core.nonparametric import curve
from core.sample import Sample
from core.significance import ChiSquareTest
from ui.analyses import wording
from ui.analyses.modelling import DesignSettings, FitSettings, modelling
from ui.analyses.section import Analysis, Chart, Method, Section, Table
from ui.charts.life import groups_chart
from ui.dataset import Dataset
from ui.formatting import p_text

LOG_RANK, RATIO = "Log-rank", "Likelihood ratio"
FEW_FAILURES = 5
METHODS = [
    Method(
        "The log-rank test assumes no distribution. At each failure time it compares every group's "
        "failures with its share of the units at risk. It is weak where curves cross.",
        r"\chi^2 = (O - E)^\top V^{-1} (O - E)",
    ),
    Method(
        "The likelihood-ratio test compares one distribution for all groups with a distribution of "
        "the same family for each. Causes are pooled.",
        r"\chi^2 = 2\left(\textstyle\sum_g \ell_g - \ell_{\text{pooled}}\right)",
    ),
]


class Settings(Schema):
    fit: FitSettings = FitSettings()


def analyse(dataset: Dataset, settings: Settings) -> Section:
    samples = split_groups(dataset.sample)
    section, asked = Section(methods=METHODS), settings.fit.model_copy(update={"causes": "pooled"})
    fits: dict[str, Fit] = {}
    tests: dict[str, ChiSquareTest] = {}
    try:
        tests[LOG_RANK] = log_rank(dataset.sample)
    except AnalysisError as error:
        section.notes.append(str(error))
    pooled = modelling(dataset, asked, DesignSettings())
    for name, sample in samples.items():
        try:
            fits[name] = fit(sample, pooled.name)
        except AnalysisError as error:
            section.warnings.append(f"Group {name}: {error}")
    if len(fits) == len(samples) and all(f.model.regular and not f.on_edge for f in fits.values()):
        tests[RATIO] = likelihood_ratio(pooled.fit, *fits.values())
    else:
        section.notes.append(
            "The likelihood-ratio test needs an estimate for every group, with no threshold "
            "or boundary."
        )
    if few := [name for name, sample in samples.items() if sample.failures < FEW_FAILURES]:
        section.warnings.append(
            f"The p-values are rough, with so few failures in: {', '.join(few)}."
        )

    lives = _b_lives(dataset, samples, fits, asked, section.notes)
    section.findings = [_verdict(tests), *_extremes(dataset, lives, asked)]
    section.charts = [
        Chart(
            "Reliability by group",
            lambda: groups_chart(
                dataset, {name: curve(each) for name, each in samples.items()}, fits
            ),
            f"Thick lines are the {pooled.fit.model.label} fits; thin steps assume no "
            "distribution.",
        )
    ]
    section.tables = [Table(f"B-lives by group: {pooled.fit.model.label}", lives)]
    if tests:
        rows = [(name, test.statistic, test.df, test.p_value) for name, test in tests.items()]
        frame = pd.DataFrame(rows, columns=["Test", "Statistic", "Degrees of freedom", "p-value"])
        section.tables.append(Table("Tests of equal distributions", frame))
    return section


def _b_lives(
    dataset: Dataset,
    samples: dict[str, Sample],
    fits: dict[str, Fit],
    asked: FitSettings,
    notes: list[str],
) -> pd.DataFrame:
    rows, names = [], [f"B{percent}" for percent in asked.typed_b_lives()]
    for group, sample in samples.items():
        counts = {"Group": group, "Units": sample.units, "Failures": sample.failures}
        if group not in fits:
            rows.append(counts)
            continue
        found = confidence_limits(
            fits[group], names, level=asked.level / 100, side=asked.side, seed=asked.seed
        )
        notes += [note for note in found.notes if note not in notes]
        rows += [
            counts
            | {"Quantity": wording.label(dataset, fits[group].model, name)}
            | {"Estimate": found[name].estimate}
            | wording.limit_columns(found, name)
            | {"Method": wording.METHOD_LABELS[found.method]}
            for name in names
        ]
    return pd.DataFrame(rows)


def _verdict(tests: dict[str, ChiSquareTest]) -> str:
    """One test decides, fixed beforehand: taking the smaller p-value would add false alarms."""
    if not tests:
        return "No test of the groups applies to these data."
    name, test = next(iter(tests.items()))
    p = p_text(test.p_value)
    if test.reject:
        return f"The groups differ in life ({name.lower()} test, {p})."
    return f"The data do not show a difference between the groups ({name.lower()} test, {p})."


def _extremes(dataset: Dataset, lives: pd.DataFrame, asked: FitSettings) -> list[str]:
    if "Estimate" not in lives:
        return []
    first = lives.dropna(subset="Estimate").drop_duplicates("Group").sort_values("Estimate")
    ends = [
        f"{dataset.time(row.Estimate)} for {row.Group}" for row in first.iloc[[0, -1]].itertuples()
    ]
    return [f"The B{asked.typed_b_lives()[0]} life runs from {ends[0]} to {ends[1]}."] * (
        len(first) > 1
    )


ANALYSIS = Analysis("groups", "Groups", Settings, analyse, "pumps", borrows=("fit",))
