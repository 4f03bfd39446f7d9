"""The columns that the reader left alone, but that the Stress page has taken up."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from core.covariates import unused_notes
from core.phrases import named
from core.project import Project
from core.reading import Reading
from ui.results.analysis import Analysis
from ui.results.dataset import Dataset
from ui.state.projects import reported


def with_stresses(reading: Reading, project: Project, among: Iterable[Analysis[Any]]) -> Reading:
    """Unchanged, unless the analysis under stress is `among` these."""
    for each in among:
        if each.name == "stress":
            asked = each.chosen(project).stresses_of(reading.sample)
            taken = (name for name in reading.sample.covariates.unused if name in asked)
            return replace(reading, stresses=tuple(taken))
    return reading


def reported_reading(project: Project, dataset: Dataset) -> Reading:
    return with_stresses(dataset.reading, project, reported(project))


def restated(notes: Iterable[str], reading: Reading) -> list[str]:
    """The reader's notes, with no stress among the columns that are not used."""
    unused, stresses = reading.sample.covariates.unused, reading.stresses
    instead = unused_notes(name for name in unused if name not in stresses)
    instead += [f"Used only for the life under stress: {named(stresses)}."] * bool(stresses)
    return [new for old in notes for new in (instead if old in unused_notes(unused) else [old])]
