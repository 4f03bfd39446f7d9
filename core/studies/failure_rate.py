"""Size and power of the tests of a constant failure rate."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Literal, Self, get_args

import numpy as np
from pydantic import Field, model_validator

from ..errors import AnalysisError
from ..failure_rate import monitor, thesis
from ..failure_rate.scenario import Chance, RateScenario
from ..failure_rate.shape import Shape
from ..failure_rate.verdicts import TESTS, verdicts
from ..limits import MAX_STUDY_FITS, MAX_STUDY_SCENARIOS, require_at_most
from ..periods import life_table
from .failure_rate_presets import PRESETS
from .study import Part, Study, StudyResult

COLUMNS = TESTS | {"target": "Target monitor"}
SHAPES: tuple[Shape, ...] = get_args(Shape)
CHUNK_WORK = 4_000_000  # periods times replicates: about a second
REJECTED, BESIDE, NAMED = "Samples rejected (%)", "Beside the thesis (%)", "Shape named (%)"


class FailureRateStudy(Study):
    """In a study file, `preset = "NAME"` supplies every entry that is not given."""

    kind: Literal["failure-rate"] = "failure-rate"
    scenarios: tuple[RateScenario, ...] = Field(max_length=MAX_STUDY_SCENARIOS)
    smoothing: Literal["grid", "free"] | Chance = "grid"
    replicates: int = Field(default=399, ge=99, le=9999)
    # The thesis's examples judge the last period on FRCC1. Its simulations seem not to have.
    judge_last: bool = True

    @model_validator(mode="before")
    @classmethod
    def _from_preset(cls, values: Any) -> Any:
        if not isinstance(values, dict) or "preset" not in values:
            return values
        given = dict(values)
        name = given.pop("preset")
        if not isinstance(name, str) or name not in PRESETS:
            raise AnalysisError(f"preset must be one of {', '.join(PRESETS)}")
        return PRESETS[name] | given

    @model_validator(mode="after")
    def _check_size(self) -> Self:
        if not self.scenarios:
            raise AnalysisError("give a preset or at least one scenario")
        work = len(self.scenarios) * self.samples * self.replicates
        require_at_most(work, MAX_STUDY_FITS, "simulated life tables", "Ask for fewer samples.")
        return self

    def _chunks(self) -> list[tuple[int, int]]:
        """The scenario of each chunk, and its number of samples."""
        chunks = []
        for index, scenario in enumerate(self.scenarios):
            size = max(int(CHUNK_WORK / (scenario.cost() * max(self.replicates, 399))), 1)
            chunks += [(index, min(size, self.samples - at)) for at in range(0, self.samples, size)]
        return chunks

    def chunk_count(self) -> int:
        return len(self._chunks())

    def run_chunk(self, index: int, rng: np.random.Generator) -> Part:
        which, count = self._chunks()[index]
        scenario = self.scenarios[which]
        applied, rejected = np.zeros((2, len(COLUMNS)), dtype=int)
        shapes = np.zeros(len(SHAPES), dtype=int)
        for sample in scenario.samples(count, rng):
            table = life_table(sample, 1)
            rejects, shape = verdicts(
                table, self.smoothing, self.replicates, rng, judge_last=self.judge_last
            )
            if scenario.target:
                rejects["target"] = monitor(table, scenario.target).reject
            applied += [name in rejects for name in COLUMNS]
            rejected += [rejects.get(name, False) for name in COLUMNS]
            shapes += [shape == name for name in SHAPES]
        return {"applied": applied, "rejected": rejected, "shapes": shapes}

    def summarise(self, parts: Sequence[Part]) -> StudyResult:
        import pandas as pd

        owner = [which for which, _ in self._chunks()]
        rows: dict[str, list[dict[str, Any]]] = {REJECTED: [], BESIDE: [], NAMED: []}
        for index, scenario in enumerate(self.scenarios):
            own = [part for part, which in zip(parts, owner, strict=True) if which == index]
            applied, rejected, shapes = (
                np.sum([part[name] for part in own], axis=0)
                for name in ("applied", "rejected", "shapes")
            )
            tested = int(applied[0])
            if scenario.watching != "complete":  # a few such samples are complete by chance
                applied[[name in ("pearson", "likelihood-ratio") for name in COLUMNS]] = 0
            rates = {n: r / a for n, r, a in zip(COLUMNS, rejected, applied, strict=True) if a}
            design = {"Truth": scenario.truth, "Units": scenario.units, "Data": scenario.watching}
            shares = {COLUMNS[name]: 100 * rate for name, rate in rates.items()}
            rows[REJECTED].append(design | {"Tested": tested} | shares)
            rows[BESIDE] += [design | row for row in self._beside_thesis(scenario, rates, tested)]
            named = 100 * shapes / tested if tested else shapes * np.nan
            rows[NAMED].append(design | dict(zip(map(str.title, SHAPES), named, strict=True)))
        tables = {title: pd.DataFrame(found) for title, found in rows.items() if found}
        return StudyResult(tables, self._notes(rows))

    def _beside_thesis(
        self, scenario: RateScenario, rates: dict[str, float], tested: int
    ) -> list[dict[str, Any]]:
        if scenario.model is None or scenario.watching != "complete" or not tested:
            return []
        printed = thesis.printed_rates(
            scenario.model, scenario.parameters, scenario.units, self.smoothing
        )
        rows = []
        for name, theirs in printed.items():
            ours = rates[name]
            both = (ours * tested + theirs * thesis.SAMPLES) / (tested + thesis.SAMPLES)
            error = np.sqrt(both * (1 - both) * (1 / tested + 1 / thesis.SAMPLES))
            agrees = bool(abs(ours - theirs) <= max(3 * error, 0.01))
            figures = {"Measured": 100 * ours, "Thesis": 100 * theirs, "Reproduces": agrees}
            rows.append({"Test": COLUMNS[name]} | figures)
        return rows

    def _notes(self, rows: dict[str, list[dict[str, Any]]]) -> tuple[str, ...]:
        errors = [100 * np.sqrt(rate * (1 - rate) / self.samples) for rate in (0.05, 0.5)]
        notes = [
            f"{self.samples:,} samples a design from seed {self.seed}, with {self.replicates:,} "
            f"replicates in each calibrated test and smoothing {self.smoothing}. The Monte Carlo "
            f"standard error is {errors[0]:.1f} points at 5% and {errors[1]:.1f} at 50%.",
            "Where the true rate is constant, a rejection is a false alarm and 5% is right. "
            "Elsewhere the figure is power, which counts only for a test that keeps its 5%.",
        ]
        if any(row["Tested"] < self.samples for row in rows[REJECTED]):
            notes.append("Samples with no failures or only one period could not be tested.")
        if any(scenario.watching != "complete" for scenario in self.scenarios):
            notes.append("The FRCC bounds assume complete data, and the chi-square tests need it.")
        if not self.judge_last:
            notes.append("FRCC1 and FRCC1s leave out the last period.")
        elif any(row["Test"] == "FRCC1" for row in rows[BESIDE]):
            notes.append(
                "FRCC1 always signals in the last period, whose rate is 1. The thesis's examples "
                "count that signal, but its table 2.9 reproduces only with judge_last = false."
            )
        if rows[BESIDE]:
            differ = sum(not row["Reproduces"] for row in rows[BESIDE])
            notes.append(
                f"{differ} of {len(rows[BESIDE])} published figures do not reproduce: they differ "
                "by more than 3 standard errors and by more than 1 point."
            )
        return tuple(notes)
