"""Projects, seen against the topics: which analyses they hold, and saving and opening them."""

from __future__ import annotations

import math
from concurrent.futures import CancelledError
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import Any

from core.errors import AnalysisError, validated
from core.project import Project, project_bytes, read_project
from core.project.record import Record
from core.project.reopening import settled
from core.studies.kept import KeptResult
from core.watching import patience, watched
from ui.catalogue import TOPICS
from ui.results.analysis import Analysis
from ui.results.dataset import Dataset
from ui.settings.report import report_settings


@cache
def analyses() -> dict[str, Analysis[Any]]:
    return {each.name: each for topic in TOPICS.values() for each in topic.analyses}


def in_use(project: Project) -> list[Analysis[Any]]:
    """The analyses whose page the user opened or, for long work, that they ran."""
    return [
        each
        for name, each in analyses().items()
        if (each.always_reported or name in project.settings)
        and (each.long_work is None or each.long_work.was_run(project))
    ]


def reported(project: Project) -> list[Analysis[Any]]:
    return [each for each in in_use(project) if each.name not in report_settings(project).left_out]


def outlasting(project: Project) -> dict[str, dict[str, Any]]:
    """The settings that do not depend on the data."""
    kept = {name: fields for topic in TOPICS.values() for name, fields in topic.outlasting.items()}
    found = {
        name: {field: value for field, value in values.items() if field in kept.get(name, ())}
        for name, values in project.settings.items()
    }
    return {name: values for name, values in found.items() if values}


def saved(project: Project, dataset: Dataset, seconds: float = math.inf) -> bytes:
    """With every default written out, what each resolved to, and the headline results.

    Results that are not at hand get so many `seconds` in all, and then stay as they were saved.
    """
    results = {each.name: each.saved_results(project) for each in in_use(project)}
    with watched(patience(seconds)):
        for each in in_use(project):
            with suppress(CancelledError):
                if not each.needs_long_work(project, dataset):
                    results[each.name] = each.section_or_refusal(project, dataset).results
    settings = _in_full(project)
    # Computing the results made the choices, so those are read off afterwards.
    record = Record(dataset.choices.resolved, dataset.reading.explicit, results, settings)
    return project_bytes(replace(project, settings=settings), record)


def recorded(project: Project, dataset: Dataset) -> Project:
    """As it would be saved, but at no cost: with only the results that are at hand."""
    results = {
        each.name: each.saved_results(project) or each.results_at_hand(project, dataset)
        for each in in_use(project)
    }
    settings = _in_full(project)
    record = replace(
        project.record or Record(),
        resolved=dataset.choices.resolved,
        read_as=dataset.reading.explicit,
        results=results,
        settings=settings,
    )
    return replace(project, settings=settings, record=record)


def changed_settings(project: Project) -> dict[str, dict[str, Any]]:
    """Those that are not at their defaults."""
    found = _in_full(project, exclude_defaults=True)
    return {name: values for name, values in found.items() if values}


def opened(content: bytes) -> tuple[Project, Dataset]:
    return resumed(read_project(content))


def resumed(project: Project) -> tuple[Project, Dataset]:
    """One that was kept, perhaps by an earlier release."""
    project = _as_it_was(project)
    _in_full(project)
    project, reading = settled(project)
    return project, Dataset.of(project, reading)


def _as_it_was(project: Project) -> Project:
    upgrades = {name: each for topic in TOPICS.values() for name, each in topic.upgrades.items()}
    settings = {name: upgrades.get(name, dict)(values) for name, values in project.settings.items()}
    record = project.record and replace(project.record, settings=settings)
    return replace(project, settings=settings, record=record)


def without_kept_results(project: Project) -> Project:
    """So that its studies and checks are run again."""
    schemas = {name: each for topic in TOPICS.values() for name, each in topic.sections.items()}
    kept = {name for name, schema in schemas.items() if schema is KeptResult}
    return replace(project, settings={n: v for n, v in project.settings.items() if n not in kept})


def changed_since_saved(project: Project, dataset: Dataset) -> list[str]:
    """Long work is compared when it is next run."""
    return [
        f"{each.title}. {change}"
        for each in in_use(project)
        if each.saved_results(project) and not each.needs_long_work(project, dataset)
        for change in each.changes(project, each.section_or_refusal(project, dataset))
    ]


def _in_full(project: Project, *, exclude_defaults: bool = False) -> dict[str, dict[str, Any]]:
    schemas = {name: each for topic in TOPICS.values() for name, each in topic.sections.items()}
    always = [name for name, each in analyses().items() if each.always_reported]
    full = {}
    for name in dict.fromkeys([*always, *project.settings]):
        if name not in schemas:
            raise AnalysisError(
                f"The project file has settings for '{name}', which this Hazardlab does not know. "
                "It is damaged, or from a newer version."
            )
        values = project.settings.get(name, {})
        borrowed = set(analyses()[name].borrows) if name in analyses() else set()
        checked = validated(schemas[name], values, f"The project's {name} settings")
        full[name] = checked.model_dump(
            mode="json", exclude=borrowed, exclude_defaults=exclude_defaults
        )
    return full
