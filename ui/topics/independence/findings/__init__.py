"""Do the causes of failure act alone?"""

from __future__ import annotations

import numpy as np

from core.errors import AnalysisError
from core.independence import (
    Correction,
    Independence,
    assess_independence,
    cause_tables,
    compare_structures,
)
from core.independence.structure import Structures
from ui.results.analysis import Analysis
from ui.results.command import Command
from ui.results.dataset import Dataset
from ui.results.section import Chart, Explanation, Section
from ui.topics.independence import charts
from ui.topics.independence.findings import tables, verdict
from ui.topics.independence.settings import Settings

TIES_CHART, ODDS_CHART, PERIOD_CHART = "Simultaneous failures", "Odds ratio by period", "One period"
GOING_ON = (
    "To go on, set Causes on the Fit page to a common shock. It describes causes that strike "
    "together too often, and gives what removing one would then gain."
)
VIEW_ONLY = ("ties", "pair", "period")  # settings that change no test


def assess(dataset: Dataset, settings: Settings) -> Independence:
    """Remembered apart from the section, so that looking at another period resamples nothing."""

    def compute() -> Independence:
        sample = dataset.sample
        if settings.ties_recorded:
            sample = sample.replace(ties_recorded=True)
        return assess_independence(
            cause_tables(sample, settings.causes, after=settings.after, until=settings.until),
            correction=settings,
            resamples=settings.resamples,
            seed=settings.seed,
        )

    key = settings.model_dump_json(exclude={"structure", *VIEW_ONLY})
    return dataset.cached(("independence tests", key), compute)


def structures(dataset: Dataset, settings: Settings) -> Structures:
    key = ("independence structures", settings.causes, settings.after, settings.until)
    return dataset.cached(key, lambda: compare_structures(assess(dataset, settings).tables))


def analyse(dataset: Dataset, settings: Settings) -> Section:
    result = assess(dataset, settings)
    period = _shown_period(result, settings)
    section = Section(
        findings=verdict.findings(dataset, result),
        warnings=list(result.warnings),
        notes=[
            *dataset.sample.notes,
            *verdict.notes(dataset, result),
            *_setting_notes(dataset, settings),
        ],
        charts=_charts(dataset, result, settings, period),
        tables=[tables.pairs(result), tables.tests(result)],
        explanations=METHODS,
        results={"p-value": result.verdict.p_value, "ties": int(result.tables.tied.sum())},
    )
    if result.verdict.rejects:
        section.notes.insert(0, GOING_ON)
    if settings.structure:
        try:
            found = structures(dataset, settings)
        except AnalysisError as error:
            section.warnings.append(str(error))
        else:
            section.findings.append(verdict.structure(result, found))
            section.tables.insert(1, tables.structures(found))
    section.tables += [
        tables.periods(dataset, result),
        tables.one_period(dataset, result.tables, period),
    ]
    return section


def _shown_pair(result: Independence, name: str) -> int:
    names = [verdict.pair_name(pair) for pair in result.pairs]
    if name in names:
        return names.index(name)
    return result.pairs.index(result.strongest_first[0])


def _shown_ties(result: Independence, name: str) -> int | None:
    at = _shown_pair(result, name)
    pair = result.pairs[at]
    return at if verdict.pair_name(pair) == name or (not name and pair in result.linked) else None


def _shown_period(result: Independence, settings: Settings) -> int:
    counts = result.tables
    if settings.period in counts.time:
        return int(np.argmax(counts.time == settings.period))
    if result.exact and result.exact.tables:
        return int(np.nanargmin(result.exact.p_value))
    return int(np.argmax(np.abs(counts.tied - counts.expected_tied)))


def _setting_notes(dataset: Dataset, settings: Settings) -> list[str]:
    notes = []
    bounds = [
        f"{word} {dataset.time(time, 12)}"
        for word, time in (("after", settings.after), ("by", settings.until))
        if time
    ]
    if bounds:
        notes.append(f"Only periods that end {' and '.join(bounds)} are tested.")
    if settings.ties_recorded and not dataset.sample.ties_recorded:
        notes.append("You have said that a second cause would have been recorded.")
    correction = settings.model_dump(include=set(Correction.model_fields), exclude_defaults=True)
    if correction:
        values = ", ".join(f"{name.replace('_', ' ')} {v:g}" for name, v in correction.items())
        notes.append(f"Correction of the modified Crowder test: {values}. The verdict ignores it.")
    return notes


def _charts(dataset: Dataset, result: Independence, settings: Settings, period: int) -> list[Chart]:
    counts = result.tables
    ties, pair = _shown_ties(result, settings.ties), _shown_pair(result, settings.pair)
    causes = "two or more causes" if ties is None else verdict.pair_name(result.pairs[ties])
    shown = [
        Chart(
            TIES_CHART,
            lambda: charts.ties_by_period(dataset, result, ties),
            f"Units struck by {causes} in one period, and the number expected from that period's "
            "rates if the causes act alone. A star marks a period whose whole table the exact "
            "test rejects, allowing for the number of periods.",
        ),
        Chart(
            ODDS_CHART,
            lambda: charts.odds_by_period(dataset, result, pair),
            f"Causes {verdict.pair_name(result.pairs[pair])}. Each period has its own 95% limits "
            "(Cornfield's), so one in twenty may miss 1 by chance. A triangle is an odds ratio "
            "of 0 or infinity. Periods in which only one of the two struck are left out.",
        ),
        Chart(
            "Sub-hazards",
            lambda: charts.sub_hazards(dataset, counts),
            "The chance that a unit at risk fails in the period from exactly these causes.",
        ),
        Chart(
            PERIOD_CHART,
            lambda: charts.one_period(tables.period_counts(counts, period)),
            f"The period ending at {dataset.time(counts.time[period], 12)}, with "
            f"{counts.at_risk[period]:,} units at risk.",
        ),
    ]
    if len(result.pairs) > 1:
        caption = (
            "The odds ratio of each pair. Orange pairs tie more often than expected and blue ones "
            "less. A star marks a pair that stands out, allowing for the number of pairs."
        )
        shown.insert(1, Chart("Pairs", lambda: charts.pair_matrix(result), caption))
    return shown


METHODS = [
    Explanation(
        "In each period, the units at risk are sorted by which causes struck them. If the causes "
        "act alone, the chance of a combination is the product of its causes' chances, whatever "
        "those chances are and however they change with age. Censored units count while at risk."
    ),
    Explanation(
        "The verdict shuffles each period's causes among its units, keeping every cause's count. "
        "It ranks the data among the shuffles by the strongest pair, by all ties together and by "
        "the modified Crowder statistic, then ranks the best of those ranks in turn. It needs no "
        "large counts. Shuffles level with the data count half."
    ),
    Explanation(
        "Crowder's W (1997, corrected by Alghamdi, 2008) sums a Wald statistic over the periods "
        "with no empty cell, on 2^g − g − 1 degrees of freedom each for g causes. Below, a and b "
        "are combinations, n counts failures and s survivors. The modified test adds ½ to each "
        "count and uses every period with a failure. Where ties are rare, those halves look like "
        "ties.",
        r"\begin{aligned} Y_a &= \ln n_a + (|a|-1)\ln s - \sum_{j\in a}\ln n_j, \qquad "
        r"W = \sum_k Y_k' V_k^{-1} Y_k \\ V_{ab} &= \frac{\delta_{ab}}{n_a} + "
        r"\frac{(|a|-1)(|b|-1)}{s} + \sum_{j\in a\cap b}\frac{1}{n_j} \end{aligned}",
    ),
    Explanation(
        "Pearson's and Yates's tests sum each period's chi-square. The exact test (Fisher's, for "
        "two causes) adds up the tables no likelier than the one seen. Its smallest p-value is "
        "multiplied by the number of tables tested, or of periods up to the last failure."
    ),
    Explanation(
        "The odds ratio of causes A and B is Mantel and Haenszel's, over periods with N units at "
        "risk. It is 1 for independent causes.",
        r"\mathrm{OR} = \frac{\sum_k n_{AB}\, s / N}{\sum_k n_A\, n_B / N}",
    ),
]


def _commands(dataset: Dataset, settings: Settings) -> list[Command]:
    options = settings.model_dump(exclude_defaults=True, exclude={"causes", *VIEW_ONLY})
    return [Command("independence", {"cause": settings.causes, **options, "seed": settings.seed})]


ANALYSIS = Analysis(
    "independence", "Independence of causes", Settings, analyse, "catheters", commands=_commands
)
ANALYSES = (ANALYSIS,)
