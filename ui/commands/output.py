"""What a verb prints: a readable table, or one JSON object."""

import json
import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from core.reading import Reading
from ui.results.formatting import cell
from ui.results.section import Section

NULLS = "A missing value (null in JSON) does not apply, was not asked for, or is unbounded."


@dataclass(frozen=True)
class Output:
    values: dict[str, Any]  # for JSON, where NaN and infinities become null
    blocks: Sequence[str | pd.DataFrame]  # for reading
    notes: Sequence[str] = field(default_factory=list)  # for both
    warnings: Sequence[str] = field(default_factory=list)  # in JSON, also the first of the notes
    reading: Reading | None = None  # of the table, if the verb read one

    def as_json(self) -> str:
        said = {"warnings": list(self.warnings), "notes": [*self.warnings, *self.notes]}
        read = self.reading
        roles = {"columns": {**read.columns, **read.stress_roles}} if read else {}
        return json.dumps(_finite(self.values | roles | said), indent=1)

    def as_text(self) -> str:
        parts = [
            block if isinstance(block, str) else block.map(cell).to_string(index=False)
            for block in self.blocks
        ]
        if self.reading:
            parts.append(f"Columns: {self.reading.roles_line}.")
        for lead, texts in (("Warning", self.warnings), ("Note", self.notes)):
            if texts:
                parts.append("\n".join(f"{lead}: {text}" for text in texts))
        return "\n\n".join(parts)


def blocks_of(section: Section) -> list[str | pd.DataFrame]:
    blocks: list[str | pd.DataFrame] = ["\n".join(section.findings)]
    for table in section.made_tables():
        blocks += [f"{table.title}. {table.caption}".strip(), table.frame]
    return blocks


def _finite(value: Any) -> Any:
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: _finite(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(each) for each in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
