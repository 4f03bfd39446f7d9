"""Time of all the tests of independence: `python -m benchmarks.independence`."""

from functools import partial

import numpy as np

from benchmarks.timing import best_seconds
from core.examples import example_project
from core.independence import assess_independence, cause_tables, compare_structures
from core.independence.presets import alike, geometric
from core.reading import read
from core.sample import Sample

EXAMPLES = (
    "catheters",
    "two_risks_35",
    "three_risks_400",
    "three_risks_censored",
    "four_risks_900",
    "four_risks_censored",
)


def counted(causes: int, periods: int, units: int, chance: float) -> Sample:
    """A life table of independent causes, with `units` at risk in every period."""
    struck = np.array([mask.bit_count() for mask in range(2**causes)])
    chances = chance**struck * (1 - chance) ** (causes - struck)
    cells = np.random.default_rng(1).multinomial(units, chances, periods)
    period, mask = np.indices(cells.shape).reshape(2, -1)
    return Sample.from_times(
        period + 1,
        mask > 0,
        entry=period,
        count=cells.ravel(),
        cause=mask,
        causes=[f"cause {j}" for j in range(causes)],
    )


def report(name: str, sample: Sample, *, structure: bool = False) -> None:
    tables = cause_tables(sample)
    resamples = assess_independence(tables).resamples
    tests = best_seconds(lambda: assess_independence(cause_tables(sample)))
    extra = f"{best_seconds(partial(compare_structures, tables)):10.3f}" if structure else ""
    print(f"{name:52}{resamples:10,}{tests:10.3f}{extra}", flush=True)


def main() -> None:
    print(f"{'Data':52}{'Resamples':>10}{'Tests, s':>10}{'Models, s':>10}")
    for name in EXAMPLES:
        project = example_project(name)
        report(name, read(project.source, project.options).sample, structure=True)
    for units in (10**3, 10**6, 10**10):
        report(f"3 causes, 24 periods, {units:.0e} units in each", counted(3, 24, units, 0.05))
    for causes, periods in ((2, 24), (2, 240), (2, 2000), (6, 24), (6, 2000), (12, 24)):
        sample = counted(causes, periods, 1000, 0.05)
        name = f"{causes} causes, {periods} periods, 1e+03 units in each"
        report(name, sample, structure=periods == 24 and causes <= 6)
    rows = alike(geometric(0.01), 3, 1_000_000, periods=60).simulate(np.random.default_rng(1))
    report("3 causes, 60 periods, a million rows", rows, structure=True)


if __name__ == "__main__":
    main()
