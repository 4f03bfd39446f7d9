"""One user's open work."""

from __future__ import annotations

import copy
from dataclasses import replace
from typing import Any

from core.errors import SchemaT, validated
from core.examples import example_project
from core.project import Project
from core.reading import read
from ui.dataset import Dataset
from ui.jobs import Job

FIRST_EXAMPLE = "pumps"
# In place of an example's name, for simulated data: like an example, they can be made again.
MADE_UP = "made up"


class Workspace:
    """The project in use, which always reads, and whatever is on its way to replacing it."""

    def __init__(self) -> None:
        self.project = example_project(FIRST_EXAMPLE)
        self.dataset = Dataset(read(self.project.source, self.project.options))
        self.draft: Project | None = None  # on the Data page, not yet readable
        self.set_aside: Project | None = None  # the user's own work, while something else is open
        self.uncensored: Project | None = None  # what the open data were cut from, for teaching
        self.jobs: dict[str, Job[Any]] = {}

    def copy(self) -> Workspace:
        """The same work, from here on apart."""
        other = copy.copy(self)
        other.jobs = {}
        return other

    def open(self, project: Project, *, uncensored: Project | None = None) -> None:
        """Switch to other data. If they cannot be read, the open work stays."""
        previous = self.project
        self.revise(project)
        self.uncensored = uncensored
        if previous.example is None:
            self.set_aside = previous
        elif project is self.set_aside:
            self.set_aside = None

    def revise(self, project: Project) -> None:
        """Take an edit or another reading of the open data."""
        self.dataset = Dataset(read(project.source, project.options))
        self.project, self.draft = project, None

    def settings(self, section: str, schema: type[SchemaT]) -> SchemaT:
        return validated(schema, self.project.settings.get(section, {}), "A setting")

    def change(self, section: str, **values: Any) -> None:
        """Store settings, which must be plain JSON values."""
        settings = self.project.settings
        changed = settings | {section: settings.get(section, {}) | values}
        self.project = replace(self.project, settings=changed)
