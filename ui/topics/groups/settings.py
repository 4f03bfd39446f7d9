"""The Groups page's section of a project."""

from core.errors import Schema
from ui.settings.modelling import FitSettings


class Settings(Schema):
    fit: FitSettings = FitSettings()


SECTIONS = {"groups": Settings}
