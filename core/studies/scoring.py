"""How often interval methods contain the truth, and how estimates scatter around it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import quietly
from ..designs import Design
from ..designs.replication import Discards, fitted_runs
from ..errors import AnalysisError
from ..intervals.evidence import Confidence, Evidence, Method
from ..intervals.methods import METHODS, RECOMMENDED, limits_by, method_named, recommend
from ..intervals.pivotal import needs_refits
from ..models import Population
from ..models.base import Model
from ..quantities import natural, natural_errors, quantity, rounded, values_of
from .study import Part

PASSES_A_PROFILE = 100
EFFORTS_A_SEARCH = 10  # what the fit and the profiles of a richer model add, in refits
KEEPS, UNDER, OVER = "keeps its level", "misses too often", "wider than needed"
LOPSIDED, UNSURE = "right overall, but lopsided", "too few samples to tell"


@dataclass(frozen=True)
class Trial:
    """Interval methods put to the test on one population under one design."""

    population: Population
    design: Design
    quantities: Sequence[str]
    methods: Sequence[str]
    confidence: Confidence
    replicates: int
    assumed: Model | None = None  # the model that is fitted, where it is not the true one
    advise: Callable[[Evidence], tuple[Method, str]] = recommend

    @property
    def model(self) -> Model:
        return self.assumed or self.population.model

    def samples_at_once(self) -> int:
        """About a second's work or less, so that progress moves and Cancel is quick."""
        rows = self.design.rows(self.population) * len(self.model.parameters) ** 2
        model = self.model
        effort = max(each.effort for each in model.distributions)
        refits = self.replicates * effort if self.resamples() else 0
        if model.richer:
            refits += EFFORTS_A_SEARCH * effort
        return int(np.clip(1.5e7 / (rows * (refits + 25 * len(self.quantities))), 1, 250))

    def resamples(self) -> bool:
        hidden = self.design.failure_censored and needs_refits(self.model)
        return any(METHODS[name].random if name in METHODS else hidden for name in self.methods)

    def fits(self, samples: int) -> int:
        return samples * (1 + self.replicates * self.resamples())

    def rows_fitted(self, samples: int) -> int:
        return (self.fits(samples) + PASSES_A_PROFILE * samples) * self.design.rows(self.population)

    @quietly
    def run(self, samples: int, rng: np.random.Generator) -> Part:
        model, discards = self.model, Discards()
        quantities = [quantity(model, name) for name in self.quantities]
        pieces: list[Part] = []
        # The peak nearest the truth would flatter a model that has several.
        afresh = model.several_peaks
        for batch, estimates in fitted_runs(
            self.population, self.design, samples, rng, discards, afresh=afresh, model=model
        ):
            seed = int(rng.integers(2**62))
            evidence = Evidence(
                model,
                self.design,
                batch,
                estimates,
                quantities,
                self.replicates,
                seed,
                in_study=True,
            )
            limits = np.full((batch.replicates, len(self.methods), 2, len(quantities)), np.nan)
            refusals, chosen = [""] * len(self.methods), ""
            for position, name in enumerate(self.methods):
                method = (
                    self.advise(evidence)[0]
                    if name == RECOMMENDED
                    else method_named(name, evidence)
                )
                chosen = method.name if name == RECOMMENDED else chosen
                try:
                    limits[:, position] = limits_by(method, evidence, self.confidence)
                except AnalysisError as error:
                    refusals[position] = str(error)
            pieces.append(
                {
                    "estimate": rounded(natural(evidence.values, quantities), quantities),
                    "error": natural_errors(evidence.values, evidence.errors, quantities),
                    "limits": limits,
                    "duration": batch.duration(),
                    "failures": batch.failures(),
                    "refusals": np.array([refusals], dtype=str),
                    "recommended": np.array([chosen]),
                }
            )
        return joined_parts(pieces) | {
            "discards": np.array([[discards.empty, discards.no_estimate]])
        }

    def score(self, parts: Sequence[Part]) -> Scores:
        return Scores(self, joined_parts(parts))


def joined_parts(parts: Sequence[Part]) -> Part:
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


class Scores:
    def __init__(self, trial: Trial, runs: Part) -> None:
        self.trial, self.runs = trial, runs
        self.samples = len(runs["estimate"])
        self.truth = values_of(trial.population, trial.quantities)

    def coverage(self) -> pd.DataFrame:
        """One row for each quantity and method. A sample with no interval counts as a miss."""
        rows = [
            {"Quantity": name, "Method": method} | self._coverage(position, column, name)
            for column, name in enumerate(self.trial.quantities)
            for position, method in enumerate(self.trial.methods)
            if not np.isnan(self.runs["limits"][:, position, :, column]).all()
        ]
        return pd.DataFrame(rows)

    @quietly
    def _coverage(self, position: int, column: int, name: str) -> dict[str, Any]:
        lower, upper = self.runs["limits"][:, position, :, column].T
        truth, confidence = self.truth[name], self.trial.confidence
        asked = {"two": [lower, upper], "lower": [lower], "upper": [upper]}[confidence.side]
        missing, slack = np.isnan(asked).any(axis=0), 1e-12 * np.nan_to_num(abs(truth), posinf=0)
        below, above = truth < lower - slack, truth > upper + slack
        coverage = float(np.mean(~(below | above | missing)))
        # A one-sided interval is as wide as its limit is far from the estimate.
        ends = asked if len(asked) == 2 else [self.runs["estimate"][:, column], asked[0]]
        widths = np.where(np.isinf(ends).any(axis=0), np.inf, np.abs(ends[1] - ends[0]))[~missing]
        return {
            "Verdict": self._verdict(coverage, max(below.mean(), above.mean())),
            "Coverage %": 100 * coverage,
            "Monte Carlo error": round(100 * np.sqrt(coverage * (1 - coverage) / self.samples), 2),
            "Truth below %": 100 * below.mean(),
            "Truth above %": 100 * above.mean(),
            "No interval %": 100 * missing.mean(),
            "Median width": np.sort(widths)[len(widths) // 2] if len(widths) else np.nan,
            "Mean width": widths.mean() if len(widths) else np.nan,
        }

    def _verdict(self, coverage: float, worse_side: float) -> str:
        """A gap counts when it is beyond both chance and a fifth of the stated error rate."""
        level, tail = self.trial.confidence.level, self.trial.confidence.tail
        margin = max(2.5 * np.sqrt(level * (1 - level) / self.samples), (1 - level) / 5)
        if abs(coverage - level) > margin + 1e-12:
            return UNDER if coverage < level else OVER
        if margin > 0.7 * (1 - level):
            return UNSURE
        allowed = tail + max(2.5 * np.sqrt(tail * (1 - tail) / self.samples), 0.6 * tail)
        return LOPSIDED if worse_side > allowed else KEEPS

    @quietly
    def estimates(self) -> pd.DataFrame:
        values, truth = self.runs["estimate"], np.array(list(self.truth.values()))
        variances = np.ma.masked_array(self.runs["error"] ** 2, np.isnan(self.runs["error"]))
        return pd.DataFrame(
            {
                "Quantity": list(self.truth),
                "Truth": truth,
                "Mean": values.mean(axis=0),
                "Bias": values.mean(axis=0) - truth,
                "MSE": ((values - truth) ** 2).mean(axis=0),
                "Variance": values.var(axis=0, ddof=1),
                "Mean asymptotic variance": variances.mean(axis=0).filled(np.nan),
            }
        )

    def experiment(self) -> dict[str, Any]:
        empty, no_estimate = self.runs["discards"].sum(axis=0).tolist()
        return {
            "Expected duration": self.runs["duration"].mean(),
            "Expected failures": self.runs["failures"].mean(),
            "Samples": self.samples,
            "Redrawn: no failure": empty,
            "Redrawn: no estimate": no_estimate,
        }

    def notes(self) -> list[str]:
        refused = [str(texts[0]) for texts in self.runs["refusals"].T if all(texts)]
        chosen = sorted(set(self.runs["recommended"].tolist()) - {""})
        return [
            *([f"The recommended method is {' or '.join(chosen)}."] if chosen else []),
            *refused,
        ]


def among_the_lowest(designs: pd.DataFrame, column: str) -> pd.DataFrame:
    """The best design by a duration or a width, with any that are too close to tell apart."""
    # Durations and widths vary by about half their size from sample to sample.
    close = designs[column] <= designs[column].min() * (1 + 1.5 / designs["Samples"] ** 0.5)
    return designs[close].sort_values(column)
