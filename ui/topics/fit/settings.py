"""The Fit page's sections of a project."""

from core.errors import AnalysisError
from ui.settings.modelling import DesignSettings, FitSettings
from ui.settings.requirement import RequirementSettings


class Settings(FitSettings):
    design: DesignSettings = DesignSettings()
    requirement: RequirementSettings = RequirementSettings()

    @property
    def first_b_life(self) -> str:
        return f"B{self.typed_b_lives()[0]}"

    def conditional_names(self) -> list[str]:
        if not self.age:
            return []
        later = [time for time in self.typed_times() if float(time) >= self.age]
        if not later:
            raise AnalysisError(
                f"For the reliability of units that have reached age {self.age:g}, also give "
                "a later time under 'Reliability at'."
            )
        return [f"survival({time}|{self.age!r})" for time in later]


SECTIONS = {"fit": Settings, "requirement": RequirementSettings}
