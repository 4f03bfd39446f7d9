"""The tables of the independence page."""

from __future__ import annotations

import math

import numpy as np
import pandas as pd

from core.independence import CauseTables, Independence
from core.independence.outcomes import TEST_LABELS
from core.independence.structure import FEWEST_EXPECTED, Structures
from core.independence.tables import expected_cells, non_trivial
from core.sample import combination_name
from ui.results.dataset import Dataset
from ui.results.section import Table
from ui.topics.independence.findings.verdict import pair_name

CAUTIONS = {
    "Unsafe": "its chi-square reference fails on tables this sparse.",
    "Conservative": "it rejects too seldom, so a large p-value says little.",
    "Not computable": "the test leaves out every period (the table of periods says why).",
}
TERM_COLUMNS = {
    "crowder": "W",
    "modified-crowder": "Modified W",
    "yates": "Yates",
    "pearson": "Pearson",
    "exact-bonferroni": "Exact p",
}


def tests(result: Independence) -> Table:
    counts = result.tables
    frame = pd.DataFrame(
        {
            "Test": TEST_LABELS[name],
            "p-value": test.p_value,
            "Caution": result.caution(name),
            "False alarms (%)": round(100 * test.false_alarms, 1),
            "Statistic": test.statistic,
            "df": test.df or math.nan,
            "Periods": int(
                (counts.informative if test.terms is None else np.isfinite(test.terms)).sum()
            ),
        }
        for name, test in result.tests.items()
    )
    caption = (
        f"Periods: those used, of the {len(counts.time):,} with a failure. The statistic of the "
        "resampled and exact tests is their smallest p-value before adjustment."
    )
    if result.audits:
        caption += (
            f" False alarms: how often the test rejects at 5% on {result.audits:,} sets of tables "
            "with these margins and independent causes. It should be 5."
        )
    for word, meaning in CAUTIONS.items():
        caption += f" {word}: {meaning}" * (word in set(frame["Caution"]))
    return Table("All tests", frame, caption)


def pairs(result: Independence) -> Table:
    frame = pd.DataFrame(
        {
            "Causes": pair_name(pair),
            "Together": pair.observed,
            "Expected": pair.expected,
            "Odds ratio": pair.odds_ratio,
            "Lower": pair.lower,
            "Upper": pair.upper,
            "p-value": pair.p_value,
        }
        for pair in result.strongest_first
    )
    caption = "Mantel-Haenszel odds ratios with 95% limits, and resampled p-values."
    if len(frame) > 1:
        caption += (
            f" Both allow for the {len(frame):,} pairs. The p-values are the stricter, as they "
            "also allow for the other things that the verdict looks at."
        )
    if (frame["Expected"] < FEWEST_EXPECTED).any():
        caption += (
            f" With under {FEWEST_EXPECTED} ties expected the limits are rough: go by the p-value."
        )
    return Table("How strong", frame, caption)


def structures(found: Structures) -> Table:
    frame = pd.DataFrame(
        {
            "Structure": model.name,
            "BIC above best": model.bic,
            "Deviance lost": model.lost,
            "df": model.df,
            "p-value": model.p_value,
            "Linked pairs": ", ".join("+".join(pair) for pair in model.linked) or "none",
        }
        for model in found.models
    )
    caption = (
        "Log-linear models with one odds ratio per linked pair, best first. Deviance lost is "
        "against the model that links all pairs: a small p-value means that a link is missing."
    )
    return Table("Which structure", frame, " ".join([caption, *found.notes]))


def periods(dataset: Dataset, result: Independence) -> Table:
    counts = result.tables
    frame = pd.DataFrame(
        {
            dataset.time_axis: counts.time,
            "At risk": counts.at_risk,
            "Ties": counts.tied,
            "Expected": counts.expected_tied,
        }
    )
    for name, column in TERM_COLUMNS.items():
        if name in result.tests:
            frame[column] = result.tests[name].terms
    caption = "Periods with no failure are left out of every test."
    if counts.cells is not None:
        frame["Left out"] = _reasons(counts, counts.cells)
        caption += (
            " W also leaves out a table with an empty cell. A table is trivial when a cause struck "
            "no unit or every unit, and then only the modified W and the resampled test use it."
        )
    if counts.masked:
        caption += " The numbers at risk are less the share set aside for unknown causes."
    return Table("Each period's contribution", frame, caption, folded=True)


def _reasons(counts: CauseTables, cells: np.ndarray) -> list[str]:
    reasons = []
    for row, struck, at_risk, usable in zip(
        cells, counts.struck, counts.at_risk, non_trivial(cells), strict=True
    ):
        (empty,) = np.nonzero(row == 0)
        if not usable:
            cause = int(np.argmax((struck == 0) | (struck == at_risk)))
            reach = "every" if struck[cause] else "no"
            reasons.append(f"Trivial: {counts.causes[cause]} struck {reach} unit")
        elif len(empty):
            more = f" and {len(empty) - 1} more" * (len(empty) > 1)
            name = combination_name(counts.causes, int(empty[0])) or "survivors"
            reasons.append(f"Of W: empty cell {name}{more}")
        else:
            reasons.append("")
    return reasons


def period_counts(counts: CauseTables, period: int) -> pd.DataFrame:
    """Failures by combination, or by pair when the combinations are too many."""
    if counts.cells is None:
        rows = counts.pair_cells[:, period]
        names = [f"{counts.causes[i]}+{counts.causes[j]}" for i, j in counts.pairs]
        frame = pd.DataFrame(
            {"Causes": names, "Observed": rows[:, 3], "Expected": expected_cells(rows)[:, 3]}
        )
        return frame[frame["Expected"] > 0]
    cells = counts.cells[period]
    masks = sorted(range(1, len(cells)), key=int.bit_count)
    return pd.DataFrame(
        {
            "Causes": [combination_name(counts.causes, mask) for mask in masks],
            "Observed": cells[masks],
            "Expected": expected_cells(cells)[masks],
        }
    )


def one_period(dataset: Dataset, counts: CauseTables, period: int) -> Table:
    frame = period_counts(counts, period)
    caption = "Units struck by both causes of each pair, whatever else struck them."
    if counts.cells is not None:
        cells = counts.cells[period]
        frame.loc[len(frame)] = ["(none of them)", cells[0], expected_cells(cells)[0]]
        caption = "Units struck by exactly these causes, and the number expected if independent."
    title = f"The period ending at {dataset.time(counts.time[period], 12)}"
    return Table(title, frame, caption, folded=True)
