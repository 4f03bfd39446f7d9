"""Size and power of the tests of independence, by simulation."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Annotated, Any, Literal, Self

import numpy as np
import pandas as pd
from pydantic import Field, model_validator
from scipy.special import bdtrc

from ..arrays import Floats, Ints, quietly
from ..errors import AnalysisError
from ..independence.battery import FEWEST_RESAMPLES, published_tests
from ..independence.chi_square import Correction, chi_square_tests
from ..independence.counting import cause_tables
from ..independence.figures import FIGURES, ThesisFigure, grid_of
from ..independence.outcomes import EXACT_TESTS, TEST_LABELS
from ..independence.presets import PUBLISHED, SCENARIO_SETS
from ..independence.resampled import resampled_test
from ..independence.scenarios import CauseScenario
from ..limits import (
    MAX_REPLICATES,
    MAX_RESAMPLED_CELLS,
    MAX_SIMULATED_FAILURES,
    MAX_STUDY_CELLS,
    MAX_STUDY_DESIGNS,
    MAX_TIED_CAUSES,
    require_at_most,
)
from ..memo import Memo
from ..sample import Sample
from ..significance import ALPHA, too_liberal
from .study import Part, Study, StudyResult

REJECTED, NOT_COMPUTABLE = "Samples rejected (%)", "Samples not computable (%)"
CELLS_PER_SECOND = 8_000_000
CELLS_PER_SAMPLE = 20_000  # what the rest of a sample's work is worth
MOST_SIZES = 12
PRESET_TITLES = {name: each[0] for name, each in SCENARIO_SETS.items()} | {
    name: f"Alghamdi, {name.replace('-', ' ')}: {each.title}" for name, each in FIGURES.items()
}
Units = Annotated[int, Field(ge=2, le=MAX_SIMULATED_FAILURES)]
_WORK = Memo(16)  # every chunk asks for it, and a grid has over a thousand designs


class IndependenceStudy(Study):
    """`preset` fills in whatever the file leaves out.

    A figure of the thesis has a grid in place of `scenarios`, at its own `sizes` unless others
    are given. `tests` limits the work to some of the tests.
    """

    kind: Literal["independence"] = "independence"
    preset: str | None = None
    scenarios: tuple[CauseScenario, ...] = Field(default=(), max_length=MAX_STUDY_DESIGNS)
    sizes: tuple[Units, ...] | None = Field(default=None, min_length=1, max_length=MOST_SIZES)
    tests: tuple[str, ...] | None = Field(default=None, min_length=1)
    resamples: int = Field(default=399, ge=FEWEST_RESAMPLES, le=MAX_REPLICATES)
    correction: Correction = Correction()

    @model_validator(mode="before")
    @classmethod
    def _from_preset(cls, values: Any) -> Any:
        if not isinstance(values, dict) or (name := values.get("preset")) is None:
            return values
        if not isinstance(name, str) or name not in PRESET_TITLES:
            raise ValueError(f"preset must be one of {', '.join(PRESET_TITLES)}")
        if name in FIGURES:
            return {"title": PRESET_TITLES[name], "tests": FIGURES[name].tests} | values
        title, samples, scenarios = SCENARIO_SETS[name]
        return {"title": title, "scenarios": scenarios, "samples": samples} | values

    @model_validator(mode="after")
    def _can_be_run(self) -> Self:
        if not self.designs:
            raise ValueError("give a preset or at least one entry of scenarios")
        if self.sizes and not self.figure:
            raise ValueError("sizes go with the preset of a figure, and without scenarios")
        causes = {len(each.causes) for each in self.designs}
        possible = [name for name in TEST_LABELS if any(_exists(name, each) for each in causes)]
        if not set(self.tests or ()) <= set(possible):
            raise ValueError(f"for these designs, tests must be among {', '.join(possible)}")
        remedy = "Choose fewer resamples, causes or periods."
        largest = self._work()[0].max()
        require_at_most(largest, MAX_RESAMPLED_CELLS, "resampled cells a sample", remedy)
        remedy = "Choose fewer samples, resamples, tests or designs."
        require_at_most(self.seconds * CELLS_PER_SECOND, MAX_STUDY_CELLS, "cells in all", remedy)
        return self

    @property
    def figure(self) -> ThesisFigure | None:
        return None if self.scenarios else FIGURES.get(self.preset or "")

    @property
    def designs(self) -> tuple[CauseScenario, ...]:
        return grid_of(self.figure, self.sizes) if self.figure else self.scenarios

    @property
    def seconds(self) -> float:
        """Roughly how long it takes on one core."""
        return self.samples * float(self._work().sum(dtype=float)) / CELLS_PER_SECOND

    def chunk_count(self) -> int:
        return int((-(-self.samples // self._chunk_sizes())).sum())

    def run_chunk(self, index: int, rng: np.random.Generator) -> Part:
        sizes = self._chunk_sizes()
        starts = np.cumsum([0, *-(-self.samples // sizes)])
        position = int(starts.searchsorted(index, "right")) - 1
        scenario, size = self.designs[position], sizes[position]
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
        ties = np.zeros(len(self.designs))
        computed, rejected = np.zeros((2, len(self.designs), len(TEST_LABELS)))
        for part in parts:
            for total, name in ((ties, "ties"), (computed, "computed"), (rejected, "rejected")):
                total[part["scenario"]] += part[name]
        offered = np.array(
            [
                [self._runs(name) and _exists(name, len(each.causes)) for name in TEST_LABELS]
                for each in self.designs
            ]
        )
        designs = self._places() | {
            "Design": [each.label for each in self.designs],
            "Units": [each.units for each in self.designs],
            "Causes are": [
                "independent" if each.independent else "dependent" for each in self.designs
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
        stated = [next((text for known, text in PUBLISHED if known == s), "") for s in self.designs]
        if any(stated) and not self.figure:
            tables[REJECTED]["Alghamdi (%)"] = stated
        return StudyResult(tables, self._notes())

    def _places(self) -> dict[str, Any]:
        """Where each design stands in a figure."""
        if not self.figure:
            return {}
        families = self.figure.families
        ticks = range(1, len(self.designs) // len(families) + 1)
        return {"Panel": [e for e in families for _ in ticks], "Tick": [*ticks] * len(families)}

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
        if tables.cells is not None and self._runs(*EXACT_TESTS):
            # Listing a table is worth no more time than drawing it would take.
            listed = self.resamples * tables.cells.size
            tests, _ = published_tests(
                tables.cells, tables.span, self.correction, self.resamples, rng, listed_cells=listed
            )
            found = {name: test.p_value for name, test in tests.items()}
        elif tables.cells is not None:
            plain = chi_square_tests(tables.cells, self.correction)
            found = {name: float(test.p_value) for name, test in plain.items()}
        if self._runs("recommended"):
            found["recommended"] = resampled_test(tables, self.resamples, rng).p_value
        return [found.get(name, np.nan) for name in TEST_LABELS]

    def _runs(self, *tests: str) -> bool:
        return self.tests is None or not set(tests).isdisjoint(self.tests)

    def _work(self) -> Ints:
        """For one sample of each design: the cells resampled, and what the rest is worth."""
        resamples = self.resamples if self._runs("recommended", *EXACT_TESTS) else 1

        def of(scenario: CauseScenario) -> tuple[int, int]:
            causes = len(scenario.causes)
            per_table = 2**causes if causes <= MAX_TIED_CAUSES else 2 * causes**2
            drawn = resamples * scenario.rough_periods * per_table
            return drawn, CELLS_PER_SAMPLE + scenario.units * causes

        return _WORK(self.model_dump_json(), lambda: np.array([*map(of, self.designs)]).T)

    def _chunk_sizes(self) -> Ints:
        return np.maximum(CELLS_PER_SECOND // self._work().sum(axis=0), 1)


def _exists(test: str, causes: int) -> bool:
    if test in ("yates", "mantel-haenszel"):
        return causes == 2
    return test == "recommended" or causes <= MAX_TIED_CAUSES


def solid_rates(result: StudyResult) -> pd.DataFrame:
    """Rejections by test, less those from the few samples on which a test could be computed."""
    tests = [label for label in TEST_LABELS.values() if label in result.tables[REJECTED]]
    return result.tables[REJECTED][tests].where(result.tables[NOT_COMPUTABLE][tests] <= 50)


def liberal_tests(study: IndependenceStudy, result: StudyResult) -> dict[str, float]:
    """The tests that raise too many false alarms on some design, with their worst percentage."""
    worst = solid_rates(result)[[each.independent for each in study.designs]].max()
    # Among the hundreds of designs of a figure, some always stray that far by chance alone.
    by_chance = 0.0
    if study.figure:
        chances = bdtrc(np.arange(study.samples // 2 + 1), study.samples // 2, ALPHA)
        by_chance = 100 * np.argmax(chances < ALPHA / len(study.designs)) / (study.samples // 2)
    return {
        test: rate
        for test, rate in worst.items()
        if rate > by_chance and too_liberal(rate / 100, study.samples)
    }
