"""How strongly two causes go together: odds ratios of 2 × 2 tables, with their limits."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from ..arrays import Floats, Ints, quietly
from ..roots import last_inside


@dataclass(frozen=True)
class OddsRatios:
    """NaN where the tables say nothing. An estimate or a limit may be 0 or infinite."""

    estimate: Floats
    lower: Floats
    upper: Floats


@quietly
def common_odds_ratio(cells: Ints, level: float) -> OddsRatios:
    """Mantel and Haenszel's estimate over the periods of (..., period, cell).

    The limits are Robins, Breslow and Greenland's. Those do not exist for an estimate of 0 or
    infinity, which gets the one finite root of Sato's quadratic.
    """
    z = ndtri((1 + level) / 2)
    neither, first, second, both = np.moveaxis(cells.astype(float), -1, 0)
    units = neither + first + second + both
    r, s = both * neither / units, first * second / units
    p, q = (both + neither) / units, (first + second) / units
    above, below = r.sum(axis=-1), s.sum(axis=-1)
    variance = (
        (p * r).sum(axis=-1) / above**2
        + (p * s + q * r).sum(axis=-1) / (above * below)
        + (q * s).sum(axis=-1) / below**2
    ) / 2
    estimate, factor = above / below, np.exp(z * np.sqrt(variance))
    sato = z**2 * ((q + 1 / units) * r + (p + 1 / units) * s).sum(axis=-1)
    usual = (above > 0) & (below > 0)
    return OddsRatios(
        estimate,
        lower=np.where(usual, estimate / factor, above**2 / sato),
        upper=np.where(usual, estimate * factor, sato / below**2),
    )


@quietly
def period_odds_ratios(cells: Ints, level: float) -> OddsRatios:
    """Each table's own odds ratio, with Cornfield's limits.

    Nothing is added to the counts: halves would show rare, independent causes as strongly tied.
    """
    z = ndtri((1 + level) / 2)
    signs = np.array([1, -1, -1, 1])

    def odds(counts: Floats) -> Floats:
        return counts[..., 0] * counts[..., 3] / (counts[..., 1] * counts[..., 2])

    def limit(direction: Ints) -> Floats:
        """Move units one way, keeping the margins, until the data differ significantly."""
        far = cells[..., direction < 0].min(axis=-1).astype(float)

        def room(shift: Floats) -> Floats:
            precision = (1 / (cells + shift[..., None] * direction)).sum(axis=-1)
            return z**2 - (shift - 0.5) ** 2 * precision

        shift = last_inside(room, np.minimum(far, 0.5), far)
        return odds(cells.astype(float) + shift[..., None] * direction)

    return OddsRatios(odds(cells.astype(float)), limit(-signs), limit(signs))
