"""What every kind of simulation study provides to the runner."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from pydantic import Field

from ..errors import Schema
from ..limits import MAX_STUDY_SAMPLES

if TYPE_CHECKING:
    import pandas as pd

# Plain NumPy arrays only, so that a part can come back from another machine.
Part = dict[str, np.ndarray[Any, Any]]


@dataclass(frozen=True)
class StudyResult:
    """Tables by title, and what a reader must know to read them."""

    tables: dict[str, pd.DataFrame]
    notes: tuple[str, ...] = ()


class Study(Schema):
    """The contents of a study file. The work is cut into chunks that depend on nothing else."""

    kind: str
    title: str = ""
    samples: int = Field(default=1000, ge=10, le=MAX_STUDY_SAMPLES)
    seed: int = Field(default=1, ge=0)

    @abstractmethod
    def chunk_count(self) -> int:
        """How many chunks there are. Each should take about a second, so Cancel is quick."""

    @abstractmethod
    def run_chunk(self, index: int, rng: np.random.Generator) -> Part: ...

    @abstractmethod
    def summarise(self, parts: Sequence[Part]) -> StudyResult:
        """Combine the parts, which come in chunk order."""
