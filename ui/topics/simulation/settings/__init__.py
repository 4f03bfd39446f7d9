"""The Simulation page's sections of a project."""

from typing import Any, Literal

from core.errors import Schema
from ui.topics.simulation.settings import coverage, failure_rate, independence

# Each has Settings and study(settings).
KINDS = {"coverage": coverage, "failure-rate": failure_rate, "independence": independence}


class Settings(Schema):
    """A report repeats `last_run`, since the widgets may have moved on to a far longer study."""

    kind: Literal["coverage", "failure-rate", "independence"] = "coverage"
    last_run: dict[str, Any] | None = None


def settings_section(kind: str) -> str:
    return f"{kind}-study"


STUDIES = {settings_section(kind): module.Settings for kind, module in KINDS.items()}
SECTIONS = {"simulation": Settings, **STUDIES}
OUTLASTING = {"simulation": {"kind"}} | {
    name: set(each.model_fields) for name, each in STUDIES.items()
}
