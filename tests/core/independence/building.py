"""Samples and tables for the tests of independence."""

import numpy as np

from core.examples import example_project
from core.independence import cause_tables
from core.reading import read
from core.sample import Sample


def example_tables(name):
    project = example_project(name)
    return cause_tables(read(project.source, project.options).sample)


def sample_of(cells):
    """A sample whose period k has row k of `cells`: each period watches units of its own."""
    cells = np.atleast_2d(cells)
    period, mask = np.indices(cells.shape).reshape(2, -1)
    causes = [f"c{j}" for j in range(cells.shape[1].bit_length() - 1)]
    return Sample.from_times(
        period + 1,
        mask > 0,
        entry=period,
        count=cells.ravel(),
        cause=mask,
        causes=causes,
        ties_recorded=True,
    )


def tables_of(cells):
    return cause_tables(sample_of(cells))


def random_cells(rng, causes, periods, units, chance):
    """Independent causes, unit by unit."""
    masks = (rng.random((periods, units, causes)) < chance) @ (1 << np.arange(causes))
    return np.array([np.bincount(row, minlength=2**causes) for row in masks])
