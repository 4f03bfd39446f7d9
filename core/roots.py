"""Where many functions cross zero, each between two points of its own."""

from collections.abc import Callable

import numpy as np

from .arrays import Floats, Ints, quietly

STEEPEST = 1e12  # infinite heights would leave nothing to interpolate


@quietly
def last_inside(height: Callable[[Floats], Floats], near: Floats, far: Floats | float) -> Floats:
    """How far each point can move from `near` towards `far` before its height turns negative.

    `height` takes all the points at once, and each height depends on its own point alone.
    """
    from scipy.optimize.elementwise import find_root

    near, far = np.broadcast_arrays(near, far)
    points = np.array(near, dtype=float)

    def own_heights(moved: Floats, positions: Ints) -> Floats:
        points.flat[positions] = moved
        heights = np.nan_to_num(height(points).flat[positions], nan=-STEEPEST)
        return np.clip(heights, -STEEPEST, STEEPEST)

    never = height(far) >= 0
    crosses = np.flatnonzero(~never & (height(near) > 0))
    if len(crosses):
        ends = np.sort([near.flat[crosses], far.flat[crosses]], axis=0)
        found = find_root(own_heights, tuple(ends), args=(crosses,), tolerances={"xrtol": 1e-12})
        points.flat[crosses] = np.where(found.f_bracket[0] >= 0, *found.bracket)
        exact = found.f_x == 0
        points.flat[crosses[exact]] = found.x[exact]
    return np.where(never, far, points)
