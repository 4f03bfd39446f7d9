"""How soon slow work notices Cancel: the longest stretch of each analysis without a checkpoint."""

import time
from concurrent.futures import CancelledError
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from core.examples import example_project
from core.project import Project
from core.reading import Source
from core.watching import Watcher, watched
from ui.results.dataset import Dataset
from ui.state.projects import analyses

ROWS = 100_000
ENOUGH_SECONDS = 6
SLOW: list[tuple[str, str, dict[str, Any]]] = [
    ("fit", "pumps", {"model": "weibull-mixture", "method": "bca"}),
    ("intervals", "pumps", {"replicates": 100_000}),
    ("failure_rate", "catheters", {"simulate": True, "samples": 2000, "replicates": 19_999}),
    ("independence", "catheters", {"resamples": 100_000, "structure": True}),
]


def large_table() -> Project:
    rng = np.random.default_rng(1)
    life, age = 1000 * rng.weibull(1.5, ROWS), rng.uniform(1, 2000, ROWS)
    rows = zip(np.minimum(life, age), life < age, rng.choice(["a", "b"], ROWS), strict=True)
    text = "".join(f"{t:.6g},{'F' if failed else 'S'},{group}\n" for t, failed, group in rows)
    return Project(Source("large.csv", f"time,status,group\n{text}".encode()))


def measure(name: str, project: Project, dataset: Dataset, data: str) -> None:
    marks = [time.thread_time()]

    def check() -> None:
        marks.append(time.thread_time())
        if marks[-1] - marks[0] > ENOUGH_SECONDS:
            raise CancelledError

    with watched(Watcher(check)), suppress(CancelledError):
        analyses()[name].section(project, dataset).charts[0].draw()
    marks.append(time.thread_time())
    print(f"{name}, {data}: {np.diff(marks).max():.2f} s of {marks[-1] - marks[0]:.1f} s")


def main() -> None:
    for name, example, settings in SLOW:
        project = replace(example_project(example), settings={name: settings})
        measure(name, project, Dataset.of(project), example)
    project = large_table()
    dataset = Dataset.of(project)
    for name in ("fit", "intervals", "groups", "failure_rate"):
        measure(name, project, dataset, f"{ROWS:,} rows")


if __name__ == "__main__":
    main()
