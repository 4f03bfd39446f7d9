"""The Data page's sections of a project."""

from core.errors import Schema
from ui.settings.experiment import OnePlanSettings, SimulateSettings
from ui.settings.modelling import DesignSettings


class Settings(Schema):
    """How a table is read is in ReadOptions, so nothing is left to set here."""


SECTIONS = {
    "data": Settings,
    "design": DesignSettings,
    "simulate": SimulateSettings,
    "censor": OnePlanSettings,
}
