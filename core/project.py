"""A saved analysis: the table, how it was read, and every setting, as one JSON file."""

from __future__ import annotations

import base64
import binascii
import hashlib
import json
from dataclasses import dataclass, field
from typing import Any

from .errors import AnalysisError, Schema, validated
from .limits import MAX_PROJECT_BYTES, require_at_most
from .reading import ReadOptions, Source
from .version import VERSION

FORMAT = "hazardlab-project"
FORMAT_VERSION = 1
DAMAGED = "The project file is damaged: {}. Open an earlier copy, or load the data again."


@dataclass(frozen=True)
class Project:
    """`settings` holds plain JSON values by section. `example` names the example shown, if any."""

    source: Source
    options: ReadOptions = field(default_factory=ReadOptions)
    settings: dict[str, dict[str, Any]] = field(default_factory=dict)
    example: str | None = None


class _StoredTable(Schema):
    name: str
    sha256: str
    base64: str


class _StoredProject(Schema):
    format: str
    version: int
    saved_by: str
    example: str | None
    reading: ReadOptions
    settings: dict[str, dict[str, Any]]
    table: _StoredTable


def project_bytes(project: Project) -> bytes:
    """The table is kept byte for byte, so rows left out and ignored columns are not lost."""
    source = project.source
    table = _StoredTable(
        name=source.name, sha256=source.checksum, base64=base64.b64encode(source.content).decode()
    )
    stored = _StoredProject(
        format=FORMAT,
        version=FORMAT_VERSION,
        saved_by=VERSION,
        example=project.example,
        reading=project.options,
        settings=project.settings,
        table=table,
    )
    return json.dumps(stored.model_dump(), indent=1).encode()


def read_project(content: bytes) -> Project:
    require_at_most(len(content), MAX_PROJECT_BYTES, "bytes", "No project file is that large.")
    try:
        values = json.loads(content)
    except (ValueError, RecursionError):
        raise AnalysisError(
            "This is not a project file, or it was cut short. Choose a .json file saved from the "
            "Report page. Tables go in on the Data page."
        ) from None
    if not isinstance(values, dict) or values.get("format") != FORMAT:
        raise AnalysisError(
            "This is not a Hazardlab project. Choose one saved from the Report page."
        )
    version = values.get("version")
    if type(version) is not int or version < 1:
        raise AnalysisError(DAMAGED.format("it has no valid version"))
    if version > FORMAT_VERSION:
        raise AnalysisError(
            f"The project was saved by a newer Hazardlab (format {version}; this one reads up to "
            f"{FORMAT_VERSION}). Update Hazardlab to open it."
        )
    stored = validated(_StoredProject, values, "The project file is damaged and")
    try:
        table = base64.b64decode(stored.table.base64, validate=True)
    except (binascii.Error, ValueError):
        raise AnalysisError(DAMAGED.format("its table cannot be decoded")) from None
    if hashlib.sha256(table).hexdigest() != stored.table.sha256:
        raise AnalysisError(DAMAGED.format("its table does not match its checksum"))
    return Project(
        Source(stored.table.name, table), stored.reading, stored.settings, stored.example
    )
