"""Tables drawn at random with the same margins, as independent causes would fill them."""

from collections.abc import Iterator

import numpy as np

from ..arrays import Ints, quietly
from ..watching import in_steps

CELLS_PER_CHUNK = 500_000
NUMPY_POPULATION_LIMIT = 10**9


def shuffled(at_risk: Ints, struck: Ints, count: int, rng: np.random.Generator) -> Iterator[Ints]:
    """`count` resamples in all, as chunks of (resample, period, cell).

    Each cause in turn picks its victims among the cells so far, so a table costs one
    hypergeometric draw per combination, however many units it holds.
    """
    periods, causes = struck.shape
    step = max(CELLS_PER_CHUNK // max(periods << causes, 1), 1)
    for done in in_steps("Resampling the tables", range(0, count, step)):
        cells = np.empty((2**causes, min(step, count - done), periods), dtype=np.int64)
        cells[0], cells[1] = at_risk - struck[:, 0], struck[:, 0]
        for cause in range(1, causes):
            half = 1 << cause
            rest, to_place = at_risk, struck[:, cause]
            for cell in range(half):
                rest = rest - cells[cell]
                hit = to_place if cell == half - 1 else _overlap(cells[cell], rest, to_place, rng)
                cells[cell + half] = hit
                cells[cell] -= hit
                to_place = to_place - hit
        yield np.moveaxis(cells, 0, -1)


def _overlap(inside: Ints, outside: Ints, picks: Ints, rng: np.random.Generator) -> Ints:
    """How many of `picks` units, chosen without replacement, come from `inside`."""
    huge = inside + outside >= NUMPY_POPULATION_LIMIT
    if not huge.any():
        return rng.hypergeometric(inside, outside, picks)
    inside, outside, picks = np.broadcast_arrays(inside, outside, picks)
    hit = np.empty(inside.shape, dtype=np.int64)
    hit[~huge] = rng.hypergeometric(inside[~huge], outside[~huge], picks[~huge])
    hit[huge] = _matched_binomial(inside[huge], outside[huge], picks[huge], rng)
    return hit


@quietly
def _matched_binomial(inside: Ints, outside: Ints, picks: Ints, rng: np.random.Generator) -> Ints:
    """Past NumPy's limit, the smallest cell is drawn as a binomial of its mean and variance."""
    units = inside + outside
    a, b = np.minimum(inside, outside), np.minimum(picks, units - picks)
    mean = a / units * b
    trials = np.maximum(np.round(mean / ((a + b - mean) / units)), 1)
    drawn = np.minimum(
        rng.binomial(np.nan_to_num(trials).astype(np.int64), np.nan_to_num(mean / trials)),
        np.minimum(a, b),
    )
    among_picks = np.where(b == picks, drawn, a - drawn)
    return np.where(a == inside, among_picks, picks - among_picks)
