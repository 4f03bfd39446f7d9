"""Whether Weibull causes share one shape.

If they do, a failure's cause says nothing of its time. So shuffling the causes among the failures
gives the distribution of any statistic, whatever the censoring.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints, quietly
from ..batch import Rows, batch_of, condensed, joined
from ..defaults import CALIBRATED, Choices
from ..errors import AnalysisError
from ..models.comparison import likelihood_ratio
from ..models.existence import NoEstimate
from ..models.fitting import fit_named
from ..sample import Sample
from ..significance import ChiSquareTest
from ..streams import DEFAULT_REPLICATES, DEFAULT_SEED, require_resampling, stream
from .resampled import CalibratedTest, first_among, overruled, places

MOST_CELLS = 100  # of failure time
MOST_SHUFFLED = 10**9  # failures: the limit of NumPy's hypergeometric draws
SHAPES_TRIED = np.array([0.02, 150])  # the range, in multiples of the common one
GRIDS, GRID_POINTS = 4, 100


@dataclass(frozen=True)
class ShapeTests:
    """`ratio` needs an estimate for every cause, and `shuffled` under a billion failures.

    The `verdict` is the shuffled test, unless a project was saved with the other.
    """

    verdict: ChiSquareTest | CalibratedTest
    ratio: ChiSquareTest | None
    shuffled: CalibratedTest | None
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()


def common_shape_test(
    sample: Sample,
    *,
    seed: int = DEFAULT_SEED,
    replicates: int = DEFAULT_REPLICATES,
    choices: Choices | None = None,
) -> ShapeTests:
    """Weibull causes with one shape, against a shape for each."""
    common = fit_named(sample, "weibull", causes="common-shape")
    if len(common.model.causes) < 2:
        raise AnalysisError("Shapes can be compared only when two or more causes have failures.")
    require_resampling(replicates, seed)
    shuffled, rng = None, stream(seed, "shapes")
    if sample.failures < MOST_SHUFFLED:
        shuffled = _shuffled_test(sample, common.parameters["shape"], replicates, rng)
    try:
        separate = fit_named(sample, "weibull", causes="separate")
    except NoEstimate:
        if shuffled is None:
            raise
        return ShapeTests(shuffled, None, shuffled)
    ratio = likelihood_ratio(common, separate)
    if shuffled is None:
        return ShapeTests(ratio, ratio, None)
    rule = (choices or Choices()).choose("verdict", "shapes", lambda rules: rules.verdict)
    if rule.value == CALIBRATED:
        return ShapeTests(shuffled, ratio, shuffled)
    warnings = tuple(f"The causes' shapes: {text}" for text in overruled(ratio, shuffled))
    return ShapeTests(ratio, ratio, shuffled, warnings, rule.notes)


@quietly
def _shuffled_test(
    sample: Sample, shape: float, replicates: int, rng: np.random.Generator
) -> CalibratedTest:
    """The statistic is the likelihood ratio, with a failure in an interval put at its middle.

    Given the shape a, a cause with d failures adds d (ln a + a × their mean log time − ln T(a)) to
    the log-likelihood, where T(a) is the time on test with every age raised to the power a.
    """
    time = np.where(sample.failed, (sample.lower + sample.upper) / 2, sample.lower)
    known, unit = sample.cause > 0, time.max()
    log_times, table = _cells(np.log(time[known] / unit), sample.cause[known], sample.count[known])
    points = Sample.from_times(time, sample.failed, entry=sample.entry, count=sample.count)
    exact, _, running, entered = condensed(batch_of(points)).blocks
    rows = joined(exact, running, entered.weighted(np.full(1, -1.0)))
    rows = Rows(rows.time / unit, rows.count)

    failures = table.sum(axis=0)
    sums = np.vstack([log_times @ table, _shuffled_sums(log_times, table, replicates, rng)])
    loglik = failures @ np.array([_peaks(means, rows, shape) for means in (sums / failures).T])
    # A mid-p: few failures have few arrangements, and whole ties would keep the rate far below 5%.
    return first_among(places(2 * (loglik - loglik.min())[:, None]), tie=0.5)


def _peaks(means: Floats, rows: Rows, common_shape: float) -> Floats:
    """For each mean log time, the most that any shape gives one failure.

    The best shape rises with the mean, so the grid closes in on those of the two extremes.
    """
    ends, extremes = common_shape * SHAPES_TRIED, np.array([[means.min()], [means.max()]])
    for _ in range(GRIDS):
        shapes = np.geomspace(ends[0], ends[1], GRID_POINTS)
        rest = np.log(shapes / rows.total(rows.time ** shapes[:, None]))
        rest[~np.isfinite(rest)] = -np.inf
        best = np.argmax(extremes * shapes + rest, axis=1)
        ends = shapes[np.clip(best + np.array([-1, 1]), 0, GRID_POINTS - 1)]
    return np.asarray((means[:, None] * shapes + rest).max(axis=1))


def _cells(log_times: Floats, cause: Ints, count: Ints) -> tuple[Floats, Ints]:
    """The mean log time in each cell, and the failures by cell and cause."""
    distinct, cell = np.unique(log_times, return_inverse=True)
    if len(distinct) > MOST_CELLS:
        cell = cell * MOST_CELLS // len(distinct)
    masks, column = np.unique(cause, return_inverse=True)
    table = np.zeros((cell.max() + 1, len(masks)), dtype=np.int64)
    np.add.at(table, (cell, column), count)
    return np.bincount(cell, count * log_times) / table.sum(axis=1), table


def _shuffled_sums(
    log_times: Floats, table: Ints, replicates: int, rng: np.random.Generator
) -> Floats:
    """Each cause's total log time, in tables drawn with the same margins."""
    left = np.tile(table.sum(axis=0), (replicates, 1))
    sums = np.zeros(left.shape)
    for log_time, failures in zip(log_times, table.sum(axis=1), strict=True):
        to_place, others = np.full(replicates, failures), left.sum(axis=1)
        for cause in range(left.shape[1]):
            others = others - left[:, cause]
            drawn = rng.hypergeometric(left[:, cause], others, to_place)
            left[:, cause] -= drawn
            to_place -= drawn
            sums[:, cause] += drawn * log_time
    return sums
