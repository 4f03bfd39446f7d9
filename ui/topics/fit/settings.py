"""The Fit page's sections of a project."""

from ui.settings.modelling import DesignSettings, FitSettings
from ui.settings.requirement import RequirementSettings


class Settings(FitSettings):
    design: DesignSettings = DesignSettings()
    requirement: RequirementSettings = RequirementSettings()

    @property
    def first_b_life(self) -> str:
        return f"B{self.typed_b_lives()[0]}"


SECTIONS = {"fit": Settings, "requirement": RequirementSettings}
