"""Which causes go together: log-linear models of the tables, compared.

Every model gives each period its own rate of each cause. They differ in which pairs of causes
have an odds ratio, which all periods share.
"""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import chdtrc, xlogy

from ..arrays import Floats, Ints, quietly
from ..errors import AnalysisError
from ..limits import MAX_LOGLINEAR_TERMS, MAX_TIED_CAUSES, require_at_most
from ..watching import checkpoint
from .tables import CauseTables, bits_of, expected_cells, margins

FEWEST_AT_RISK = 5  # a rate fitted to fewer units exaggerates the odds ratios
FEWEST_EXPECTED = 5  # ties of a pair, for a chi-square reference
METHODS: tuple[dict[str, Any], ...] = (  # the quick one, then the sure one
    {"method": "newton", "maxiter": 25, "tol": 1e-6},
    {"method": "minimize", "min_method": "trust-exact", "maxiter": 200, "gtol": 1e-9},
)

Pairs = tuple[tuple[int, int], ...]


@dataclass(frozen=True)
class Structure:
    """One model. `lost` is the deviance that it gives up against the model of all pairs.

    `p_value` tests that loss, and is NaN where ties are too few for its chi-square reference.
    `bic` is relative to the best model's.
    """

    name: str
    linked: tuple[tuple[str, str], ...]
    lost: float
    df: int
    p_value: float
    bic: float


@dataclass(frozen=True)
class Structures:
    models: tuple[Structure, ...]  # the best first
    notes: tuple[str, ...]


def compare_structures(tables: CauseTables) -> Structures:
    """Models are compared with each other only: a sparse table's own deviance is not chi-square."""
    if tables.cells is None:
        raise AnalysisError(f"Structures are compared for up to {MAX_TIED_CAUSES} causes.")
    used = tables.informative & (tables.at_risk >= FEWEST_AT_RISK)
    if not used.any():
        raise AnalysisError(
            f"Structures cannot be compared: no period has two causes and {FEWEST_AT_RISK} units."
        )
    fitter = _Fitter(tables.cells[used])
    pair_expected = expected_cells(tables.pair_cells[:, used])
    # A pair that never meets in a period has no odds ratio to estimate.
    meets = (pair_expected > 0).prod(axis=-1).sum(axis=-1) > 0
    smallest = dict(zip(tables.pairs, pair_expected.sum(axis=1).min(axis=1), strict=True))
    every = tuple(pair for pair, met in zip(tables.pairs, meets, strict=True) if met)
    names: dict[Pairs, str] = {}
    for name, linked in _candidates(tables.causes, every):
        names.setdefault(linked, name)
    deviance = {linked: fitter.deviance(linked) for linked in names}
    price = np.log(tables.cells[used, 1:].sum())
    bic = {linked: deviance[linked] + price * len(linked) for linked in names}
    models = []
    for linked in sorted(names, key=bic.__getitem__):
        dropped = [pair for pair in every if pair not in linked]
        lost = max(deviance[linked] - deviance[every], 0.0)
        testable = bool(dropped) and all(smallest[pair] >= FEWEST_EXPECTED for pair in dropped)
        models.append(
            Structure(
                names[linked],
                tuple((tables.causes[i], tables.causes[j]) for i, j in linked),
                lost,
                df=len(dropped),
                p_value=float(chdtrc(len(dropped), lost)) if testable else np.nan,
                bic=float(bic[linked] - min(bic.values())),
            )
        )
    notes = [
        f"The models use the {used.sum():,} of {len(used):,} periods with failures in which two "
        f"causes struck and {FEWEST_AT_RISK} or more units were at risk."
    ]
    if any(model.df and np.isnan(model.p_value) for model in models):
        notes.append(
            f"A p-value is withheld where the model drops a pair with under {FEWEST_EXPECTED} "
            "expected ties, because the chi-square reference fails there."
        )
    return Structures(tuple(models), tuple(notes))


def _candidates(causes: tuple[str, ...], every: Pairs) -> Iterator[tuple[str, Pairs]]:
    yield "All causes independent", ()
    yield "All pairs linked" if len(causes) > 2 else "The two causes linked", every
    for cause, name in enumerate(causes):
        yield f"{name} independent of the rest", tuple(pair for pair in every if cause not in pair)
    for i, j in every:
        others = [name for cause, name in enumerate(causes) if cause not in (i, j)]
        given = others[0] if len(others) == 1 else "the rest"
        linked = tuple(pair for pair in every if pair != (i, j))
        yield f"{causes[i]} and {causes[j]} independent given {given}", linked
        yield f"Only {causes[i]} and {causes[j]} linked", ((i, j),)


class _Fitter:
    """Poisson regressions on the cells that the margins allow to be occupied."""

    def __init__(self, cells: Ints) -> None:
        at_risk, struck = margins(cells)
        free = np.column_stack([at_risk > 0, (struck > 0) & (struck < at_risk[:, None])])
        remedy = "Choose fewer causes or periods to compare structures."
        require_at_most(free.sum(), MAX_LOGLINEAR_TERMS, "rates to fit", remedy)
        expected = expected_cells(cells)
        period, cell = np.nonzero(expected)
        self.counts = cells[period, cell].astype(float)
        self.offset = np.log(expected[period, cell])
        self.bits = bits_of(cells)[cell]
        owner, term = np.nonzero(free)
        with_intercept = np.column_stack([np.ones(len(cell)), self.bits])
        self.rates = (period[:, None] == owner) * with_intercept[:, term]

    @quietly
    def deviance(self, linked: Pairs) -> float:
        from statsmodels.discrete.discrete_model import Poisson

        checkpoint()
        if not linked:
            return self._deviance(np.exp(self.offset))
        design = np.column_stack(
            [self.rates, *(self.bits[:, i] * self.bits[:, j] for i, j in linked)]
        )
        model = Poisson(self.counts, design, offset=self.offset, hasconst=True, check_rank=False)
        start = self._start(design)
        for method in METHODS:
            # A pair with no ties sends its odds ratio to 0, and statsmodels warns of it. The
            # fitted counts still settle, so convergence is judged by them.
            with warnings.catch_warnings(), suppress(np.linalg.LinAlgError, ValueError):
                warnings.simplefilter("ignore")
                found = model.fit(start, disp=False, skip_hessian=True, **method).params
                fitted = np.exp(design @ found + self.offset)
                unmatched = np.abs((self.counts - fitted) @ design)
                if np.all(unmatched <= 1e-3 * np.sqrt(1 + self.counts @ design)):
                    return self._deviance(fitted)
        raise AnalysisError(
            "The log-linear models do not settle on tables this lopsided. "
            "Read the pairs instead, or choose fewer causes."
        )

    def _start(self, design: Floats) -> Floats:
        """Least squares on the log counts, as Newton's method overshoots from independence."""
        weights = self.counts + np.minimum(np.exp(self.offset), 0.5)
        weighted = design.T * weights
        normal = weighted @ design
        normal[np.diag_indices_from(normal)] *= 1 + 1e-12
        return np.linalg.solve(normal, weighted @ (np.log(weights) - self.offset))

    def _deviance(self, fitted: Floats) -> float:
        ratio = np.where(self.counts > 0, self.counts / fitted, 1)
        return float(2 * (xlogy(self.counts, ratio) - (self.counts - fitted)).sum())
