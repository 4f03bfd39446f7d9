"""The models that Automatic chooses among, fitted and tested on a user's sample or on many."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..batch import Batch, batch_of
from ..designs import Design, infer_design
from ..distributions import DISTRIBUTIONS
from ..errors import AnalysisError
from ..goodness.calibration import TiltTest, tilt_tests
from ..goodness.verdict import is_rejected, verdict_on
from ..models.base import Estimates, Model
from ..models.choice import build_model
from ..models.existence import Obstacle
from ..models.fitting import Fit, fit_named, with_failing_causes
from ..models.peaks import searched_afresh
from ..sample import Sample
from ..significance import ALPHA

# Past this many different failures, the richer models take many seconds, and the
# curve that assumes none is nearly as precise.
MOST_FAILURE_ROWS = 3000
TOO_SLOW = "generalized-gamma"  # its limits take seconds, and the other models span its shapes
SHARED_REPLICATES, SHARED_RICHER_REPLICATES = 199, 59


class Candidates(ABC):
    """`causes` are fitted apart, each with the same distribution. With none, they are pooled."""

    has_curve = True  # whether there is one to go by, where no model fits

    def __init__(
        self, batch: Batch, units: Floats, discrete: bool, causes: Sequence[str], ties: bool
    ) -> None:
        self.batch, self.size, self.units = batch, batch.replicates, units
        self.causes, self.ties_recorded = tuple(causes), ties
        self.sharing = "separate" if causes else "pooled"
        self.names = [
            name
            for name, each in DISTRIBUTIONS.items()
            if each.discrete == discrete and (each.by_cause or not causes) and name != TOO_SLOW
        ]

    def model(self, name: str) -> Model:
        return build_model(name, self.sharing, self.causes, ties_recorded=self.ties_recorded)

    def bearable(self, samples: Ints) -> Ints:
        """Those of the samples to which the richer models are fitted."""
        return samples if self.batch.failure_rows <= MOST_FAILURE_ROWS else samples[:0]

    def fit(self, sample: Sample, name: str) -> Fit:
        return fit_named(sample, name, causes=self.sharing, ties_recorded=self.ties_recorded)

    def _no_estimates(self, name: str, count: int) -> Estimates:
        return Estimates.none(np.full(count, Obstacle.RUNS_AWAY), len(self.model(name).parameters))

    @abstractmethod
    def estimates(self, name: str, samples: Ints) -> Estimates: ...

    @abstractmethod
    def rejected(self, name: str, samples: Ints) -> Bools: ...


class Observed(Candidates):
    """A user's sample, whose fits and tests are remembered for whatever is shown next."""

    def __init__(self, sample: Sample, discrete: bool, sharing: str, ties: bool | None) -> None:
        self._sample = sample
        causes = () if sharing == "pooled" else with_failing_causes(sample)[0].causes
        ties = sample.ties_recorded if ties is None else ties
        super().__init__(batch_of(sample), np.array([float(sample.units)]), discrete, causes, ties)

    def estimates(self, name: str, samples: Ints) -> Estimates:
        try:
            return self.fit(self._sample, name).estimates
        except AnalysisError:
            return self._no_estimates(name, 1)

    def rejected(self, name: str, samples: Ints) -> Bools:
        return np.array([is_rejected(self.fit(self._sample, name))])


class Simulated(Candidates):
    """Samples of one design. Those tested for one model share the replicates of the test."""

    def __init__(self, batch: Batch, design: Design, like: Model, rng: np.random.Generator) -> None:
        units = batch.failures() + batch.running.total()
        super().__init__(batch, units, like.discrete, like.causes, like.ties_recorded)
        self.design, self._rng = design, rng
        self._fitted: dict[str, tuple[Estimates, Bools]] = {}

    def sample(self, index: int) -> Sample:
        one = self.batch.take(np.array([index]))
        return one.sample(self.causes, ties_recorded=self.ties_recorded)

    def estimates(self, name: str, samples: Ints) -> Estimates:
        if name not in self._fitted:
            self._fitted[name] = self._no_estimates(name, self.size), np.zeros(self.size, bool)
        (found, done), model = self._fitted[name], self.model(name)
        if len(new := samples[~done[samples]]):
            batch, done[new] = self.batch.take(new), True
            afresh = model.several_peaks
            found.put(new, searched_afresh(model, batch) if afresh else model.estimate(batch))
        return found.take(samples)

    def design_for(self, model: Model, sample: int) -> Design:
        """As on a page, a design that the model rules out gives way to one that it does not."""
        if self.design.objection(model):
            return infer_design(self.sample(sample), model)
        return self.design

    def rejected(self, name: str, samples: Ints) -> Bools:
        model, rejected = self.model(name), np.zeros(len(samples), dtype=bool)
        theta, design = self.estimates(name, samples).theta, self.design_for(model, samples[0])
        replicates = SHARED_RICHER_REPLICATES if model.richer else SHARED_REPLICATES
        tests = tilt_tests(model, theta, self.batch.take(samples), design, self._rng, replicates)
        for place, test in enumerate(tests):
            if test and test.p_value <= ALPHA:
                with suppress(AnalysisError):
                    rejected[place] = self.matters(name, samples[place], test)
        return rejected

    def matters(self, name: str, sample: int, test: TiltTest) -> bool:
        return verdict_on(self.fit(self.sample(sample), name), test).rejected
