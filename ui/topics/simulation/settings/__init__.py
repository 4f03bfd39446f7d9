"""The Simulation page's sections of a project."""

from typing import Any, Literal

from core.errors import Schema
from core.studies.kept import KeptResult
from ui.topics.simulation.settings import coverage, failure_rate, independence

RESULT = "study-result"
# Each has Settings and study(settings).
KINDS = {"coverage": coverage, "failure-rate": failure_rate, "independence": independence}


class Settings(Schema):
    """A report shows `last_run`, since the widgets may have moved on to a far longer study."""

    kind: Literal["coverage", "failure-rate", "independence"] = "coverage"
    last_run: dict[str, Any] | None = None


def settings_section(kind: str) -> str:
    return f"{kind}-study"


def _as_it_was_run(saved: dict[str, Any]) -> dict[str, Any]:
    study = saved.get("last_run")
    if not isinstance(study, dict) or study.get("kind") != "coverage":
        return saved
    return saved | {"last_run": {"recommended_as": "0.1.0"} | study}


UPGRADES = {"simulation": _as_it_was_run}
STUDIES = {settings_section(kind): module.Settings for kind, module in KINDS.items()}
SECTIONS = {"simulation": Settings, RESULT: KeptResult, **STUDIES}
OUTLASTING = {"simulation": {"kind"}} | {
    name: set(each.model_fields) for name, each in STUDIES.items()
}
