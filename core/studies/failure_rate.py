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
        return PRESETS[name].model_dump() | given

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


SIZES = (25, 50, 100, 200)
CHANCES = (0.1, 0.15, 0.2, 0.25, 0.3, 0.4)
MEANS = (1, 1.5, 2, 2.5, 3, 4)


def _sized(
    designs: Sequence[dict[str, Any]], sizes: Sequence[int] = SIZES
) -> tuple[RateScenario, ...]:
    return tuple(RateScenario(units=units, **design) for design in designs for units in sizes)


def _geometric(p: float, **watching: Any) -> dict[str, Any]:
    return {"model": "geometric", "parameters": {"p": p}, "target": p} | watching


def _negative_binomial(p: float, shape: float) -> dict[str, Any]:
    return {"model": "negative-binomial", "parameters": {"p": p, "shape": shape}}


def _poisson(rate: float) -> dict[str, Any]:
    return {"model": "poisson", "parameters": {"rate": rate}}


def _curve(name: str, early: Sequence[float], flat: int, late: Sequence[float]) -> dict[str, Any]:
    return {"name": name, "rates": (*early, *[early[-1]] * flat, *late), "target": early[-1]}


PRESETS: dict[str, FailureRateStudy] = {
    "table-2.9": FailureRateStudy(
        title="False alarms (Alghamdi, table 2.9)",
        samples=2000,
        scenarios=_sized([_geometric(p) for p in CHANCES]),
    ),
    "table-2.10": FailureRateStudy(
        title="Power (Alghamdi, table 2.10)",
        scenarios=_sized(
            [_negative_binomial(p, shape) for shape in (0.2, 2) for p in CHANCES]
            + [_poisson(rate) for rate in MEANS]
        ),
    ),
    "tables-2.16-2.17": FailureRateStudy(
        title="Free smoothing (Alghamdi, tables 2.16 and 2.17)",
        smoothing="free",
        scenarios=_sized(
            [_geometric(p) for p in CHANCES[:3]]
            + [_negative_binomial(p, 0.2) for p in CHANCES[:3]]
            + [_poisson(rate) for rate in MEANS[:3]]
        ),
    ),
    "censoring": FailureRateStudy(
        title="False alarms under censoring and late entry",
        samples=2000,
        scenarios=_sized(
            [
                _geometric(0.1, stop=8),
                _geometric(0.2, withdrawal=0.1),
                _geometric(0.005, stop=24),
                _geometric(0.2, latest_entry=6, withdrawal=0.1),
                _geometric(0.3, stop=3.4, part_periods=True),
                _geometric(0.3, latest_entry=3, withdrawal=0.3, part_periods=True),
            ],
            (50, 200, 2000),
        ),
    ),
    "bathtub": FailureRateStudy(
        title="Power against a bathtub and other turns",
        scenarios=_sized(
            [
                _curve("deep bathtub", (0.2, 0.1, 0.04), 7, (0.08, 0.15, 0.3)),
                _curve("shallow bathtub", (0.15, 0.1, 0.07), 7, (0.1, 0.13, 0.16)),
                _curve("hump", (0.05,), 1, (0.12, 0.2, 0.25, 0.2, 0.12, 0.05)),
                _curve("one bad period", (0.1,), 4, (0.3, 0.1)),
            ],
            SIZES[1:],
        ),
    ),
}
