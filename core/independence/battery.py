"""Every test of independence on one set of tables, with how far each can be trusted there."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..arrays import Ints
from ..errors import AnalysisError
from ..limits import MAX_REPLICATES, MAX_RESAMPLED_CELLS, MAX_RESAMPLED_PAIRS, require_at_most
from ..significance import ALPHA
from ..streams import DEFAULT_SEED
from .chi_square import HALVES, Correction, chi_square_tests
from .draws import shuffled
from .exact import LISTED_CELLS, ExactTests, exact_tests
from .odds import common_odds_ratio
from .outcomes import TEST_LABELS, Independence, Outcome, Pair
from .resampled import ResampledTest, resampled_test
from .tables import CauseTables, expected_cells, margins, non_trivial

USUAL_RESAMPLES, FEWEST_RESAMPLES = 1999, 199
QUICK_CELLS = 10_000_000  # resampled in a second or two
MOST_AUDITS, FEWEST_AUDITS = 1000, 100


def assess_independence(
    tables: CauseTables,
    *,
    correction: Correction = HALVES,
    resamples: int | None = None,
    seed: int = DEFAULT_SEED,
) -> Independence:
    """Run every test. `resamples` defaults to 1,999, or fewer for very many periods and causes."""
    resamples = _checked_resamples(tables, resamples)
    if seed < 0:
        raise AnalysisError("The seed cannot be negative. Choose a whole number of 0 or more.")
    for_verdict, for_exact, for_audit = _streams(seed)
    resampled = resampled_test(tables, resamples, for_verdict)
    tests = {"recommended": Outcome(resampled.smallest, resampled.p_value)}
    exact, audits = None, 0
    if tables.cells is not None:
        published, exact = published_tests(
            tables.cells, tables.span, correction, resamples, for_exact
        )
        audits = int(np.clip(QUICK_CELLS // (4 * tables.cells.size), FEWEST_AUDITS, MOST_AUDITS))
        for name, rate in _false_alarms(tables.cells, correction, audits, for_audit).items():
            if published[name].df:
                published[name] = replace(published[name], false_alarms=rate)
        tests |= published
    tests = {name: tests[name] for name in TEST_LABELS if name in tests}
    return Independence(tables, tests, _pairs(tables, resampled), exact, resamples, audits, seed)


def recommended_p_value(tables: CauseTables) -> tuple[float, int]:
    """The verdict alone, as `assess_independence` gives it by default, and its resamples."""
    resamples = _checked_resamples(tables, None)
    return resampled_test(tables, resamples, _streams(DEFAULT_SEED)[0]).p_value, resamples


def _streams(seed: int) -> list[np.random.Generator]:
    return np.random.default_rng(seed).spawn(3)


def published_tests(
    cells: Ints,
    span: int,
    correction: Correction,
    resamples: int,
    rng: np.random.Generator,
    *,
    listed_cells: int = LISTED_CELLS,
) -> tuple[dict[str, Outcome], ExactTests]:
    tests = {
        name: Outcome(float(test.statistic), float(test.p_value), int(test.df), test.terms)
        for name, test in chi_square_tests(cells, correction).items()
    }
    exact = exact_tests(cells, resamples, rng, listed_cells=listed_cells)
    for name, count in (("exact-bonferroni", exact.tables), ("exact-bonferroni-periods", span)):
        tests[name] = Outcome(exact.smallest, exact.bonferroni(count), terms=exact.p_value)
    return tests, exact


def _checked_resamples(tables: CauseTables, wanted: int | None) -> int:
    if tables.cells is None:
        cells = 4 * int(np.count_nonzero(non_trivial(tables.pair_cells)))
    else:
        cells = tables.cells.size
    if wanted is None:
        hundreds = QUICK_CELLS // max(cells, 1) // 100
        wanted = int(np.clip(100 * hundreds - 1, FEWEST_RESAMPLES, USUAL_RESAMPLES))
    if not FEWEST_RESAMPLES <= wanted <= MAX_REPLICATES:
        raise AnalysisError(f"Choose from {FEWEST_RESAMPLES} to {MAX_REPLICATES:,} resamples.")
    remedy = "Choose fewer resamples, causes or periods."
    require_at_most(wanted * cells, MAX_RESAMPLED_CELLS, "resampled cells", remedy)
    require_at_most(wanted * len(tables.pairs), MAX_RESAMPLED_PAIRS, "resampled pairs", remedy)
    return wanted


def _false_alarms(
    cells: Ints, correction: Correction, audits: int, rng: np.random.Generator
) -> dict[str, float]:
    chunks = [
        {name: test.p_value for name, test in chi_square_tests(chunk, correction).items()}
        for chunk in shuffled(*margins(cells), audits, rng)
    ]
    rates = {}
    for name in chunks[0]:
        p_values = np.concatenate([chunk[name] for chunk in chunks])
        computed = p_values[np.isfinite(p_values)]
        rates[name] = float(np.mean(computed <= ALPHA)) if 4 * len(computed) >= audits else np.nan
    return rates


def _pairs(tables: CauseTables, resampled: ResampledTest) -> tuple[Pair, ...]:
    odds = common_odds_ratio(tables.pair_cells, 1 - ALPHA / len(tables.pairs))
    observed = tables.pair_cells[..., 3].sum(axis=1)
    expected = expected_cells(tables.pair_cells)[..., 3].sum(axis=1)
    return tuple(
        Pair(
            (tables.causes[i], tables.causes[j]),
            int(observed[at]),
            float(expected[at]),
            float(odds.estimate[at]),
            float(odds.lower[at]),
            float(odds.upper[at]),
            float(resampled.pair_p_values[at]),
        )
        for at, (i, j) in enumerate(tables.pairs)
    )
