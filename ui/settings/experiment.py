"""A truth and a design as they are set on a page, for one sample or for a study."""

from __future__ import annotations

from typing import Any

from pydantic import Field

from core.designs import Plan
from core.designs.plan import FIELDS, DesignName
from core.designs.schemes import SCHEMES, expand
from core.distributions import distribution_named
from core.errors import Schema, validated
from core.limits import MAX_SIMULATED_FAILURES, MAX_TIED_CAUSES
from core.models.base import Model
from core.models.choice import build_model

CAUSE_NAMES = "ABCDEF"


class TruthSettings(Schema):
    """`values` holds the parameters that were changed, under 'model parameter'."""

    model: str = "weibull"
    causes: int = Field(default=1, ge=1, le=MAX_TIED_CAUSES)
    common_shape: bool = True
    ties_recorded: bool = False
    values: dict[str, float] = Field(default_factory=dict)

    @property
    def sharing(self) -> str:
        common = self.common_shape and self.model == "weibull"
        return "pooled" if self.causes == 1 else "common-shape" if common else "separate"

    def built_model(self) -> Model:
        causes = list(CAUSE_NAMES[: self.causes])
        return build_model(self.model, self.sharing, causes, ties_recorded=self.ties_recorded)

    def parameters(self) -> dict[str, float]:
        model = self.built_model()
        usual: dict[int, float] = {}
        for distribution, positions in zip(model.distributions, model.positions, strict=True):
            usual |= dict(zip(positions, distribution.usual, strict=True))
        return {
            each.name: self.values.get(f"{self.model} {each.name}", usual[position])
            for position, each in enumerate(model.parameters)
        }

    @property
    def discrete(self) -> bool:
        return distribution_named(self.model).discrete


class PlanSettings(Schema):
    """Keeps what was typed for every design; a Plan takes only what its own design reads."""

    design: DesignName = "progressive-type-2"
    end: float = Field(default=100.0, gt=0)
    times: str = "25, 50, 75, 100"

    def plan_with(self, units: int, failures: int | None, scheme: str, withdrawals: str) -> Plan:
        typed: dict[str, Any] = {"failures": failures, "scheme": scheme, "withdrawals": withdrawals}
        typed |= {"end": self.end, "times": self.times}
        values: dict[str, Any] = {"design": self.design, "units": units}
        values |= {name: typed[name] for name in FIELDS[self.design]}
        if "scheme" in values and scheme.strip().upper() not in SCHEMES:
            removals = expand(scheme)  # a list of withdrawals says how large the test is
            values |= {
                "units": max(len(removals) + int(removals.sum()), 1),
                "failures": len(removals) or None,
            }
        return validated(Plan, values, "The design")


class OnePlanSettings(PlanSettings):
    units: int = Field(default=30, ge=1, le=MAX_SIMULATED_FAILURES)
    failures: int = Field(default=10, ge=1, le=MAX_SIMULATED_FAILURES)
    scheme: str = "C1"
    withdrawals: str = "0"
    seed: int = Field(default=1, ge=0)

    def plan(self, units: int | None = None) -> Plan:
        return self.plan_with(units or self.units, self.failures, self.scheme, self.withdrawals)


class SimulateSettings(TruthSettings, OnePlanSettings):
    """One simulated sample."""
