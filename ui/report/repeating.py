"""The commands that repeat a report's results."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Any

from core.errors import AnalysisError
from core.project import Project
from ui.commands.files import as_flags
from ui.results.analysis import Analysis
from ui.results.command import Command, as_flag, shell_word
from ui.results.dataset import Dataset

PROJECT = "project.json"
WHOLE_REPORT = f"hazardlab report {PROJECT} -o repeated.html --rerun"
NO_VERB = "No other command gives this result."
AS_SAVED = "The other commands choose by today's defaults, which this project does not."


@dataclass(frozen=True)
class Repeat:
    """`line` is what to type."""

    title: str
    line: str
    command: Command


def repeats(project: Project, dataset: Dataset, analysis: Analysis[Any]) -> list[Repeat]:
    """Once every analysis has been computed, so that `dataset.choices` has seen them all."""
    try:
        commands = analysis.commands(dataset, analysis.chosen(project))
    except AnalysisError:  # its section says why there is no result
        commands = []
    as_saved = dataset.choices.differ_from_today and any(each.reads_table for each in commands)
    if as_saved or not commands:
        command = Command("report", remark=AS_SAVED if as_saved else NO_VERB)
        return [Repeat(analysis.title, WHOLE_REPORT, command)]
    return [Repeat(analysis.title, _line(project, each), each) for each in commands]


def table_command(project: Project) -> str:
    """Writes the table out of the project, for data that were typed, pasted or edited."""
    return f"hazardlab report {PROJECT} -o repeated.html {as_flag('--table', _file(project))}"


def _line(project: Project, command: Command) -> str:
    words = ["hazardlab", command.verb, *command.files]
    if command.reads_table:
        reading = as_flags(project.options.model_dump(exclude_defaults=True))
        words += [shell_word(_file(project)), reading]
    return " ".join(filter(None, [*words, *command.flags()]))


def _file(project: Project) -> str:
    """A name from a project file could be a path, or a flag."""
    name = re.sub(r"[/\\:\x00-\x1f]", "_", project.source.name).lstrip("-.~")
    return name if name not in ("", PROJECT) else "table.csv"
