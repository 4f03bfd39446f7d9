"""The result of the tests of independence in words: what was shown, and what was not."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from core.independence import Independence
from core.independence.battery import USUAL_RESAMPLES
from core.independence.outcomes import Pair
from core.independence.structure import Structures
from core.phrases import counted, listed, number, p_text
from ui.results.dataset import Dataset

MOST_NAMED = 6
MOST_PAIRS_NAMED = 3
CLOSE_BIC = 2


def pair_name(pair: Pair) -> str:
    return " and ".join(pair.causes)


def findings(dataset: Dataset, result: Independence) -> list[str]:
    counts = result.tables
    if math.isnan(result.verdict.p_value):
        return [
            "No verdict: these data cannot tell dependent causes from independent ones.",
            "The test needs a period in which two causes each struck some of the units at risk, "
            "but not all. More units would give one.",
        ]
    strongest = result.strongest_first
    top = strongest[0]
    if not result.verdict.rejects:
        several, subject = "both", "The odds ratio"
        if len(strongest) > 1:
            several = "two or more"
            subject = f"For the pair that departs most, {pair_name(top)}, the odds ratio"
        ties = _ties(several, int(counts.tied.sum()), counts.expected_tied.sum())
        return [
            f"No sign that the causes depend on each other ({_p(result)}): {ties}.",
            "That does not prove them independent. It shows that independent causes can describe "
            f"these data. {subject} is {_odds(top)}.",
        ]
    linked = result.linked
    evidence = f": {_ties(pair_name(top), top.observed, top.expected)}" if linked else ""
    return [
        f"The causes do not act alone ({_p(result)}){evidence}.",
        " ".join([*_which(linked, len(strongest)), *_when(dataset, result)]),
        _meaning(linked),
    ]


def structure(result: Independence, found: Structures) -> str:
    best, *others = found.models
    text = f"The structure that fits best: {best.name}."
    close = [model.name for model in others if model.bic < CLOSE_BIC]
    if close:
        text += f" The data hardly tell it from: {'; '.join(close[:MOST_PAIRS_NAMED])}."
    if best.linked and not result.verdict.rejects:
        text += " The test found no dependence, so take this as a description, not as evidence."
    if result.verdict.rejects and not best.linked:
        text += " The dependence is too weak or too changeable for these models to place."
    return text


def notes(dataset: Dataset, result: Independence) -> list[str]:
    fewer = f" (the usual number is {USUAL_RESAMPLES:,})" * (result.resamples < USUAL_RESAMPLES)
    found = [
        f"Causes tested: {', '.join(result.tables.causes)}. The verdict is at the 5% level, from "
        f"{result.resamples:,} resamples{fewer} with seed {result.seed}.",
        *result.tables.notes,
    ]
    if dataset.sample.has_intervals:
        found.append(
            "The periods are the inspection intervals. The test assumes that a failed unit stays "
            "exposed to the other causes until it is inspected."
        )
    if result.exact and result.exact.simulated.any():
        found.append(
            f"The exact p-value of {counted(int(result.exact.simulated.sum()), 'period')} is by "
            "Monte Carlo, as the tables are too many to list. Beyond every resample, it is an "
            "upper bound."
        )
    return found


def _ties(causes: str, observed: int, expected: float) -> str:
    return (
        f"{counted(observed, 'unit')} failed from {causes} at once, where independence predicts "
        f"{_count(expected)}"
    )


def _which(linked: Sequence[Pair], pairs: int) -> list[str]:
    if not linked and pairs == 1:
        return [
            "Their odds ratio over all periods does not account for it, so the link may change "
            "from period to period."
        ]
    if not linked:
        return [
            "No one pair accounts for it. The link may be spread over several pairs, need three "
            "causes at once, or change from period to period."
        ]
    said = [
        f"{f'Causes {pair_name(pair)}' if place else 'They'} strike together "
        f"{'more' if pair.observed > pair.expected else 'less'} often than by chance, with an "
        f"odds ratio of {_odds(pair)}."
        for place, pair in enumerate(linked[:MOST_PAIRS_NAMED])
    ]
    if len(linked) > MOST_PAIRS_NAMED:
        said.append(f"The table has {counted(len(linked) - MOST_PAIRS_NAMED, 'more linked pair')}.")
    return said


def _when(dataset: Dataset, result: Independence) -> list[str]:
    if result.exact is None or not result.exact.tables:
        return []
    times = result.tables.time[result.departing]
    if not len(times):
        return ["No one period shows the dependence by itself."]
    if len(times) > MOST_NAMED:
        ends = f"from {number(times[0], 12)} to {dataset.time(times[-1], 12)}"
        return [f"The dependence shows in {len(times):,} periods by themselves, {ends}."]
    ends = listed([*(number(time, 12) for time in times[:-1]), dataset.time(times[-1], 12)])
    return [f"The dependence is clearest in the period{'s' * (len(times) > 1)} ending at {ends}."]


def _meaning(linked: Sequence[Pair]) -> str:
    why = "one cause may set off another, or some units may be weak against several"
    if linked and all(pair.observed < pair.expected for pair in linked):
        why = "too few ties also arise when the first cause hides the second, or only one is noted"
    return (
        f"The test does not say why: {why}. Do not rely on results that assume independence, "
        "such as the gain from removing a cause."
    )


def _p(result: Independence) -> str:
    return p_text(result.verdict.p_value, result.resamples)


def _odds(pair: Pair) -> str:
    if np.isinf(pair.odds_ratio):
        return f"at least {number(pair.lower, 3)} (95% limit)"
    return (
        f"{number(pair.odds_ratio, 3)} (95% interval {number(pair.lower, 3)} to "
        f"{number(pair.upper, 3)})"
    )


def _count(expected: float) -> str:
    return f"{expected:,.0f}" if expected >= 100 else number(expected, 2 + (expected >= 10))
