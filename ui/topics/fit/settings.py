"""The Fit page's section of a project."""

from ui.settings.modelling import DesignSettings, FitSettings


class Settings(FitSettings):
    design: DesignSettings = DesignSettings()


SECTIONS = {"fit": Settings}
