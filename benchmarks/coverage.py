"""Measured coverage of 95% limits: python -m benchmarks.coverage [TABLE ...]"""

import sys
from typing import Any

import pandas as pd

from core.studies.coverage import CoverageStudy
from core.studies.runner import run_study

WORKERS = 2
QUICK = ["recommended", "wald", "log-wald"]
EVERY = ["recommended", "wald", "log-wald", "profile", "percentile", "basic", "bootstrap-t", "bca"]
TRANSISTORS = {
    "design": "inspection",
    "units": 370,
    "times": ", ".join(str(50 * step) for step in range(1, 13)),
    "withdrawals": "2, 3*4, 2*4, 1*2",
}
SMALL = [{"design": "complete", "units": 10}, {"design": "type-1", "units": 20, "end": 8}]
OTHER_MODELS: dict[str, dict[str, float]] = {
    "weibull": {"shape": 2, "scale": 10},
    "lognormal": {"mu": 2.1, "sigma": 0.6},
    "loglogistic": {"shape": 3, "scale": 8},
    "gamma": {"shape": 3, "scale": 3},
    "exponential": {"scale": 10},
    "exponential-2p": {"threshold": 2, "scale": 8},
    "geometric": {"p": 0.1},
    "discrete-weibull-1": {"q": 0.99, "shape": 2},
}
TABLES: dict[str, list[dict[str, Any]]] = {
    "rettiganti": [{"preset": "rettiganti", "methods": ["recommended"], "samples": 10_000}],
    "published": [{"preset": "rettiganti"}],
    "carriers": [{"preset": "fauzy", "samples": 10_000}],
    "transistors": [
        {
            "model": "geometric",
            "parameters": {"p[1]": 0.00201162, "p[2]": 0.000991506},
            "quantities": ["p[1]", "p[2]", "survival(150)"],
            "designs": [TRANSISTORS],
            "methods": EVERY,
        }
    ],
    "field": [
        {
            "model": "weibull",
            "parameters": {"shape": 2, "scale": 100},
            "quantities": ["shape", "B10"],
            "designs": [{"design": "field", "units": 1700, "end": end} for end in (8, 11, 19)],
            "methods": [*EVERY, "pivotal"],
        }
    ],
    "small": [
        {"model": model, "parameters": values, "quantities": ["survival(4)"]}
        | {"designs": SMALL, "methods": QUICK}
        for model, values in OTHER_MODELS.items()
    ],
}


def measured(spec: dict[str, Any]) -> pd.DataFrame:
    usual = {} if "preset" in spec else {"samples": 2000, "replicates": 399}
    study = CoverageStudy.model_validate(usual | spec)
    tables = run_study(study, workers=WORKERS).tables
    return tables["Coverage"].merge(tables["Experiments"]).assign(Model=study.model)


def against_published(frame: pd.DataFrame) -> pd.DataFrame:
    """`Apart` counts the gaps of over three standard errors between two runs of 1,000 samples."""
    rows = frame.dropna(subset="Coverage %, published")
    ours, theirs = rows["Coverage %"], rows["Coverage %, published"]
    error = ((ours * (100 - ours) + theirs * (100 - theirs)) / 1000) ** 0.5
    rows = rows.assign(far=(ours - theirs).abs() > 3 * error)
    span = "{0[min]:.1f} to {0[max]:.1f}".format
    return rows.groupby(["Method", "Quantity"], sort=False).agg(
        Ours=("Coverage %", lambda each: span(each.agg(["min", "max"]))),
        Published=("Coverage %, published", lambda each: span(each.agg(["min", "max"]))),
        Apart=("far", "sum"),
    )


def main() -> None:
    for name in sys.argv[1:] or TABLES:
        frame = pd.concat(map(measured, TABLES[name]))
        frame["Failures"] = frame["Expected failures"].round(1)
        if name == "published":
            table = against_published(frame)
        else:
            columns = "Quantity" if frame["Method"].nunique() == 1 else "Method"
            keys = [key for key in ("Model", "Design", "Failures", "Quantity") if key != columns]
            table = frame.pivot_table("Coverage %", keys, columns, sort=False)
        print(f"\n{name}\n{table.to_string(float_format='%.1f')}", flush=True)


if __name__ == "__main__":
    main()
