"""Reads clean CSV tables."""

import io
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..errors import AnalysisError
from ..sample import Sample
from .options import Reading, ReadOptions, Source


def read_sample(path: str | Path, **options: Any) -> Sample:
    return read(Source(Path(path).name, Path(path).read_bytes()), ReadOptions(**options)).sample


def read(source: Source, options: ReadOptions | None = None) -> Reading:
    options = options or ReadOptions()
    table = pd.read_csv(io.BytesIO(source.content))
    table = table.rename(columns={"hours": "time", "failure mode": "cause"})
    if "time" not in table and "lower" not in table:
        raise AnalysisError("Row 1 names no time column.")
    lower = table["time"] if "time" in table else table["lower"].fillna(0)
    upper = table["time"] if "time" in table else table["upper"].fillna(np.inf)
    if "status" in table:
        if not table["status"].isin(["failed", "censored", "running"]).all():
            raise AnalysisError("Write each status as failed or censored.")
        upper = upper.where(table["status"] == "failed", np.inf)
    known = {"time", "lower", "upper", "status", "cause", "count", "entry", "group", "pump"}
    gone = [name for name in table if name in ("censored", "removed")]
    tallies = [name for name in table if name not in known and name not in gone]
    labels = tallies or list(table.get("cause", pd.Series()).dropna().unique())
    causes = list(dict.fromkeys(part for label in labels for part in label.split("+")))
    masks = {label: sum(1 << causes.index(part) for part in label.split("+")) for label in labels}
    cause = table["cause"].map(masks).fillna(0) if "cause" in table else 0
    parts = [(lower, upper, table[name], masks[name]) for name in tallies]
    parts = parts or [(lower, upper, table.get("count", 1), cause)]
    parts += [(upper, np.inf, table[name], 0) for name in gone]
    group, groups = pd.factorize(table["group"]) if "group" in table else (0, [])
    rows = [np.broadcast_arrays(*part, table.get("entry", 0), group) for part in parts]
    low, high, count, mask, entry, group = (np.stack(c, 1).ravel() for c in zip(*rows, strict=True))
    sample = Sample(
        low, high, entry=entry, count=count, cause=mask, causes=causes, group=group,
        groups=list(groups), ties_recorded=any("+" in name for name in tallies),
    )  # fmt: skip
    if options.group is not None:
        sample = sample.only_group(options.group)
    notes = ("The groups are pooled.",) if len(sample.groups) > 1 else ()
    return Reading(sample, options.unit, notes)
