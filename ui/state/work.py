"""A piece of work as the store keeps it: project files without their tables, and the tables."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from core.examples import EXAMPLES
from core.phrases import counted
from core.project import Project, project_bytes, read_project
from core.project.record import Record
from core.project.release_1 import RELEASE_1
from core.reading import Source
from core.sample import Sample
from core.version import VERSION
from ui.settings.report import report_settings
from ui.state.projects import changed_settings


@dataclass(frozen=True)
class Packed:
    """`body` names its `tables` by digest. Work that is not `listed` lives only while in use.

    `piece` is the same whichever pages were looked at, so that a second tab adds nothing to a list.
    """

    piece: str
    name: str
    summary: str
    listed: bool
    body: bytes = field(repr=False)
    tables: Mapping[str, bytes] = field(repr=False)

    @property
    def has_its_tables(self) -> bool:
        return all(
            each["table"] in self.tables for each in json.loads(self.body)["projects"].values()
        )

    def key(self, owner: str) -> str:
        return hashlib.sha256(owner.encode() + self.body).hexdigest()


@dataclass(frozen=True)
class Work:
    """The fields are those of a Workspace. `summary` tells it from its namesakes in a list."""

    project: Project
    summary: str = ""
    draft: Project | None = None
    draft_revises: bool = False
    uncensored: Project | None = None
    saved_by: str = VERSION

    def packed(self, *, own: bool) -> Packed:
        """An example that was only looked at is not the user's `own`, and is not listed."""
        parts = {"project": self.project, "draft": self.draft, "uncensored": self.uncensored}
        projects = {name: each for name, each in parts.items() if each}
        body = {
            "projects": {name: _without_table(each) for name, each in projects.items()},
            "draft_revises": self.draft_revises and self.draft is not None,
        }
        tables = {each.source.checksum: each.source.content for each in projects.values()}
        name = report_settings(self.project).title or data_name(self.project)
        if self.draft:
            name = f"{name}, with {self.draft.source.name} not in use yet"
        changed = changed_settings(self.project)
        chosen = [
            (each.source.name, each.source.checksum, each.options.model_dump())
            for each in projects.values()
        ]
        piece = hashlib.sha256(json.dumps([chosen, changed], sort_keys=True).encode()).hexdigest()
        listed = own or self.draft is not None or changed != _preset(self.project)
        return Packed(piece, _text(name), self.summary, listed, json.dumps(body).encode(), tables)

    @classmethod
    def unpacked(cls, packed: Packed) -> Work:
        body = json.loads(packed.body)
        parts = {name: _with_table(each, packed.tables) for name, each in body["projects"].items()}
        return cls(
            parts["project"],
            packed.summary,
            draft=parts.get("draft"),
            draft_revises=body["draft_revises"],
            uncensored=parts.get("uncensored"),
            saved_by=body["projects"]["project"]["file"]["saved_by"],
        )


def data_name(project: Project) -> str:
    example = EXAMPLES.get(project.example or "")
    return f"Example: {example.title}" if example else project.source.name


def size_of(sample: Sample) -> str:
    return f"{counted(sample.units, 'unit')}, {counted(sample.failures, 'failure')}"


def _preset(project: Project) -> dict[str, dict[str, Any]]:
    example = EXAMPLES.get(project.example or "")
    return changed_settings(replace(project, settings=example.settings)) if example else {}


def _text(words: str) -> str:
    """SQLite refuses half of a surrogate pair, which a project file can hold."""
    return words.encode(errors="replace").decode()


def _without_table(project: Project) -> dict[str, Any]:
    record = project.record
    bare = replace(project, source=Source(project.source.name, b""))
    return {
        "file": json.loads(project_bytes(bare, record or Record())),
        "table": project.source.checksum,
        # Not every page has made its choices yet, so the rules for the rest are kept too.
        "rules": None if record is None else "release 1" if record.rules is RELEASE_1 else "today",
    }


def _with_table(stored: dict[str, Any], tables: Mapping[str, bytes]) -> Project:
    project = read_project(json.dumps(stored["file"]).encode())
    record = project.record if stored["rules"] else None
    if record and stored["rules"] == "release 1":
        record = replace(record, rules=RELEASE_1)
    source = Source(project.source.name, tables[stored["table"]])
    return replace(project, source=source, record=record)
