"""Processor time and peak memory of reading large tables: python -m benchmarks.reading

Each table is read in a fresh process. Memory includes the libraries; time does not.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from core.reading import Source, Unreadable, read

SIZES = (100_000, 1_000_000)
WORKBOOK_ROWS = 100_000


def tables(size: int) -> dict[str, bytes]:
    rng = np.random.default_rng(0)
    failed = rng.random(size) < 0.4
    status = np.where(failed, "failed", "censored")
    units = pd.DataFrame(
        {
            "time": (1 + 20_000 * rng.weibull(1.5, size)).round(4),
            "status": status,
            "cause": np.where(failed, rng.choice(["seal", "bearing", "shaft"], size), ""),
            "group": rng.choice(["North", "South"], size),
        }
    )
    days = pd.date_range("2015-01-01", periods=4000).strftime("%d/%m/%Y").to_numpy()
    start = rng.integers(0, 2000, size)
    dates = {"start": days[start], "end": days[start + rng.integers(1, 2000, size)]}
    clean = units.to_csv(index=False)
    texts = {
        "time, status, cause, group": clean,
        "semicolons, decimal commas": clean.replace(",", ";").replace(".", ","),
        "one uneven row": clean.rsplit(",", 1)[0],
        "dates": pd.DataFrame(dates | {"status": status}).to_csv(index=False),
        "past the row limit": "time\n" + "5\n" * 20_000_000,
    }
    return {name: text.encode() for name, text in texts.items()}


def measure(path: str) -> None:
    source = Source.from_path(path)
    began = time.process_time()
    try:
        outcome = f"{read(source).sample.units:,} units"
    except Unreadable:
        outcome = "refused"
    print(f"{time.process_time() - began:6.2f} s {_peak_memory():>8}  {outcome}")


def _peak_memory() -> str:
    """From Linux, where getrusage would count the parent's memory too."""
    status = Path("/proc/self/status")
    if not status.exists():
        return ""
    return f"{int(status.read_text().split('VmHWM:')[1].split()[0]) / 1024:.0f} MB"


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "table.xlsx"

        def report(name: str) -> None:
            print(f"{name:<28}{path.stat().st_size / 2**20:5.1f} MB", end="", flush=True)
            subprocess.run([sys.executable, "-m", "benchmarks.reading", path], check=True)

        for size in SIZES:
            for name, content in tables(size).items():
                path.write_bytes(content)
                report(name)
        path.write_bytes(next(iter(tables(WORKBOOK_ROWS).values())))
        pd.read_csv(path).to_excel(path, index=False)
        report("workbook")


if __name__ == "__main__":
    measure(sys.argv[1]) if sys.argv[1:] else main()
