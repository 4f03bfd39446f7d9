"""The Plan page's sections of a project: one for each question, and what they start from."""

from typing import Any, Literal

from pydantic import Field

from core.errors import Schema
from core.planning.precision import READS
from ui.results.formatting import typed
from ui.settings.experiment import TruthSettings
from ui.settings.modelling import FitSettings


class Settings(Schema):
    question: Literal["demonstration", "precision", "scheme", "inspection"] = "demonstration"


class StartSettings(TruthSettings):
    """The truth and the `unit` serve where the plan does not start from the open fit."""

    start: Literal["fit", "own"] = "fit"
    unit: str = Field(default="hours", max_length=40)


class QuestionSettings(Schema):
    """`checked` identifies the plan that the user asked to have simulated."""

    checked: str = ""
    seed: int = Field(default=1, ge=0)
    planning: StartSettings = StartSettings()
    fit: FitSettings = FitSettings()


class DemonstrationSettings(QuestionSettings):
    """With no `shape` or `expected` reliability, those of the open fit are used."""

    find: Literal["units", "duration", "failures"] = "units"
    reliability: float = Field(default=90.0, gt=0, lt=100)
    confidence: float = Field(default=90.0, gt=50, lt=100)
    life: float | None = Field(default=None, gt=0)
    units: int = Field(default=30, ge=1)
    duration: float | None = Field(default=None, gt=0)
    failures: int = Field(default=0, ge=0)
    shape: float | None = Field(default=None, gt=0)
    expected: float | None = Field(default=None, gt=0, lt=100)

    def asked(self) -> dict[str, Any]:
        goal = {
            "reliability": _fraction(self.reliability),
            "confidence": _fraction(self.confidence),
        }
        size = {
            "units": self.units,
            "duration": self.duration or self.life,
            "failures": self.failures,
        }
        return goal | {"life": self.life} | size | {self.find: None}


class AimSettings(QuestionSettings):
    """The `aim` is "b-life", or the name of a quantity, or "parameters" for all of them."""

    aim: str = "b-life"
    b_life: float = Field(default=10.0, gt=0, lt=100)
    level: float = Field(default=95.0, gt=0, lt=100)

    def asked(self) -> dict[str, Any]:
        """As its planner takes them, and the command line too."""
        aim = f"B{typed(self.b_life)}" if self.aim == "b-life" else self.aim
        return {"aim": aim, "level": _fraction(self.level)}


class PrecisionSettings(AimSettings):
    factor: float = Field(default=1.3, gt=1)
    design: Literal["type-1", "type-2", "inspection"] = "type-1"
    end: float | None = Field(default=None, gt=0)
    failing: float = Field(default=50.0, gt=0, le=100)
    inspections: int = Field(default=5, ge=1)

    def asked(self) -> dict[str, Any]:
        stops = {
            "end": self.end,
            "failing": _fraction(self.failing),
            "inspections": self.inspections,
        }
        read = {name: stops[name] for name in READS[self.design]}
        return {"factor": self.factor, "design": self.design} | read | super().asked()


class SchemeSettings(AimSettings):
    units: int = Field(default=30, ge=2)
    failures: int = Field(default=20, ge=1)
    longest: float | None = Field(default=None, gt=0)
    own: str = Field(default="", max_length=3000)

    def asked(self) -> dict[str, Any]:
        return self.model_dump(include={"units", "failures", "longest", "own"}) | super().asked()


class InspectionSettings(AimSettings):
    """`withdrawn` is a number of units, and `withdrawn_percent` is of the survivors."""

    units: int = Field(default=100, ge=1)
    inspections: int = Field(default=5, ge=1)
    design: Literal["inspection", "inspection-fractions", "one-inspection"] = "inspection"
    withdrawn: int = Field(default=0, ge=0)
    withdrawn_percent: float = Field(default=10.0, ge=0, lt=100)
    end: float | None = Field(default=None, gt=0)
    own: str = Field(default="", max_length=3000)

    def asked(self) -> dict[str, Any]:
        share = _fraction(self.withdrawn_percent)
        leaving = {"inspection": self.withdrawn, "inspection-fractions": share}.get(self.design, 0)
        own = self.model_dump(include={"units", "inspections", "design", "end", "own"})
        return own | {"withdrawals": leaving} | super().asked()


def _fraction(percent: float) -> float:
    return round(percent / 100, 14)


SECTIONS = {
    "plan": Settings,
    "planning": StartSettings,
    "demonstration": DemonstrationSettings,
    "precision": PrecisionSettings,
    "scheme": SchemeSettings,
    "inspection": InspectionSettings,
}
OUTLASTING = {"plan": {"question"}, "planning": set(StartSettings.model_fields)}
