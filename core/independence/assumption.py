"""What the data say of a fit's assumption that its causes act independently."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Literal

from ..errors import AnalysisError
from ..memo import remembered
from ..models import Fit
from ..models.common_shock import CommonShock
from ..phrases import p_text
from ..sample import Sample
from ..significance import ALPHA
from .battery import recommended_p_value
from .counting import cause_tables


@dataclass(frozen=True)
class Assumption:
    """The verdict of the Independence page with its defaults. Untestable, it has no p-value."""

    verdict: Literal["rejected", "not rejected", "untestable"]
    p_value: float = math.nan
    resamples: int | None = None

    @property
    def rejected(self) -> bool:
        return self.verdict == "rejected"

    @property
    def evidence(self) -> str:
        return p_text(self.p_value, self.resamples)


def independence_of(fit: Fit) -> Assumption:
    sample = fit.sample
    if len(fit.model.causes) < 2 or not (sample.ties_recorded or fit.model.ties_recorded):
        return Assumption("untestable")
    return remembered(sample, "independence", lambda: _tested(sample))


def _tested(sample: Sample) -> Assumption:
    try:
        recorded = sample if sample.ties_recorded else sample.replace(ties_recorded=True)
        p_value, resamples = recommended_p_value(cause_tables(recorded))
    except AnalysisError:
        return Assumption("untestable")
    if math.isnan(p_value):
        return Assumption("untestable")
    return Assumption("rejected" if p_value <= ALPHA else "not rejected", p_value, resamples)


def dependence_warnings(fit: Fit) -> list[str]:
    if isinstance(fit.model, CommonShock):
        by_chance = not fit.model.discrete and independence_of(fit).verdict != "untestable"
        return [
            "These times are in periods, where causes also tie by chance, but a continuous model "
            "puts every tie down to a shock. That overstates the shock: choose a discrete model."
        ] * by_chance
    if not (found := independence_of(fit)).rejected:
        return []
    return [
        f"This model takes the causes to act independently, and the data reject that "
        f"({found.evidence}). Do not rely on its shares, or on its gain from removing a cause. "
        "The Independence page shows which causes go together; a common shock may describe them."
    ]
