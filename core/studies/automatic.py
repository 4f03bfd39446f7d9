"""Automatic put to the test: every sample goes through the choice of model that a user's does."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, quietly
from ..automatic.candidates import Simulated
from ..automatic.procedure import select
from ..automatic.under_stress import SimulatedUnderStress
from ..designs.replication import MOST_TRIES, NO_ESTIMATES, ROWS_AT_ONCE
from ..errors import AnalysisError
from ..intervals.envelope import curve_as_rival, model_free, needs_no_model, outermost
from ..intervals.evidence import Evidence
from ..intervals.methods import limits_by
from ..models.accelerated import Accelerated
from ..models.automatic import Selection
from ..nonparametric import curve
from ..quantities import natural, quantity, rounded
from .scoring import Trial, joined_parts
from .study import Part

AUTOMATIC_LIMITS = "automatic"
NO_MODEL = "no model"


@dataclass(frozen=True)
class AutomaticTrial(Trial):
    """Its one method is AUTOMATIC_LIMITS. The `assumed` model only says how causes are fitted."""

    def resamples(self) -> bool:
        return False

    @quietly
    def run(self, samples: int, rng: np.random.Generator) -> Part:
        at_once = max(ROWS_AT_ONCE // self.design.rows(self.population), 1)
        pieces, kept, discards = [], 0, np.zeros((1, 2), dtype=int)
        while kept < samples:
            if discards.sum() > MOST_TRIES * kept + 300:
                raise AnalysisError(NO_ESTIMATES)
            batch = self.design.simulate(self.population, min(samples - kept, at_once), rng)
            kind = SimulatedUnderStress if isinstance(self.model, Accelerated) else Simulated
            candidates = kind(batch, self.design, self.model, rng)
            chosen = select(candidates)
            good, empty = np.array([each is not None for each in chosen]), batch.failures() == 0
            discards += [empty.sum(), (~good & ~empty).sum()]
            kept += int(good.sum())
            found = self._answers(candidates, chosen, int(rng.integers(2**62)))[good]
            labels = [
                NO_MODEL if each.model_free else candidates.model(each.model).label
                for each in filter(None, chosen)
            ]
            pieces.append(
                {
                    "estimate": found[:, 0],
                    "error": np.full_like(found[:, 0], np.nan),
                    "limits": found[:, None, 1:],
                    "duration": batch.duration()[good],
                    "failures": batch.failures()[good],
                    "refusals": np.array([[""]]),
                    "recommended": np.array([""]),
                    "chosen": np.array(labels, dtype=str),
                }
            )
        return joined_parts(pieces) | {"discards": discards}

    def _answers(
        self, candidates: Simulated, chosen: Sequence[Selection | None], seed: int
    ) -> Floats:
        """(samples, estimate and both limits, quantities)."""
        asked = [quantity(self.model, name) for name in self.quantities]
        found = np.full((len(candidates.names), len(chosen), 3, len(asked)), np.nan)
        answers = found[0].copy()
        free = np.array([needs_no_model(each) for each in asked])
        for place, name in enumerate(candidates.names):
            leads = np.array([bool(each and each.model == name) for each in chosen])
            uses = [
                bool(each and (name in each.rivals or each.model == name))
                and not (each and each.model_free and free.all())
                for each in chosen
            ]
            if len(samples := np.flatnonzero(uses)):
                found[place, samples] = self._under(candidates, name, samples, seed)
                answers[leads] = found[place, leads]
        by_curve = np.full((1, len(chosen), 2, len(asked)), np.nan)
        for index, each in enumerate(chosen):
            if each and each.model_free:
                read = model_free(curve(candidates.sample(index)), asked, self.confidence)
                answers[index][:, free], found[:, index, :, free] = read[[0, 2, 3]][:, free], np.nan
            elif each and each.curve_as_rival:
                observed = curve(candidates.sample(index))
                by_curve[0, index] = curve_as_rival(observed, asked, self.confidence)
        limits = np.concatenate([answers[None, :, 1:], found[:, :, 1:], by_curve])
        answers[:, 1:] = outermost(limits, asked)[0]
        return answers

    def _under(self, candidates: Simulated, name: str, samples: np.ndarray, seed: int) -> Floats:
        model = candidates.model(name)
        quantities = [quantity(model, each) for each in self.quantities]
        evidence = Evidence(
            model,
            candidates.design_for(model, samples[0]),
            candidates.batch.take(samples),
            candidates.estimates(name, samples),
            quantities,
            self.replicates,
            seed,
            in_study=True,
        )
        values = rounded(natural(evidence.values, quantities), quantities)
        limits = limits_by(self.advise(evidence)[0], evidence, self.confidence)
        return np.concatenate([values[:, None], limits], axis=1)


def choices_made(runs: Part) -> dict[str, float]:
    """The percentage of samples in which each model gave the estimate, the commonest first."""
    counts = Counter(runs["chosen"].tolist())
    return {label: 100 * count / counts.total() for label, count in counts.most_common()}
