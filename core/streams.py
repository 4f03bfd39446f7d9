"""Random numbers from a seed, and how many replicates to draw with them."""

from zlib import crc32

import numpy as np

from .errors import AnalysisError
from .limits import MAX_REPLICATES, require_at_most

DEFAULT_SEED, DEFAULT_REPLICATES = 1, 1999
FEWEST_FOR_A_TEST = 19  # with fewer replicates, no p-value reaches the level


def stream(seed: int, purpose: str, *position: int) -> np.random.Generator:
    """One for each purpose, so that no result depends on what else was computed."""
    return np.random.default_rng([seed, crc32(purpose.encode()), *position])


def require_resampling(replicates: int | None, seed: int, fewest: int = FEWEST_FOR_A_TEST) -> None:
    """With no number of `replicates`, the caller chooses one."""
    require_at_most(replicates or 0, MAX_REPLICATES, "replicates", "Ask for fewer.")
    if seed < 0 or (replicates is not None and replicates < fewest):
        raise AnalysisError(f"Give {fewest} or more replicates, and a seed of 0 or more.")
