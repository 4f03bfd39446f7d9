"""What a verb prints: a readable table, or one JSON object."""

import json
import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from ui.results.formatting import cell


@dataclass(frozen=True)
class Output:
    values: dict[str, Any]  # for JSON, where NaN and infinities become null
    blocks: Sequence[str | pd.DataFrame]  # for reading
    notes: Sequence[str] = field(default_factory=list)  # for both
    warnings: Sequence[str] = field(default_factory=list)  # in JSON, also the first of the notes

    def as_json(self) -> str:
        said = {"warnings": list(self.warnings), "notes": [*self.warnings, *self.notes]}
        return json.dumps(_finite(self.values | said), indent=1)

    def as_text(self) -> str:
        parts = [
            block if isinstance(block, str) else block.map(cell).to_string(index=False)
            for block in self.blocks
        ]
        for lead, texts in (("Warning", self.warnings), ("Note", self.notes)):
            if texts:
                parts.append("\n".join(f"{lead}: {text}" for text in texts))
        return "\n\n".join(parts)


def _finite(value: Any) -> Any:
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: _finite(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(each) for each in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
