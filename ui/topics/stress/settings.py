"""The Stress page's sections of a project."""

from __future__ import annotations

from pydantic import Field

from core.conditions.levels import MissingStress
from core.conditions.relationships import UnclearTemperature
from core.conditions.usual import usual_stresses
from core.errors import AnalysisError
from core.intervals.methods import RECOMMENDED
from core.limits import MAX_COLUMNS
from core.modelling import Modelling, stress_modelling
from core.phrases import named
from core.sample import Sample
from core.stress.fitting import StressChoice
from core.studies.kept import KeptResult
from ui.results.dataset import Dataset
from ui.results.formatting import typed, typed_numbers
from ui.settings.coverage import CheckedTable, CheckSettings
from ui.settings.modelling import LimitSettings
from ui.settings.requirement import RequirementSettings

SKIP_MISSING = "Leave out rows that lack a stress"


class StressSettings(LimitSettings):
    """`stresses` maps columns to relationships; until it is set, their headers decide. `use` may
    hold values for columns that are no longer stresses, so that nothing typed is lost."""

    stresses: dict[str, str] | None = Field(default=None, max_length=MAX_COLUMNS)
    use: dict[str, str] = Field(default_factory=dict, max_length=MAX_COLUMNS)
    model: str = "auto"
    cause: str = ""
    skip_missing: bool = False
    method: str = RECOMMENDED
    b_lives: str = "10"
    times: str = ""

    def stresses_of(self, sample: Sample) -> dict[str, str]:
        return usual_stresses(sample) if self.stresses is None else self.stresses

    def typed_b_lives(self) -> list[str]:
        return [typed(each) for each in typed_numbers(self.b_lives, "B-lives")] or ["10"]

    def typed_times(self) -> list[str]:
        return [typed(each) for each in typed_numbers(self.times, "Reliability at")]

    def life_names(self) -> list[str]:
        """The first is the one that the sentence is about."""
        lives = [f"B{each}" for each in self.typed_b_lives()]
        return list(dict.fromkeys([*lives, *(f"survival({each})" for each in self.typed_times())]))

    def modelled(self, dataset: Dataset) -> Modelling:
        sample = dataset.sample
        if not (stresses := self.stresses_of(sample)):
            raise AnalysisError(_without_stresses(sample))
        use = {column: value for column, value in self.use.items() if column in stresses}
        asked = StressChoice(stresses, use, self.cause or None, self.skip_missing)
        try:
            return stress_modelling(sample, self.model, asked, choices=dataset.choices)
        except MissingStress as error:
            remedy = f"Fill it in on the Data page, or turn on '{SKIP_MISSING}' under Options."
            raise AnalysisError(error.problem, remedy=remedy) from None
        except UnclearTemperature as error:
            raise AnalysisError(error.problem, remedy="Choose it on the Stress page.") from None


def _without_stresses(sample: Sample) -> str:
    purpose = "This page carries an accelerated test to the condition of use."
    if columns := sample.covariates.columns:
        return f"{purpose} Under Stresses, choose what the units ran at, from {named(columns)}."
    return f"{purpose} It needs a further column that says what each unit ran at, such as its heat."


class Settings(StressSettings):
    stress_requirement: RequirementSettings = RequirementSettings()


class StressCoverageSettings(CheckSettings):
    stress: StressSettings = StressSettings()


class StressCoverageRun(CheckedTable, StressCoverageSettings):
    pass


SECTIONS = {
    "stress": Settings,
    "stress_requirement": RequirementSettings,
    "stress-coverage": StressCoverageSettings,
    "stress-coverage-run": StressCoverageRun,
    "stress-coverage-result": KeptResult,
}
