"""The Intervals page on each example, and all of Rettiganti: python -m benchmarks.intervals"""

import tempfile
from functools import partial
from pathlib import Path

from benchmarks.timing import best_seconds, command_cost
from core.examples import EXAMPLES, example_project
from core.project import Project
from ui.results.dataset import Dataset
from ui.topics.intervals.findings import ANALYSIS


def all_methods(project: Project) -> None:
    ANALYSIS.section(project, Dataset.of(project))


def main() -> None:
    print("Reading, ranking, and all methods with 1,999 replicates:")
    for name in EXAMPLES:
        print(
            f"  {name:24}{best_seconds(partial(all_methods, example_project(name)), 2):6.2f} s",
            flush=True,
        )
    with tempfile.TemporaryDirectory() as folder:
        (spec := Path(folder, "study.toml")).write_text('kind = "coverage"\npreset = "rettiganti"')
        seconds, megabytes = command_cost("study", spec, "--workers", 2)
    print(f"20 designs × 1,000 samples × 999 replicates on 2 workers: {seconds:.0f} s")
    print(f"Largest of its 3 processes: {megabytes:.0f} MB")


if __name__ == "__main__":
    main()
