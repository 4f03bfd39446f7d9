"""The papers' coverage studies, and the figures that they publish."""

from pathlib import Path
from typing import Any

import pandas as pd

from ..designs.schemes import SCHEMES

PUBLISHED = Path(__file__).resolve().parents[2] / "data" / "published"
RETTIGANTI_SIZES = ((200, 80), (100, 40), (50, 20), (30, 15), (30, 10))


def _rettiganti(title: str, *sizes: tuple[int, int]) -> dict[str, Any]:
    return {
        "title": title,
        "model": "weibull",
        "parameters": {"shape": 2.0, "scale[1]": 3.0, "scale[2]": 5.0},
        "quantities": ["shape", "scale[1]", "scale[2]"],
        "methods": ["recommended", "wald", "percentile", "bootstrap-t"],
        "designs": [
            {"design": "progressive-type-2", "units": n, "failures": m, "scheme": scheme}
            for n, m in sizes
            for scheme in SCHEMES
        ],
    }


PRESETS: dict[str, dict[str, Any]] = {
    **{
        f"rettiganti-4.{table}": _rettiganti(
            f"Rettiganti, tables 4.{table} and 4.{table + 5}: n = {n}, m = {m}", (n, m)
        )
        for table, (n, m) in enumerate(RETTIGANTI_SIZES, start=1)
    },
    "rettiganti": _rettiganti("Rettiganti, tables 4.1 to 4.10: all 20 designs", *RETTIGANTI_SIZES),
    "fauzy": {
        "title": "Fauzy et al.: the carriers, with 19 and with 12 failures",
        "model": "exponential-2p",
        "parameters": {"threshold": 162.0, "scale": 836.158},
        "quantities": ["survival(700)", "survival(1250)"],
        "methods": ["recommended", "chi-square", "resampled-failures"],
        "designs": [{"design": "type-2", "units": 19, "failures": r} for r in (19, 12)],
        "samples": 2000,
    },
}


def beside_published(title: str, frame: pd.DataFrame) -> pd.DataFrame:
    """Put each published figure after our own, in the rows that have one."""
    file = PUBLISHED / f"rettiganti_{title.lower()}.csv"
    if not file.exists():
        return frame
    published = pd.read_csv(file)
    keys = [name for name in ("Design", "Quantity", "Method") if name in published]
    merged = frame.merge(published, how="left", on=keys, suffixes=("", ", published"))
    order = [each for name in frame for each in (name, f"{name}, published") if each in merged]
    return merged[[name for name in order if name in frame or merged[name].notna().any()]]
