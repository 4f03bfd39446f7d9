"""Do the groups last equally long?"""

from __future__ import annotations

import math
from dataclasses import replace

import pandas as pd

from core.comparing.groups import LOG_RANK, RATIO, GroupComparison, GroupPair, compare_groups
from core.distributions import distribution_named
from core.intervals import Intervals
from core.nonparametric import Curve, curve
from core.phrases import LISTED, listed, named, number, p_text
from ui.results import wording
from ui.results.analysis import Analysis
from ui.results.command import Command
from ui.results.dataset import Dataset
from ui.results.formatting import cell
from ui.results.section import Chart, Explanation, Section, Table
from ui.settings.modelling import FitSettings, add_misfit
from ui.topics.groups.charts import groups_chart, groups_on_paper
from ui.topics.groups.settings import Settings

TEST_LABELS = {LOG_RANK: "Log-rank", RATIO: "Likelihood ratio"}
METHODS = [
    Explanation(
        "The log-rank test assumes no distribution. At each failure time it compares every group's "
        "failures with its share of the units at risk. It is weak where curves cross, and raises "
        "too many false alarms on small groups.",
        r"\chi^2 = (O - E)^\top V^{-1} (O - E)",
    ),
    Explanation(
        "The calibrated test gives the verdict. It takes the log-rank statistic, and a second one "
        "that also sets early failures against late ones. Each group is then simulated many times "
        "from one common life, and watched as it was in the data. The p-value is the share of "
        "those samples in which either statistic stands out as much. Pairs are tested in the same "
        "way, against the most extreme pair of each sample (Westfall and Young).",
    ),
    Explanation(
        "The likelihood-ratio test compares one distribution for all groups with a distribution of "
        "the same family for each. Causes are pooled.",
        r"\chi^2 = 2\left(\textstyle\sum_g \ell_g - \ell_{\text{pooled}}\right)",
    ),
    Explanation(
        "The limits of a ratio of B-lives a and b come from their own limits, L and U (the "
        "MOVER method). No common shape is assumed.",
        r"\ln L = \ln\frac{a}{b} - \sqrt{\ln^2\frac{a}{L_a} + \ln^2\frac{U_b}{b}}",
    ),
]


def compared_groups(dataset: Dataset, asked: FitSettings) -> GroupComparison:
    return dataset.cached(
        ("compared groups", asked.model_dump_json()),
        lambda: compare_groups(
            dataset.sample,
            asked,
            b_lives=asked.typed_b_lives(),
            level=asked.confidence.level,
            side=asked.side,
            seed=asked.seed,
            choices=dataset.choices,
        ),
    )


def analyse(dataset: Dataset, settings: Settings) -> Section:
    compared, level = compared_groups(dataset, settings.fit), settings.fit.confidence.level
    label, verdict = distribution_named(compared.model).label, compared.verdict
    section = Section(
        [_verdict(compared), *_how_much(dataset, compared, level)],
        list(compared.warnings),
        [*compared.notes, *settings.fit.estimator_notes()],
        _charts(dataset, compared, label),
        [
            Table(f"B-lives by group: {label}", _b_lives(dataset, compared)),
            _pairs_table(compared, level),
            *_tests_table(compared),
        ],
        METHODS,
        {"p-value": verdict.p_value},
    )
    for name, test in compared.tests.items():
        section.results[f"p-value of the {TEST_LABELS[name]} test"] = test.p_value
    for group, found in compared.lives.items():
        section.results |= wording.limit_results(found, found.estimates, f" in group {group}")
    if pair := _widest(compared):
        whose = f" in group {pair.first} over group {pair.second}"
        section.results |= wording.limit_results(_as_intervals(pair, level), pair.ratios, whose)
    for group, goodness in compared.misfits.items():
        add_misfit(section, goodness, f"Group {group}: ")
    if compared.misfits:  # the B-lives rest on the model; the verdict and the pairs do not
        section.findings[-1] += f" But the model does not fit {named(compared.misfits)}."
    section.findings += _which_pairs(compared)
    return section


def _verdict(compared: GroupComparison) -> str:
    if kept := compared.tests.get(compared.deciding):
        differ, name = kept.reject, TEST_LABELS[compared.deciding].lower()
        basis = f"{name} test, {p_text(kept.p_value)}"
    else:
        verdict = compared.verdict
        differ, basis = verdict.reject, p_text(verdict.p_value, verdict.replicates)
    if differ:
        return f"The groups differ in life ({basis})."
    return f"The data do not show a difference between the groups ({basis})."


def _widest(compared: GroupComparison) -> GroupPair | None:
    """The groups with the longest and the shortest of the first B-life."""
    ratios = [(next(iter(pair.ratios.values())).estimate, pair) for pair in compared.pairs]
    known = [each for each in ratios if not math.isnan(each[0])]
    return max(known, key=lambda each: each[0])[1] if known else None


def _as_intervals(pair: GroupPair, level: float) -> Intervals:
    return Intervals("", level, "two", pair.ratios, ())


def _how_much(dataset: Dataset, compared: GroupComparison, level: float) -> list[str]:
    if not (pair := _widest(compared)):
        return []
    name, ratio = next(iter(pair.ratios.items()))
    longer, shorter = (
        f"{dataset.time(compared.lives[group][name].estimate)} for {group}"
        for group in (pair.first, pair.second)
    )
    return [
        f"The {name} life runs from {shorter} to {longer}, which is {number(ratio.estimate, 3)} "
        f"times as long{wording.limits(_as_intervals(pair, level), name)}."
    ]


def _which_pairs(compared: GroupComparison) -> list[str]:
    if len(compared.pairs) == 1 or not compared.verdict.reject:
        return []
    unlike = [f"{pair.first} from {pair.second}" for pair in compared.pairs if pair.differ]
    if not unlike:
        return ["No single pair stands out enough to be named."]
    if len(unlike) == len(compared.pairs):
        return ["Every group differs from every other."]
    return [f"These pairs differ: {listed(unlike, most=LISTED)}."]


def _charts(dataset: Dataset, compared: GroupComparison, label: str) -> list[Chart]:
    def observed() -> dict[str, Curve]:
        samples = compared.samples.items()
        return dataset.cached("group curves", lambda: {name: curve(own) for name, own in samples})

    return [
        Chart(
            "Reliability by group",
            lambda: groups_chart(dataset, compared, observed()),
            f"Thick lines are the {label} fits, with a diamond at the B-life; thin steps assume "
            "no distribution.",
        ),
        Chart(
            "Probability plot by group",
            lambda: groups_on_paper(dataset, compared, observed()),
            "Points follow their group's line if the model fits, and a diamond marks the B-life. "
            "Where the lines are not parallel, the ratio depends on the B-life.",
        ),
    ]


def _b_lives(dataset: Dataset, compared: GroupComparison) -> pd.DataFrame:
    rows = []
    for group, sample in compared.samples.items():
        counts = {"Group": group, "Units": sample.units, "Failures": sample.failures}
        if not (found := compared.lives.get(group)):
            rows.append(counts)
            continue
        rows += [
            counts
            | {"Quantity": wording.label(dataset, compared.fits[group].model, name)}
            | {"Estimate": found[name].estimate}
            | wording.limit_columns(found, name)
            | {"Method": wording.METHOD_LABELS[found.method]}
            for name in found.estimates
        ]
    return pd.DataFrame(rows)


def _pairs_table(compared: GroupComparison, level: float) -> Table:
    frame = pd.DataFrame(
        {"Group": pair.first, "Against": pair.second, "Life": name, "Ratio": ratio.estimate}
        | wording.limit_columns(_as_intervals(pair, level), name)
        | {"p-value": pair.p_value, "Shown to differ": cell(pair.differ)}
        for pair in sorted(compared.pairs, key=lambda pair: pair.p_value)
        for name, ratio in pair.ratios.items()
    )
    caption = (
        "The p-value compares whole curves with no model, and a ratio compares one B-life under "
        "the model, so they can disagree."
    )
    table = Table("Pairs of groups", frame, caption)
    if len(compared.pairs) == 1:
        return table
    allowance = f" The p-values and the limits allow for all {len(compared.pairs)} pairs at once."
    return replace(table, caption=caption + allowance)


def _tests_table(compared: GroupComparison) -> list[Table]:
    rows = [
        (TEST_LABELS[name], test.statistic, test.df, test.p_value)
        for name, test in compared.tests.items()
    ]
    frame = pd.DataFrame(rows, columns=["Test", "Statistic", "Degrees of freedom", "p-value"])
    verdict = compared.verdict
    caption = (
        "These refer to chi-square, which raises too many false alarms on small groups. The "
        f"calibrated test gives {p_text(verdict.p_value, verdict.replicates)}, from "
        f"{verdict.replicates:,} simulated samples."
    )
    return [Table("Tests of equal distributions", frame, caption)] * bool(rows)


def _commands(dataset: Dataset, settings: Settings) -> list[Command]:
    fit = settings.fit
    options = {"model": fit.model, "b_life": fit.typed_b_lives(), **fit.options(), "seed": fit.seed}
    return [Command("groups", options)]


ANALYSIS = Analysis("groups", "Groups", Settings, analyse, "pumps", ("fit",), commands=_commands)
ANALYSES = (ANALYSIS,)
