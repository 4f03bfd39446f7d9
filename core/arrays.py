"""Type names and conventions shared by the numerical code."""

from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]
P = ParamSpec("P")
T = TypeVar("T")

# Receives the fraction done. It may raise to cancel the work.
Progress = Callable[[float], None]


def no_progress(done: float) -> None:
    """The progress callback of callers who do not watch."""


def evenly_spread(count: int, start: float = 0.0) -> Floats:
    """Stands in for uniform draws: steps of the golden ratio round (0, 1), which never bunch."""
    return (start + np.arange(1, count + 1) * (1 + np.sqrt(5)) / 2) % 1


def even_parts(units: int, parts: int) -> Ints:
    return np.diff(np.arange(parts + 1) * units // parts)


def quietly(function: Callable[P, T]) -> Callable[P, T]:
    """Run without floating-point warnings: in log-space work, infinities and NaN are results."""

    @wraps(function)
    def quiet(*args: P.args, **kwargs: P.kwargs) -> T:
        with np.errstate(all="ignore"):
            return function(*args, **kwargs)

    return quiet
