"""The Intervals page's sections of a project."""

from collections.abc import Sequence

from pydantic import Field

from core.errors import Schema
from core.intervals.methods import METHODS
from core.models.base import Model
from core.quantities import is_quantity
from core.studies.kept import KeptResult
from ui.results.formatting import typed_names
from ui.settings.coverage import CheckedTable, CheckSettings
from ui.settings.modelling import DesignSettings, FitSettings, LimitSettings

LAST_RUN, RESULT = "coverage-run", "coverage-result"


class IntervalSettings(LimitSettings):
    """With none chosen, the quantities are those asked for on the Fit page, and all methods run."""

    quantities: tuple[str, ...] = Field(default=(), max_length=12)
    other_quantities: str = Field(default="", max_length=300)
    methods: tuple[str, ...] = ()

    def names(self, model: Model, fit: FitSettings) -> list[str]:
        """The first is the one that the sentence and the single charts are about."""
        chosen = [name for name in self.quantities if name not in self.stale(model)]
        if names := [*typed_names(self.other_quantities), *chosen]:
            return list(dict.fromkeys(names))
        asked = [f"survival({time})" for time in fit.typed_times()]
        asked = asked[:3] or [f"B{fit.typed_b_lives()[0]}"]
        return [*asked, *(each.name for each in model.parameters[:3])]

    def stale(self, model: Model) -> list[str]:
        """Quantities that were chosen for another model, or for a cause that has since gone."""
        return [name for name in self.quantities if not is_quantity(model, name)]

    def method_names(self, recommended: str) -> list[str]:
        return list(dict.fromkeys([recommended, *(self.methods or METHODS)]))


class Settings(IntervalSettings):
    fit: FitSettings = FitSettings()
    design: DesignSettings = DesignSettings()


class JointSettings(Schema):
    first: str = ""
    second: str = ""
    intervals: IntervalSettings = IntervalSettings()
    fit: FitSettings = FitSettings()
    design: DesignSettings = DesignSettings()

    def pair(self, names: Sequence[str]) -> tuple[str, str]:
        """The chosen parameters, or where the model lacks one, the first that is left."""
        first = self.first if self.first in names else next(e for e in names if e != self.second)
        others = [name for name in names if name != first]
        return first, self.second if self.second in others else others[0]


class CoverageSettings(CheckSettings):
    intervals: IntervalSettings = IntervalSettings()
    fit: FitSettings = FitSettings()
    design: DesignSettings = DesignSettings()


class CoverageRun(CheckedTable, CoverageSettings):
    pass


SECTIONS = {
    "intervals": Settings,
    "joint": JointSettings,
    "coverage": CoverageSettings,
    LAST_RUN: CoverageRun,
    RESULT: KeptResult,
}
UPGRADES = dict.fromkeys(("coverage", LAST_RUN), lambda saved: {"bounded": False} | saved)
