"""A study of interval methods and estimates under one truth and several designs."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
import pandas as pd
from pydantic import Field, model_validator

from ..defaults import TODAY
from ..designs import Plan
from ..errors import AnalysisError
from ..intervals.evidence import Confidence
from ..intervals.methods import METHODS, RECOMMENDED
from ..limits import (
    MAX_REPLICATES,
    MAX_STUDY_FITS,
    MAX_STUDY_ROWS,
    MAX_STUDY_SCENARIOS,
    require_at_most,
)
from ..models import population
from ..project.release_1 import RELEASE_1
from ..quantities import quantity
from .coverage_presets import PRESETS, beside_published
from .scoring import Trial
from .study import Part, Study, StudyResult

MAX_QUANTITIES = 20
MAX_STORED_LIMITS = 20_000_000


class CoverageStudy(Study):
    """`parameters` are named as a fit names them. With no `quantities`, they are studied.

    `recommended_as` names the release whose recommended method is meant.
    """

    kind: Literal["coverage"] = "coverage"
    preset: str | None = None
    model: str
    parameters: dict[str, float]
    ties_recorded: bool = False
    designs: tuple[Plan, ...] = Field(min_length=1, max_length=MAX_STUDY_SCENARIOS)
    quantities: tuple[str, ...] = Field(default=(), max_length=MAX_QUANTITIES)
    methods: tuple[str, ...] = (RECOMMENDED, "wald")
    recommended_as: Literal["today", "0.1.0"] = "today"
    level: float = 0.95
    side: str = "two"
    replicates: int = Field(default=999, ge=1, le=MAX_REPLICATES)

    @model_validator(mode="before")
    @classmethod
    def _start_from_preset(cls, values: Any) -> Any:
        name = values.get("preset") if isinstance(values, dict) else None
        if name is None:
            return values
        if not isinstance(name, str) or name not in PRESETS:
            raise ValueError(f"there is no preset '{name}'; choose from {', '.join(PRESETS)}")
        return PRESETS[name] | values

    def trials(self) -> list[Trial]:
        truth = population(self.model, self.parameters, ties_recorded=self.ties_recorded)
        names = list(dict.fromkeys(self.quantities or truth.parameters))
        for name in names:
            quantity(truth.model, name)
        known = (RECOMMENDED, *METHODS)
        if unknown := [name for name in self.methods if name not in known]:
            raise AnalysisError(
                f"There is no method '{unknown[0]}'. Choose from: {', '.join(known)}."
            )
        methods, confidence = list(dict.fromkeys(self.methods)), Confidence(self.level, self.side)
        advise = (TODAY if self.recommended_as == "today" else RELEASE_1).method
        trials = [
            Trial(truth, plan.build(), names, methods, confidence, self.replicates, advise=advise)
            for plan in self.designs
        ]
        remedy = "Use fewer samples, designs, methods or replicates."
        require_at_most(sum(t.fits(self.samples) for t in trials), MAX_STUDY_FITS, "fits", remedy)
        rows = sum(trial.rows_fitted(self.samples) for trial in trials)
        require_at_most(rows, MAX_STUDY_ROWS, "rows to fit", remedy)
        stored = self.samples * len(trials) * len(names) * max(len(methods), 1)
        require_at_most(stored, MAX_STORED_LIMITS, "intervals", remedy)
        return trials

    def chunk_count(self) -> int:
        return len(self._chunks(self.trials()))

    def run_chunk(self, index: int, rng: np.random.Generator) -> Part:
        trials = self.trials()
        design, samples = self._chunks(trials)[index]
        try:
            return trials[design].run(samples, rng)
        except AnalysisError as error:
            raise AnalysisError(f"Design {self.designs[design].label}: {error}") from None

    def summarise(self, parts: Sequence[Part]) -> StudyResult:
        trials = self.trials()
        owners = [design for design, _ in self._chunks(trials)]
        frames: dict[str, list[pd.DataFrame]] = {"Coverage": [], "Estimates": [], "Experiments": []}
        notes: dict[str, list[str]] = {}
        for design, (plan, trial) in enumerate(zip(self.designs, trials, strict=True)):
            scores = trial.score(
                [p for p, owner in zip(parts, owners, strict=True) if owner == design]
            )
            found = (scores.coverage(), scores.estimates(), pd.DataFrame([scores.experiment()]))
            for title, frame in zip(frames, found, strict=True):
                if len(frame):
                    frame.insert(0, "Design", plan.label)
                    frames[title].append(frame)
            for note in scores.notes():
                notes.setdefault(note, []).append(plan.label)
        tables = {title: pd.concat(f, ignore_index=True) for title, f in frames.items() if f}
        remarks = [
            note if len(labels) == len(trials) else f"{'; '.join(labels)}: {note}"
            for note, labels in notes.items()
        ]
        remarks.append(
            f"{self.samples:,} samples for each design, with seed {self.seed}. A sample with no "
            "estimate is redrawn, so the figures are for experiments that give one."
        )
        if self._repeats_preset():
            tables = {title: beside_published(title, frame) for title, frame in tables.items()}
        return StudyResult(tables, tuple(remarks))

    def _repeats_preset(self) -> bool:
        """Published figures belong beside ours only while the truth and level are theirs."""
        if self.preset is None:
            return False
        original = CoverageStudy.model_validate({"preset": self.preset})
        same = ("model", "parameters", "level", "side")
        return all(getattr(self, name) == getattr(original, name) for name in same)

    def _chunks(self, trials: Sequence[Trial]) -> list[tuple[int, int]]:
        """The design and the number of samples of each chunk."""
        return [
            (design, min(at_once, self.samples - first))
            for design, at_once in enumerate(trial.samples_at_once() for trial in trials)
            for first in range(0, self.samples, at_once)
        ]
