"""Type names shared by the numerical code."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]

# Receives the fraction done. It may raise to cancel the work.
Progress = Callable[[float], None]


def no_progress(done: float) -> None:
    """The progress callback of callers who do not watch."""
