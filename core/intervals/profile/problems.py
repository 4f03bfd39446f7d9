"""Many searches for a profile limit, side by side."""

from __future__ import annotations

from dataclasses import dataclass, fields, replace

import numpy as np

from ...arrays import Bools, Floats, Ints
from ...quantities.kinds import Family, ParameterValue
from ..evidence import Evidence

FURTHEST = 60.0  # on a link scale: a limit further than this from its estimate is unbounded


@dataclass(frozen=True)
class Problems:
    """Each is to maximise `direction` × a quantity while the deviance stays within `root`².

    `centre` is that product at the estimate, and `spread` its standard error. Methods take
    parameters as (..., problems, parameters) for the problems at the positions `among`.

    A plain time has no link to free it of its unit. It is measured as the arsinh of its distance
    from an `origin`, in a `unit` of its own; for any other quantity, `unit` is NaN.
    """

    evidence: Evidence
    family: Family
    sample: Ints
    member: Ints
    direction: Ints
    root: Floats
    centre: Floats
    spread: Floats
    origin: Floats
    unit: Floats

    def __len__(self) -> int:
        return len(self.sample)

    def take(self, among: Ints) -> Problems:
        arrays = ("sample", "member", "direction", "root", "centre", "spread", "origin", "unit")
        return replace(self, **{name: getattr(self, name)[among] for name in arrays})

    @property
    def deviate(self) -> Floats:
        """The signed root, which is positive above the estimate."""
        return self.direction * self.root

    def moved_to(self, deviate: Floats) -> Problems:
        direction = np.where(deviate < 0, -1, 1)
        centre = self.centre * self.direction * direction
        return replace(self, direction=direction, root=np.abs(deviate), centre=centre)

    @property
    def furthest(self) -> Floats:
        on_edge = self.evidence.estimates.on_edge[self.sample]
        return FURTHEST * np.where(on_edge, 1, np.fmax(self.spread / 3, 1))

    def value(self, theta: Floats, among: Ints) -> Floats:
        model = self.evidence.model
        if self.family.kind is not ParameterValue:
            theta = model.within_search(theta)
        linked = self.family.one_each(self.member[among]).linked(model, theta)[..., 0]
        if (plain := ~np.isnan(self.unit[among])).any():
            distance = np.arcsinh((linked - self.origin[among]) / self.unit[among])
            linked = np.where(plain, distance, linked)
        return self.direction[among] * linked

    def linked(self, values: Floats) -> Floats:
        """The quantities on their link scales, from a `value` for each problem."""
        values = self.direction * values
        return np.where(np.isnan(self.unit), values, self.origin + self.unit * np.sinh(values))

    def deviance(self, theta: Floats, among: Ints) -> Floats:
        """Past the range that is searched it stays level, so no spike can draw a limit out."""
        evidence, sample = self.evidence, self.sample[among]
        theta = evidence.model.within_search(theta)
        loglik = evidence.model.loglik(theta, evidence.likelihood_rows.take(sample))
        return 2 * (evidence.estimates.loglik[sample] - loglik)


@dataclass(frozen=True)
class Solutions:
    """Each problem's `limit`, with the constrained fit `theta` at which the search ended.

    Near a limit, its distance from the estimate grows as this `power` of the root. That is NaN
    where the search did not measure it.
    """

    limit: Floats
    verified: Bools
    theta: Floats
    covariance: Floats
    deviate: Floats
    power: Floats

    def take(self, among: Ints) -> Solutions:
        return Solutions(*(getattr(self, each.name)[among] for each in fields(self)))

    def put(self, among: Ints, others: Solutions) -> None:
        for each in fields(self):
            getattr(self, each.name)[among] = getattr(others, each.name)

    def growth(self, deviate: Floats) -> Floats:
        """The factor by which each distance should grow at another signed root."""
        ratio = deviate / self.deviate
        return np.sign(ratio) * np.abs(ratio) ** np.nan_to_num(self.power, nan=1.0)
