"""Do the groups last equally long?"""

from __future__ import annotations

import pandas as pd

from core.groups import GroupComparison, compare_groups
from core.intervals.methods import RECOMMENDED
from core.nonparametric import curve
from core.phrases import named
from ui.results import wording
from ui.results.analysis import Analysis
from ui.results.dataset import Dataset
from ui.results.formatting import p_text
from ui.results.section import Chart, Explanation, Section, Table
from ui.settings.modelling import FitSettings, add_misfit
from ui.topics.groups.charts import groups_chart
from ui.topics.groups.settings import Settings

METHODS = [
    Explanation(
        "The log-rank test assumes no distribution. At each failure time it compares every group's "
        "failures with its share of the units at risk. It is weak where curves cross.",
        r"\chi^2 = (O - E)^\top V^{-1} (O - E)",
    ),
    Explanation(
        "The likelihood-ratio test compares one distribution for all groups with a distribution of "
        "the same family for each. Causes are pooled.",
        r"\chi^2 = 2\left(\textstyle\sum_g \ell_g - \ell_{\text{pooled}}\right)",
    ),
]


def analyse(dataset: Dataset, settings: Settings) -> Section:
    asked = settings.fit
    compared = compare_groups(dataset.sample, asked, dataset.choices, asked.seed)
    samples, tests, pooled = compared.samples, compared.tests, compared.pooled
    fits = {name: each.fit for name, each in compared.models.items()}
    section = Section(
        warnings=list(compared.warnings),
        notes=[
            *dataset.sample.reading_notes,
            *compared.notes,
            *asked.estimator_notes(),
            *pooled.notes,
        ],
        explanations=METHODS,
        results={f"p-value of the {name} test": test.p_value for name, test in tests.items()},
    )
    lives = _b_lives(dataset, compared, asked, section)
    section.findings = [_verdict(compared), *_extremes(dataset, lives, asked)]
    for name, misfit in compared.misfits.items():
        add_misfit(section, misfit, f"Group {name}: ")
    section.warnings[:0] = section.misfits
    if compared.misfits:  # the last finding rests on the model; a log-rank test does not
        section.findings[-1] += f" But the model does not fit {named(compared.misfits)}."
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
    dataset: Dataset, compared: GroupComparison, asked: FitSettings, section: Section
) -> pd.DataFrame:
    rows, names = [], [f"B{percent}" for percent in asked.typed_b_lives()]
    for group, sample in compared.samples.items():
        counts = {"Group": group, "Units": sample.units, "Failures": sample.failures}
        if not (own := compared.models.get(group)):
            rows.append(counts)
            continue
        inference = own.inference(names, seed=asked.seed)
        found = inference.intervals(RECOMMENDED, asked.confidence)
        section.warnings += [f"Group {group}: {text}" for text in own.corrections(inference, found)]
        section.notes += [note for note in found.notes if note not in section.notes]
        section.results |= wording.limit_results(found, names, f" in group {group}")
        rows += [
            counts
            | {"Quantity": wording.label(dataset, own.fit.model, name)}
            | {"Estimate": found[name].estimate}
            | wording.limit_columns(found, name)
            | {"Method": wording.METHOD_LABELS[found.method]}
            for name in names
        ]
    return pd.DataFrame(rows)


def _verdict(compared: GroupComparison) -> str:
    if not (name := compared.deciding):
        return "No test of the groups applies to these data."
    test = compared.tests[name]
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
ANALYSES = (ANALYSIS,)
