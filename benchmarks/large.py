"""Large tables from file to answer: python -m benchmarks.large

The command's time includes starting Python. A page's time is its analysis and first chart.
"""

import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.timing import command_cost
from core.errors import AnalysisError
from core.project import Project
from core.reading import Source, read
from ui.results.dataset import Dataset
from ui.state.projects import analyses

SIZES = (100_000, 1_000_000)
PAGES = ("data", "fit", "intervals", "groups", "failure_rate", "independence")


def write_field_data(path: Path, size: int) -> None:
    rng = np.random.default_rng(0)
    lives = {"seal": 30_000 * rng.weibull(1.6, size), "bearing": 24_000 * rng.weibull(3.5, size)}
    ends = pd.DataFrame(lives | {"": rng.uniform(0, 25_000, size)})
    columns = {"time": (ends.min(axis=1) + 1).round(4), "cause": ends.idxmin(axis=1)}
    pd.DataFrame(columns | {"group": rng.choice(["North", "South"], size)}).to_csv(
        path, index=False
    )


def time_pages(path: Path) -> None:
    project = Project(Source.from_path(path))
    dataset = Dataset(read(project.source))
    for name in PAGES:
        began, outcome = time.perf_counter(), ""
        try:
            analyses()[name].section(project, dataset).charts[0].draw().to_json()
        except AnalysisError:
            outcome = "  (does not apply)"
        print(f"  {name + ' page':34}{time.perf_counter() - began:6.1f} s{outcome}", flush=True)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        paths = {size: Path(folder, f"{size}.csv") for size in SIZES}
        with ProcessPoolExecutor(1) as pool:  # a command inherits the peak memory of its parent
            list(pool.map(write_field_data, paths.values(), paths))
        for size, path in paths.items():
            print(f"{size:,} rows")
            for options in ("weibull", "gamma", "weibull --causes separate"):
                seconds, megabytes = command_cost("fit", path, "--model", *options.split())
                print(f"  {'fit ' + options:34}{seconds:6.1f} s{megabytes:7.0f} MB", flush=True)
        for size, path in paths.items():
            print(f"{size:,} rows")
            time_pages(path)


if __name__ == "__main__":
    main()
