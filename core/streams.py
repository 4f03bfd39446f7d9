"""Random numbers from a seed."""

from zlib import crc32

import numpy as np


def stream(seed: int, purpose: str, *position: int) -> np.random.Generator:
    """One for each purpose, so that no result depends on what else was computed."""
    return np.random.default_rng([seed, crc32(purpose.encode()), *position])
