"""Size and power of the tests of independence, by simulation."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Literal, Self

import numpy as np
import pandas as pd
from pydantic import Field, model_validator

from ..arrays import Floats, quietly
from ..errors import AnalysisError
from ..independence.battery import FEWEST_RESAMPLES, published_tests
from ..independence.chi_square import Correction
from ..independence.counting import cause_tables
from ..independence.outcomes import TEST_LABELS
from ..independence.presets import PUBLISHED, SCENARIO_SETS
from ..independence.resampled import resampled_test
from ..independence.scenarios import CauseScenario
from ..limits import (
    MAX_REPLICATES,
    MAX_RESAMPLED_CELLS,
    MAX_STUDY_FITS,
    MAX_STUDY_SCENARIOS,
    MAX_TIED_CAUSES,
    require_at_most,
)
from ..sample import Sample
from ..significance import ALPHA, too_liberal
from .study import Part, Study, StudyResult

REJECTED, NOT_COMPUTABLE = "Samples rejected (%)", "Samples not computable (%)"
CELLS_PER_SECOND = 8_000_000
CELLS_PER_SAMPLE = 20_000  # what the rest of a sample's work is worth


class IndependenceStudy(Study):
    """`preset` fills in whatever the file leaves out."""

    kind: Literal["independence"] = "independence"
    preset: str | None = None
    scenarios: tuple[CauseScenario, ...] = Field(min_length=1, max_length=MAX_STUDY_SCENARIOS)
    resamples: int = Field(default=399, ge=FEWEST_RESAMPLES, le=MAX_REPLICATES)
    correction: Correction = Correction()

    @model_validator(mode="before")
    @classmethod
    def _from_preset(cls, values: Any) -> Any:
        if not isinstance(values, dict) or values.get("preset") is None:
            return values
        if not isinstance(values["preset"], str) or values["preset"] not in SCENARIO_SETS:
            raise ValueError(f"preset must be one of {', '.join(SCENARIO_SETS)}")
        title, samples, scenarios = SCENARIO_SETS[values["preset"]]
        return {"title": title, "scenarios": scenarios, "samples": samples} | values

    @model_validator(mode="after")
    def _affordable(self) -> Self:
        total = self.samples * len(self.scenarios) * self.resamples
        remedy = "Choose fewer samples, resamples or scenarios."
        require_at_most(total, MAX_STUDY_FITS, "resamples in all", remedy)
        largest = max(map(self._cells, self.scenarios))
        remedy = "Choose fewer resamples, causes or periods."
        require_at_most(largest, MAX_RESAMPLED_CELLS, "resampled cells a sample", remedy)
        return self

    def chunk_count(self) -> int:
        return sum(-(-self.samples // self._chunk_size(each)) for each in self.scenarios)

    def run_chunk(self, index: int, rng: np.random.Generator) -> Part:
        sizes = np.array([self._chunk_size(each) for each in self.scenarios])
        starts = np.cumsum([0, *-(-self.samples // sizes)])
        position = int(starts.searchsorted(index, "right")) - 1
        scenario, size = self.scenarios[position], sizes[position]
        p_values, ties = [], 0
        for _ in range(min(size, self.samples - (index - starts[position]) * size)):
            sample = scenario.simulate(rng)
            ties += int(np.count_nonzero(sample.cause & (sample.cause - 1)))
            p_values.append(self._p_values(sample, rng))
        return {
            "scenario": np.array(position),
            "ties": np.array(ties),
            "computed": np.isfinite(p_values).sum(axis=0),
            "rejected": (np.array(p_values) <= ALPHA).sum(axis=0),
        }

    @quietly
    def summarise(self, parts: Sequence[Part]) -> StudyResult:
        ties = np.zeros(len(self.scenarios))
        computed, rejected = np.zeros((2, len(self.scenarios), len(TEST_LABELS)))
        for part in parts:
            for total, name in ((ties, "ties"), (computed, "computed"), (rejected, "rejected")):
                total[part["scenario"]] += part[name]
        offered = np.array(
            [[_exists(name, len(each.causes)) for name in TEST_LABELS] for each in self.scenarios]
        )
        designs = {
            "Design": [each.label for each in self.scenarios],
            "Units": [each.units for each in self.scenarios],
            "Causes are": [
                "independent" if each.independent else "dependent" for each in self.scenarios
            ],
            "Mean ties": np.round(ties / self.samples, 2),
        }

        def table(shares: Floats) -> pd.DataFrame:
            columns = zip(TEST_LABELS.values(), shares.T, offered.T, strict=True)
            return pd.DataFrame(
                designs
                | {
                    label: np.where(exists, 100 * share, np.nan)
                    for label, share, exists in columns
                    if exists.any()
                }
            )

        tables = {
            REJECTED: table(rejected / computed),
            NOT_COMPUTABLE: table(1 - computed / self.samples),
        }
        stated = [
            next((text for known, text in PUBLISHED if known == s), "") for s in self.scenarios
        ]
        if any(stated):
            tables[REJECTED]["Alghamdi (%)"] = stated
        return StudyResult(tables, self._notes())

    def _notes(self) -> tuple[str, ...]:
        at_size, at_half = (100 * np.sqrt(p * (1 - p) / self.samples) for p in (ALPHA, 0.5))
        return (
            "Each test is run at 5%. Its rejections are a share of the samples on which it could "
            "be computed: false alarms where the causes are independent, and power where not.",
            f"{self.samples:,} samples per design, {self.resamples:,} resamples each, seed "
            f"{self.seed}. The Monte Carlo error is {at_size:.1f} points at 5% and {at_half:.1f} "
            "at 50%, and more for a test that is often not computable.",
            "G is geometric(p), NB negative binomial(p, shape) and P Poisson(rate). With their own "
            "delays, causes are independent but have the same lives as with a shared one.",
        )

    def _p_values(self, sample: Sample, rng: np.random.Generator) -> list[float]:
        found = {}
        try:
            tables = cause_tables(sample)
        except AnalysisError:  # fewer than two causes struck
            return [np.nan] * len(TEST_LABELS)
        if tables.cells is not None:
            # Listing a table is worth no more time than drawing it would take.
            listed = self.resamples * tables.cells.size
            tests, _ = published_tests(
                tables.cells, tables.span, self.correction, self.resamples, rng, listed_cells=listed
            )
            found = {name: test.p_value for name, test in tests.items()}
        found["recommended"] = resampled_test(tables, self.resamples, rng).p_value
        return [found.get(name, np.nan) for name in TEST_LABELS]

    def _cells(self, scenario: CauseScenario) -> int:
        causes = len(scenario.causes)
        per_table = 2**causes if causes <= MAX_TIED_CAUSES else 2 * causes**2
        return self.resamples * scenario.rough_periods * per_table

    def _chunk_size(self, scenario: CauseScenario) -> int:
        cells = CELLS_PER_SAMPLE + self._cells(scenario) + scenario.units * len(scenario.causes)
        return max(CELLS_PER_SECOND // cells, 1)


def _exists(test: str, causes: int) -> bool:
    if test in ("yates", "mantel-haenszel"):
        return causes == 2
    return test == "recommended" or causes <= MAX_TIED_CAUSES


PRESETS = {name: IndependenceStudy.model_validate({"preset": name}) for name in SCENARIO_SETS}


def solid_rates(result: StudyResult) -> pd.DataFrame:
    """Rejections by test, less those from the few samples on which a test could be computed."""
    tests = [label for label in TEST_LABELS.values() if label in result.tables[REJECTED]]
    return result.tables[REJECTED][tests].where(result.tables[NOT_COMPUTABLE][tests] <= 50)


def liberal_tests(study: IndependenceStudy, result: StudyResult) -> dict[str, float]:
    """The tests that raise too many false alarms on some design, with their worst percentage."""
    worst = solid_rates(result)[[each.independent for each in study.scenarios]].max()
    return {test: rate for test, rate in worst.items() if too_liberal(rate / 100, study.samples)}
