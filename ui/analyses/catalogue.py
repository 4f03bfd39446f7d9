"""Every analysis and every section of settings, and projects checked against them."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from pydantic import Field

from core.errors import AnalysisError, Schema, validated
from core.project import Project, project_bytes, read_project
from ui.analyses import (
    coverage,
    data,
    failure_rate,
    fit,
    groups,
    independence,
    intervals,
    simulation,
)
from ui.analyses.experiment import OnePlanSettings, SimulateSettings
from ui.analyses.modelling import DesignSettings
from ui.analyses.section import Analysis

ANALYSES: dict[str, Analysis[Any]] = {
    module.ANALYSIS.name: module.ANALYSIS
    for module in (data, fit, intervals, coverage, groups, failure_rate, independence, simulation)
}
ALWAYS_REPORTED = ("data", "fit")


class ReportSettings(Schema):
    title: str = Field(default="", max_length=300)
    author: str = Field(default="", max_length=300)
    left_out: tuple[str, ...] = ()


SECTIONS: dict[str, type[Schema]] = {
    **{name: analysis.settings for name, analysis in ANALYSES.items()},
    **{simulation.settings_section(kind): m.Settings for kind, m in simulation.KINDS.items()},
    coverage.LAST_RUN: coverage.Run,
    "design": DesignSettings,
    "simulate": SimulateSettings,
    "censor": OnePlanSettings,
    "report": ReportSettings,
}


def report_settings(project: Project) -> ReportSettings:
    return validated(ReportSettings, project.settings.get("report", {}), "A setting")


def not_yet_run(project: Project) -> set[str]:
    """Long work goes into a report only once the user has run it."""
    studied = project.settings.get("simulation", {}).get("last_run")
    done = {"coverage": coverage.is_current(project), "simulation": studied}
    return {name for name, is_done in done.items() if not is_done}


def reported(project: Project) -> list[Analysis[Any]]:
    """The analyses that the user opened or ran, less those left out on the Report page."""
    wanted = {*ALWAYS_REPORTED, *project.settings} - {*report_settings(project).left_out}
    wanted -= not_yet_run(project)
    return [analysis for name, analysis in ANALYSES.items() if name in wanted]


def saved(project: Project) -> bytes:
    """Defaults are written out too, so that a change of default cannot change old results."""
    return project_bytes(replace(project, settings=_in_full(project)))


def opened(content: bytes) -> Project:
    project = read_project(content)
    if unknown := [name for name in project.settings if name not in SECTIONS]:
        raise AnalysisError(
            f"The project file has settings for '{unknown[0]}', which this Hazardlab does not "
            "know. It is damaged, or from a newer version."
        )
    _in_full(project)
    return project


def _in_full(project: Project) -> dict[str, dict[str, Any]]:
    full = {}
    for name in dict.fromkeys([*ALWAYS_REPORTED, *project.settings]):
        values = project.settings.get(name, {})
        borrowed = set(ANALYSES[name].borrows) if name in ANALYSES else set()
        checked = validated(SECTIONS[name], values, f"The project's {name} settings")
        full[name] = checked.model_dump(mode="json", exclude=borrowed)
    return full
