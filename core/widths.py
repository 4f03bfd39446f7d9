"""How long a period is: as the data were recorded, as the user says, or as suits a chart."""

from __future__ import annotations

import math

import numpy as np

from .arrays import Floats
from .errors import AnalysisError
from .limits import MAX_PERIODS
from .sample import Sample

FEW_FAILURES = 8  # with fewer, a common divisor of the times may be chance
NEGLIGIBLE_STEPS = 1000  # in a period this long, one step more or less does not show
READABLE_PERIODS = 100
FAILURES_A_PERIOD = 5


def automatic_width(sample: Sample, rule: str) -> float | None:
    """None where the recorded periods will do. By the rule "auto", many sparse ones will not."""
    if rule not in ("auto", "recorded"):
        raise AnalysisError(
            f"The period width cannot be '{rule}'. Give a number, auto or recorded."
        )
    try:
        width = recorded_width(sample)
    except AnalysisError:
        return suggested_width(sample)
    if width is None:
        return None
    periods = sample.last_time / width
    sparse = rule == "auto" and periods > max(READABLE_PERIODS, sample.failures / FAILURES_A_PERIOD)
    return suggested_width(sample) if periods > MAX_PERIODS or sparse else None


def recorded_width(sample: Sample) -> float | None:
    """The period in which the data were recorded, or None for inspections at uneven times."""
    if sample.has_intervals:
        rows = sample.failed & ~sample.exact
        lengths = (sample.upper - sample.lower)[rows]
        width = float(f"{lengths.min():.12g}")
        even = np.allclose(lengths, width, rtol=1e-6, atol=0)
        return width if even and _is_whole(sample.upper[rows] / width, 1e-6) else None
    step = _step(sample)
    if step is None:
        raise AnalysisError(
            "The times are continuous, so they have no periods of their own. "
            f"Choose a period width, such as {suggested_width(sample):g}."
        )
    return step


def suggested_width(sample: Sample) -> float:
    """A round width that gives 6 to 40 periods or so, more for more failures."""
    periods = np.clip(1.5 * math.sqrt(sample.failures), 8, 40)
    rough = max(sample.last_time / periods, 1e-300)
    step = recorded_width(sample) if sample.has_intervals else _step(sample)
    decade = 10.0 ** math.floor(math.log10(rough))
    width = min((m * decade for m in (1, 2, 5, 10)), key=lambda w: abs(math.log(w / rough)))
    if step and (sample.has_intervals or width < NEGLIGIBLE_STEPS * step):
        width = step * max(round(width / step), 1)
    return float(f"{width:.12g}")


def _step(sample: Sample) -> float | None:
    """The grid on which exact failure times lie: cycles, tens of hours, half days."""
    times = np.unique(sample.upper[sample.failed])
    tied = 2 * len(times) <= sample.failures
    if sample.failures >= FEW_FAILURES and len(times) > 1 and times[-1] < 1e12:
        for scale in (1, 10, 100, 1000) if tied else (1,):
            if times[0] * scale >= 0.5 and _is_whole(times * scale, 1e-6):
                return float(np.gcd.reduce(np.round(times * scale).astype(np.int64)) / scale)
    return 1.0 if sample.whole_times else None


def _is_whole(values: Floats, slack: float) -> bool:
    return bool(np.all(np.abs(values - np.round(values)) <= slack))


def check_width(sample: Sample, width: float) -> None:
    if not (math.isfinite(width) and width > 0):
        raise AnalysisError(f"The period width cannot be {width:g}. Choose a positive number.")
    step = None if sample.has_intervals else _step(sample)
    if step is None or width >= NEGLIGIBLE_STEPS * step or (width == 1 and sample.whole_times):
        return
    if width < step / 2 or not _is_whole(np.array(width / step), 1e-6):
        raise AnalysisError(
            f"Failures are recorded in steps of {step:g}, so periods of {width:g} would hold "
            f"unequal numbers of steps and fake a pattern. Choose a multiple of {step:g}."
        )
