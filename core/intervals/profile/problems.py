"""Many searches for a profile limit, side by side."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Floats, Ints
from ...quantities.kinds import Family
from ..evidence import Evidence

FURTHEST = 60.0  # on a link scale: a limit further than this from its estimate is unbounded


@dataclass(frozen=True)
class Problems:
    """Each is to maximise `direction` × a quantity while the deviance stays within `root`².

    `centre` is that product at the estimate, and `spread` its standard error. Methods take
    parameters as (..., problems, parameters) for the problems at the positions `among`.
    """

    evidence: Evidence
    family: Family
    sample: Ints
    member: Ints
    direction: Ints
    root: Floats
    centre: Floats
    spread: Floats

    def __len__(self) -> int:
        return len(self.sample)

    def take(self, among: Ints) -> Problems:
        arrays = ("sample", "member", "direction", "root", "centre", "spread")
        return replace(self, **{name: getattr(self, name)[among] for name in arrays})

    @property
    def furthest(self) -> Floats:
        on_edge = self.evidence.estimates.on_edge[self.sample]
        return FURTHEST * np.where(on_edge, 1, np.fmax(self.spread / 3, 1))

    def value(self, theta: Floats, among: Ints) -> Floats:
        linked = self.family.one_each(self.member[among]).linked(self.evidence.model, theta)
        return self.direction[among] * linked[..., 0]

    def deviance(self, theta: Floats, among: Ints) -> Floats:
        evidence, sample = self.evidence, self.sample[among]
        loglik = evidence.model.loglik(theta, evidence.likelihood_rows.take(sample))
        return 2 * (evidence.estimates.loglik[sample] - loglik)
