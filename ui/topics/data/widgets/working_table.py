"""The table that the Data page is working on: a draft if there is one, otherwise the open data."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import reduce
from typing import Any

import streamlit as st

from core.errors import AnalysisError
from core.project import Project
from core.reading import ReadOptions, Source, read
from core.reading.reader import PartlyRead
from core.reading.understood import Understood
from ui.state.workspace import Workspace

REFUSAL = "data.refusal"  # the draft and why it does not read, so that it is read only once
COMPLAINT = "data.complaint"


@dataclass(frozen=True)
class WorkingTable:
    space: Workspace

    @property
    def project(self) -> Project:
        return self.space.draft or self.space.project

    @property
    def options(self) -> ReadOptions:
        return self.project.options

    @property
    def refusal(self) -> PartlyRead | None:
        draft = self.space.draft
        if draft is None:
            return None
        known, refusal = st.session_state.get(REFUSAL, (None, None))
        if known is not draft:
            try:
                read(draft.source, draft.options)
                refusal = None
            except PartlyRead as error:
                refusal = error
            st.session_state[REFUSAL] = (draft, refusal)
        return refusal

    @property
    def understood(self) -> Understood:
        refusal = self.refusal
        return refusal.understood if refusal else self.space.dataset.reading.understood

    def load(self, project: Project) -> None:
        """Start on another table."""
        self._take(project, revising=False)

    def edit(self, source: Source, options: ReadOptions) -> None:
        self._revise(replace(self.project, source=source, options=options, example=None))

    def change(self, **values: Any) -> None:
        try:
            self._revise(replace(self.project, options=self.options.changed(**values)))
        except AnalysisError as error:
            st.session_state[COMPLAINT] = str(error)

    def answer(self, *answers: dict[str, Any]) -> None:
        options = reduce(ReadOptions.answered, answers, self.options)
        self._revise(replace(self.project, options=options))

    def discard(self) -> None:
        self.space.draft = None
        st.session_state.pop(REFUSAL, None)

    def _revise(self, project: Project) -> None:
        revising = self.space.draft is None or self.space.draft_revises
        if revising:  # other pages may have changed the settings while the draft waited
            project = replace(project, settings=self.space.project.settings)
        self._take(project, revising=revising)

    def _take(self, project: Project, *, revising: bool) -> None:
        st.session_state.pop(REFUSAL, None)
        try:
            (self.space.revise if revising else self.space.open)(project)
        except PartlyRead as error:
            self.space.draft, self.space.draft_revises = project, revising
            st.session_state[REFUSAL] = (project, error)
