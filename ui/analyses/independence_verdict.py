"""The result of the tests of independence in words: what was shown, and what was not."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from core.independence import Independence
from core.independence.battery import TEST_LABELS, USUAL_RESAMPLES, Outcome, Pair
from core.independence.structure import FEWEST_EXPECTED, Structures
from core.limits import MAX_TIED_CAUSES
from core.significance import ALPHA
from ui.dataset import Dataset
from ui.formatting import counted, listed, number, p_text, percent

MOST_NAMED = 6
MOST_PAIRS_NAMED = 3
CLOSE_BIC = 2


def pair_name(pair: Pair) -> str:
    return " and ".join(pair.causes)


def strongest_first(result: Independence) -> list[Pair]:
    def weakness(pair: Pair) -> tuple[float, float]:
        gap = abs(pair.observed - pair.expected) / math.sqrt(pair.expected + 1)
        return (2 if math.isnan(pair.p_value) else pair.p_value), -gap

    return sorted(result.pairs, key=weakness)


def too_liberal(result: Independence, test: Outcome) -> bool:
    """Whether its false alarms exceed 5% by more than matters, and than chance explains."""
    noise = 2.5 * math.sqrt(ALPHA * (1 - ALPHA) / max(result.audits, 1))
    return test.false_alarms > ALPHA + max(noise, 0.025)


def findings(dataset: Dataset, result: Independence) -> list[str]:
    counts = result.tables
    if math.isnan(result.verdict.p_value):
        return [
            "No verdict: these data cannot tell dependent causes from independent ones.",
            "The test needs a period in which two causes each struck some of the units at risk, "
            "but not all. More units would give one.",
        ]
    strongest = strongest_first(result)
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
    linked = [pair for pair in strongest if pair.p_value <= ALPHA]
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


def warnings(dataset: Dataset, result: Independence) -> list[str]:
    counts, p_value = result.tables, result.verdict.p_value
    found = []
    if counts.masked:
        found.append(
            f"The cause of {counted(counts.masked, 'failure')} is unknown. They are set aside with "
            "the same share of the survivors, which is fair only if a cause goes unrecorded "
            "regardless of what it was. If ties are the hard ones to diagnose, some are missed."
        )
    expected = counts.expected_tied.sum()
    if p_value > ALPHA and expected < FEWEST_EXPECTED:
        found.append(
            f"With only {_count(expected)} simultaneous failures expected, nothing but strong "
            "dependence could have shown."
        )
    if abs(p_value - ALPHA) < 2 * math.sqrt(ALPHA * (1 - ALPHA) / result.resamples):
        found.append(
            "The p-value is so close to 0.05 that another seed could change the verdict. "
            "More resamples will steady it, but the evidence is borderline either way."
        )
    liberal = [
        f"{TEST_LABELS[name]} in {percent(test.false_alarms, 2)}"
        for name, test in result.tests.items()
        if too_liberal(result, test) and test.rejects and not result.verdict.rejects
    ]
    if liberal:
        found.append(
            "Some published tests below do reject, but they cannot be trusted on tables this "
            f"sparse. With independent causes they would also reject: {listed(liberal)} of cases."
        )
    if counts.cells is None:
        found.append(
            f"The published tests and the structures take up to {MAX_TIED_CAUSES} causes, and "
            f"these data have {len(counts.causes)}. To see them, choose some causes under Options "
            "(--cause), or merge causes on the Data page."
        )
    if len(dataset.sample.groups) > 1 and result.verdict.rejects:
        found.append(
            f"{len(dataset.sample.groups):,} groups are pooled. If one is more prone to several "
            "causes, that alone ties them. Choose one group on the Data page (--group) to check."
        )
    return found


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
