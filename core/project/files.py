"""A project as one JSON file."""

from __future__ import annotations

import base64
import binascii
import hashlib
import json
import math
from dataclasses import replace
from typing import Any, Literal

from ..defaults import Resolved
from ..errors import AnalysisError, Schema, validated
from ..limits import MAX_PROJECT_BYTES, require_at_most
from ..reading import ReadOptions, Source
from ..version import VERSION
from .project import Project
from .record import Record
from .release_1 import RELEASE_1, with_old_verdicts

FORMAT = "hazardlab-project"
FORMAT_VERSION = 2
DAMAGED = "The project file is damaged: {}. Open an earlier copy, or load the data again."


class _StoredTable(Schema):
    name: str
    sha256: str
    base64: str


class _Version1(Schema):
    format: str
    version: int
    saved_by: str
    example: str | None
    reading: ReadOptions
    settings: dict[str, dict[str, Any]]
    table: _StoredTable


class _Version2(_Version1):
    """JSON has no NaN or infinity, so those results are null, "inf" and "-inf"."""

    doubts: tuple[str, ...]
    read_as: ReadOptions | None
    resolved: Resolved
    results: dict[str, dict[str, float | Literal["inf", "-inf"] | None]]


def project_bytes(project: Project, record: Record) -> bytes:
    """The table is kept byte for byte, so rows left out and ignored columns are not lost."""
    source = project.source
    table = _StoredTable(
        name=source.name, sha256=source.checksum, base64=base64.b64encode(source.content).decode()
    )
    results: dict[str, Any] = {
        name: {key: _storable(value) for key, value in values.items()}
        for name, values in record.results.items()
    }
    stored = _Version2(
        format=FORMAT,
        version=FORMAT_VERSION,
        saved_by=VERSION,
        example=project.example,
        reading=project.options,
        settings=project.settings,
        table=table,
        doubts=project.doubts,
        read_as=record.read_as,
        resolved=record.resolved,
        results=results,
    )
    return json.dumps(stored.model_dump(), indent=1).encode()


def _storable(value: float) -> float | str | None:
    return None if math.isnan(value) else str(value) if math.isinf(value) else float(value)


def read_project(content: bytes) -> Project:
    require_at_most(len(content), MAX_PROJECT_BYTES, "bytes", "No project file is that large.")
    try:
        values = json.loads(content)
    except (ValueError, RecursionError):
        raise AnalysisError(
            "This is not a project file, or it was cut short. Choose a .json file that Hazardlab "
            "saved. Tables go in on the Data page."
        ) from None
    if not isinstance(values, dict) or values.get("format") != FORMAT:
        raise AnalysisError("This is not a Hazardlab project. Choose a file that it saved.")
    version = values.get("version")
    if type(version) is not int or version < 1:
        raise AnalysisError(DAMAGED.format("it has no valid version"))
    if version > FORMAT_VERSION:
        raise AnalysisError(
            f"The project was saved by a newer Hazardlab (format {version}; this one reads up to "
            f"{FORMAT_VERSION}). Update Hazardlab to open it."
        )
    stored = validated(
        _Version1 if version == 1 else _Version2, values, "The project file is damaged and"
    )
    try:
        table = base64.b64decode(stored.table.base64, validate=True)
    except (binascii.Error, ValueError):
        raise AnalysisError(DAMAGED.format("its table cannot be decoded")) from None
    if hashlib.sha256(table).hexdigest() != stored.table.sha256:
        raise AnalysisError(DAMAGED.format("its table does not match its checksum"))
    source = Source(stored.table.name, table)
    project = Project(source, stored.reading, stored.settings, stored.example)
    if not isinstance(stored, _Version2):
        return replace(project, record=Record(settings=stored.settings, rules=RELEASE_1))
    results = {
        name: {key: math.nan if value is None else float(value) for key, value in values.items()}
        for name, values in stored.results.items()
    }
    record = with_old_verdicts(Record(stored.resolved, stored.read_as, results, stored.settings))
    return replace(project, record=record, doubts=stored.doubts)
