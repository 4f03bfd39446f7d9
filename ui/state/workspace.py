"""One user's open work."""

from __future__ import annotations

import copy
from dataclasses import replace
from typing import Any

from core.errors import SchemaT, validated
from core.examples import example_project
from core.project import Project
from ui.results.dataset import Dataset
from ui.state.jobs import WORK_REPLACED, Jobs
from ui.state.projects import outlasting

FIRST_EXAMPLE = "pumps"
KEPT_ASIDE = 5
# In place of an example's name, for simulated data: like an example, they can be made again.
MADE_UP = "made up"


class Workspace:
    """The project in use, which always reads, and whatever is on its way to replacing it."""

    def __init__(self, project: Project | None = None, dataset: Dataset | None = None) -> None:
        self.project = project or example_project(FIRST_EXAMPLE)
        self.dataset = dataset or Dataset.of(self.project)
        self.draft: Project | None = None  # on the Data page, not yet readable
        self.draft_revises = False  # the draft is a change to the open data, not another table
        self.set_aside: tuple[Project, ...] = ()  # the user's earlier work, the latest first
        self.reopened = False  # whether the project came from a file, or back from being set aside
        self.reopenings = 0  # how often the open work was replaced, and is to stay in the store
        self.uncensored: Project | None = None  # what the open data were cut from, for teaching
        self.jobs = Jobs()

    def copy(self) -> Workspace:
        """The same work, from here on apart."""
        other = copy.copy(self)
        other.jobs = Jobs()
        return other

    @property
    def is_own_work(self) -> bool:
        return self.project.example is None or self.reopened or "report" in self.project.settings

    def open(
        self,
        project: Project,
        dataset: Dataset | None = None,
        *,
        uncensored: Project | None = None,
        reopened: bool = False,
        keeping: bool = False,
    ) -> None:
        """Switch to other data. If they cannot be read, the open work stays.

        With `keeping`, even a draft, or settings made beside an example, stay in the recent work.
        """
        previous, earlier = self.project, [each for each in self.set_aside if each is not project]
        same = (previous.source, previous.options) == (project.source, project.options)
        if self.is_own_work and (not same or any(previous.settings.values())):
            earlier.insert(0, previous)
        if not reopened:
            project = replace(project, settings=outlasting(previous) | project.settings)
        self._use(project, dataset or Dataset.of(project))
        self.jobs.stop(WORK_REPLACED)
        self.uncensored, self.reopened = uncensored, reopened
        self.reopenings += reopened or keeping
        if len(earlier) > KEPT_ASIDE:  # an older version under the same name goes first
            names = [each.source.name for each in earlier]
            del earlier[max(range(len(names)), key=lambda i: (names[i] in names[:i], i))]
        self.set_aside = tuple(earlier)

    def revise(self, project: Project) -> None:
        """Take an edit or another reading of the open data."""
        project = replace(project, doubts=())
        reading = project.read()
        # What was saved holds for those very data, though they may be given another unit.
        same = reading.sample.digest == self.dataset.sample.digest if self.project.record else False
        project = replace(project, record=self.project.record if same else None)
        self._use(project, Dataset.of(project, reading))

    def close(self) -> None:
        """Back to the first example, keeping nothing of the open work."""
        self.jobs.stop(WORK_REPLACED)
        project = example_project(FIRST_EXAMPLE)
        self._use(project, Dataset.of(project))
        self.uncensored, self.reopened = None, False

    def use_todays_defaults(self) -> None:
        self.project = replace(self.project, record=None)
        self.dataset = Dataset.of(self.project, self.dataset.reading)

    def _use(self, project: Project, dataset: Dataset) -> None:
        self.project, self.dataset, self.draft = project, dataset, None
        self.jobs.forget_pages()

    def settings(self, section: str, schema: type[SchemaT]) -> SchemaT:
        return validated(schema, self.project.settings.get(section, {}), "A setting")

    def change(self, section: str, **values: Any) -> None:
        """Store settings, which must be plain JSON values."""
        settings = self.project.settings
        changed = settings | {section: settings.get(section, {}) | values}
        self.project = replace(self.project, settings=changed)
