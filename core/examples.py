"""The credited data sets that ship with Hazardlab."""

from __future__ import annotations

import tomllib
from copy import deepcopy
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from .errors import AnalysisError
from .project import Project
from .reading import ReadOptions, Source, read
from .sample import Sample

FOLDER = Path(__file__).resolve().parent.parent / "data"


@dataclass(frozen=True)
class Example:
    title: str
    good_for: str
    credit: str
    unit: str = ""
    settings: dict[str, dict[str, Any]] = field(default_factory=dict)


EXAMPLES = {
    name: Example(**entry)
    for name, entry in tomllib.loads((FOLDER / "examples.toml").read_text("utf-8")).items()
}


def example_project(name: str) -> Project:
    if name not in EXAMPLES:
        raise AnalysisError(f"There is no example '{name}'. Choose from {', '.join(EXAMPLES)}.")
    example, path = EXAMPLES[name], FOLDER / f"{name}.csv"
    return Project(
        Source(path.name, path.read_bytes()),
        ReadOptions(unit=example.unit),
        deepcopy(example.settings),
        example=name,
    )


def example_sample(name: str) -> Sample:
    project = example_project(name)
    return read(project.source, project.options).sample
