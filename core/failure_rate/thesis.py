"""The rejection rates printed by Alghamdi (2008), each from 1,000 samples."""

import csv
from collections.abc import Mapping
from functools import cache
from pathlib import Path

from .published import Smoothing

FOLDER = Path(__file__).resolve().parents[2] / "data" / "published"
SAMPLES = 1000
TABLES: dict[Smoothing, tuple[str, ...]] = {"grid": ("2.9", "2.10"), "free": ("2.16", "2.17")}


def printed_rates(
    model: str, parameters: Mapping[str, float], units: int, smoothing: Smoothing
) -> dict[str, float]:
    """The share of samples rejected, by test, if the thesis has this design."""
    design = (model, " ".join(f"{k}={v:g}" for k, v in sorted(parameters.items())), str(units))
    return {
        row["test"]: float(row["percent"]) / 100
        for table in TABLES.get(smoothing, ())
        for row in _rows(table)
        if (row["model"], row["parameters"], row["units"]) == design
    }


def printed_false_alarms(test: str) -> tuple[float, float]:
    """The lowest and highest of a test over the 24 designs of table 2.9."""
    rates = [float(row["percent"]) / 100 for row in _rows("2.9") if row["test"] == test]
    return min(rates), max(rates)


@cache
def _rows(table: str) -> list[dict[str, str]]:
    text = (FOLDER / f"alghamdi_{table.replace('.', '_')}.csv").read_text(encoding="utf-8")
    return list(csv.DictReader(text.splitlines()))
