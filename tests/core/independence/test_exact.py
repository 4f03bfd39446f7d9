import itertools
from collections import Counter

import numpy as np
import pytest
from scipy import stats

from core.independence.draws import shuffled
from core.independence.exact import _all_tables, _log_most_tables, exact_tests
from core.independence.tables import expected_cells, margins
from tests.core.independence.building import random_cells

SMALL = [(2, 1, 1, 0, 1, 0, 0, 1), (1, 0, 0, 2, 1, 0, 1, 1), (2, *[0] * 6, 1, 1, *[0] * 6, 1)]


def every_assignment(cells):
    """The chance of each table, by handing each cause to every possible set of units."""
    units, struck = margins(np.array(cells))
    tables = Counter()
    for victims in itertools.product(*(itertools.combinations(range(units), m) for m in struck)):
        masks = [sum(1 << j for j, hit in enumerate(victims) if u in hit) for u in range(units)]
        tables[tuple(np.bincount(masks, minlength=len(cells)))] += 1
    return {table: count / tables.total() for table, count in tables.items()}


def draws(cells, count, seed=0):
    chunks = shuffled(*margins(np.array([cells])), count, np.random.default_rng(seed))
    return np.concatenate(list(chunks))[:, 0]


def test_two_causes_give_fishers_test():
    rng = np.random.default_rng(1)
    cells = np.concatenate([rng.integers(1, top, (30, 4)) for top in (4, 30, 9000)])
    cells = np.vstack(
        [cells, [314, 2, 7, 11], [5, 0, 0, 5], [0, 3, 3, 0], [5000, 5100, 4950, 5000]]
    )
    found = exact_tests(cells, 199, rng, listed_cells=10**7)
    wanted = [stats.fisher_exact(row.reshape(2, 2)).pvalue for row in cells]
    assert found.p_value == pytest.approx(wanted, rel=1e-6, abs=1e-290)
    assert not found.simulated.any()


@pytest.mark.parametrize("cells", SMALL)
def test_more_causes_match_a_count_of_every_assignment(cells):
    chances = every_assignment(cells)
    wanted = sum(p for p in chances.values() if p <= chances[cells] * (1 + 1e-9))
    rng = np.random.default_rng(2)
    listed = exact_tests(np.array([cells]), 199, rng)
    drawn = exact_tests(np.array([cells]), 40_000, rng, listed_cells=1)
    assert listed.p_value == pytest.approx([wanted]) and not listed.simulated[0]
    assert drawn.p_value == pytest.approx([wanted], abs=0.01) and drawn.simulated[0]


@pytest.mark.parametrize("cells", SMALL)
def test_tables_are_drawn_with_their_exact_chances(cells):
    chances = every_assignment(cells)
    seen = Counter(map(tuple, draws(cells, 40_000)))
    assert set(seen) <= set(chances)
    wanted = [40_000 * p for p in chances.values()]
    assert stats.chisquare([seen[table] for table in chances], wanted).pvalue > 1e-3


@pytest.mark.parametrize(
    "cells",
    [
        (10**12 - 10**7, 4 * 10**6, 3 * 10**6, 0),
        (3 * 10**11, 2 * 10**11, 2 * 10**11, 10**11),
        (5, 3, 4 * 10**11, 6 * 10**11),
        (10**9, 10**9, 2, 1),
    ],
)
def test_counts_past_numpys_limit_keep_margins_mean_and_variance(cells):
    tables = draws(cells, 20_000)
    units, (a, b) = margins(np.array(cells))
    assert (tables >= 0).all() and (margins(tables)[1] == (a, b)).all()
    units, a, b = int(units), int(a), int(b)
    variance = a * b * (units - a) * (units - b) / (units**2 * (units - 1))
    excess = tables[:, 3] - expected_cells(np.array(cells))[3]
    assert abs(excess.mean()) < 4 * np.sqrt(variance / 20_000)
    assert excess.var() == pytest.approx(variance, rel=0.05)


def test_huge_tables_agree_with_chi_square():
    cells = np.array([[25 * 10**10 + 400_000, 25 * 10**10, 24 * 10**10, 24 * 10**10 + 900_000]])
    wanted = stats.chi2_contingency(cells.reshape(2, 2).astype(float), correction=False).pvalue
    found = exact_tests(cells, 20_000, np.random.default_rng(0))
    assert 0.05 < wanted < 0.5 and found.p_value == pytest.approx([wanted], abs=0.012)


def test_beyond_every_draw_the_p_value_is_a_true_bound():
    cells = np.array([[250, 2, 7, 20], [60, 3, 3, 9]])
    rng = np.random.default_rng(0)
    exact, bound = (exact_tests(cells, 199, rng, listed_cells=n).p_value for n in (10**6, 1))
    assert (exact <= bound).all() and (bound < 30 * exact).all()


@pytest.mark.parametrize(("causes", "chance"), [(2, 0.5), (3, 0.3), (3, 0.8), (4, 0.15), (6, 0.08)])
def test_the_bound_on_the_number_of_tables_holds(causes, chance):
    cells = random_cells(np.random.default_rng(causes), causes, 25, 14, chance)
    period, _ = _all_tables(*margins(cells))
    assert (np.log(np.bincount(period)) <= _log_most_tables(cells) + 1e-9).all()
