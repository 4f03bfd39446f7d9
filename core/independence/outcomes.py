"""The results of the tests of independence, and how far each can be trusted."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..arrays import Bools, Floats
from ..limits import MAX_TIED_CAUSES
from ..phrases import counted, listed
from ..significance import ALPHA, too_liberal
from .exact import ExactTests
from .structure import FEWEST_EXPECTED
from .tables import CauseTables

TEST_LABELS = {
    "recommended": "Resampled (recommended)",
    "crowder": "Crowder W",
    "modified-crowder": "Modified Crowder",
    "yates": "Yates",
    "pearson": "Pearson",
    "exact-bonferroni": "Exact, Bonferroni by tables",
    "exact-bonferroni-periods": "Exact, Bonferroni by periods",
    "mantel-haenszel": "Mantel-Haenszel",
}
TOO_SELDOM = 0.01
EXACT_TESTS = ("exact-bonferroni", "exact-bonferroni-periods")

Caution = Literal["Not computable", "Unsafe", "Conservative", ""]


@dataclass(frozen=True)
class Outcome:
    """One test's result. NaN means not computable.

    `terms` holds each period's contribution (for the exact tests, its p-value), and NaN for a
    period left out. `false_alarms` is the share of independent tables with the same margins
    that the test rejects at 5%, of those on which it can be computed.
    """

    statistic: float
    p_value: float
    df: int | None = None
    terms: Floats | None = None
    false_alarms: float = np.nan

    @property
    def rejects(self) -> bool:
        return self.p_value <= ALPHA


@dataclass(frozen=True)
class Pair:
    """Two causes over all periods. The limits and the p-value allow for the number of pairs."""

    causes: tuple[str, str]
    observed: int
    expected: float
    odds_ratio: float
    lower: float
    upper: float
    p_value: float


@dataclass(frozen=True)
class Independence:
    """`tests` holds those of TEST_LABELS that exist for this number of causes."""

    tables: CauseTables
    tests: dict[str, Outcome]
    pairs: tuple[Pair, ...]
    exact: ExactTests | None
    resamples: int
    audits: int
    seed: int

    @property
    def verdict(self) -> Outcome:
        return self.tests["recommended"]

    @property
    def departing(self) -> Bools:
        """Periods whose own exact test rejects, allowing for the number of tables."""
        if self.exact is None:
            return np.zeros(len(self.tables.time), dtype=bool)
        return self.exact.p_value * self.exact.tables <= ALPHA

    @property
    def strongest_first(self) -> list[Pair]:
        def weakness(pair: Pair) -> tuple[float, float]:
            gap = abs(pair.observed - pair.expected) / math.sqrt(pair.expected + 1)
            return (2 if math.isnan(pair.p_value) else pair.p_value), -gap

        return sorted(self.pairs, key=weakness)

    @property
    def linked(self) -> list[Pair]:
        return [pair for pair in self.strongest_first if pair.p_value <= ALPHA]

    def caution(self, name: str) -> Caution:
        """Why one of the `tests` cannot be taken at its word on these tables, if it cannot."""
        test = self.tests[name]
        if math.isnan(test.p_value):
            return "Not computable"
        if too_liberal(test.false_alarms, self.audits) or (
            test.df and math.isnan(test.false_alarms)
        ):
            return "Unsafe"
        return "Conservative" if test.false_alarms < TOO_SELDOM or name in EXACT_TESTS else ""

    @property
    def warnings(self) -> tuple[str, ...]:
        tables, p_value = self.tables, self.verdict.p_value
        found = list(tables.warnings)
        if tables.masked:
            found.append(
                f"The cause of {counted(tables.masked, 'failure')} is unknown. They are set aside "
                "with the same share of the survivors, which is fair only if a cause goes "
                "unrecorded regardless of what it was. If ties are the hard ones to diagnose, some "
                "are missed."
            )
        expected = tables.expected_tied.sum()
        if p_value > ALPHA and expected < FEWEST_EXPECTED:
            found.append(
                f"With only {expected:.2g} simultaneous failures expected, nothing but strong "
                "dependence could have shown."
            )
        if abs(p_value - ALPHA) < 2 * math.sqrt(ALPHA * (1 - ALPHA) / self.resamples):
            found.append(
                "The p-value is so close to 0.05 that another seed could change the verdict. "
                "More resamples will steady it, but the evidence is borderline either way."
            )
        liberal = [
            f"{TEST_LABELS[name]} in {test.false_alarms:.0%}"
            for name, test in self.tests.items()
            if too_liberal(test.false_alarms, self.audits) and test.rejects
        ]
        if liberal and not self.verdict.rejects:
            found.append(
                "Some published tests do reject, but they cannot be trusted on tables this sparse. "
                f"With independent causes they would also reject: {listed(liberal)} of cases."
            )
        if tables.cells is None:
            found.append(
                f"The published tests and the structures take up to {MAX_TIED_CAUSES} causes, and "
                f"these data have {len(tables.causes)}. To see them, choose some causes under "
                "Options (--cause), or merge causes on the Data page."
            )
        if tables.groups > 1 and self.verdict.rejects:
            found.append(
                f"{tables.groups:,} groups are pooled. If one is more prone to several causes, "
                "that alone ties them. Choose one group on the Data page (--group) to check."
            )
        return tuple(found)
