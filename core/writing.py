"""A Sample as a table that reads back to the same Sample."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .labels import MASKED
from .sample import Sample


def sample_table(sample: Sample, others: Mapping[str, ArrayLike] | None = None) -> pd.DataFrame:
    """In the plainest layout that holds it, with equal rows counted together.

    `others` are further columns, with an entry for each row.
    """
    if sample.has_intervals:
        frame = pd.DataFrame(
            {"lower": sample.lower, "upper": np.where(sample.failed, sample.upper, np.nan)}
        )
    else:
        frame = pd.DataFrame(
            {"time": sample.lower, "status": np.where(sample.failed, "failed", "censored")}
        )
    if sample.causes:
        names = {
            mask: sample.cause_name(mask) or MASKED for mask in np.unique(sample.cause).tolist()
        }
        frame["cause"] = pd.Series(sample.cause).map(names).where(sample.failed, "")
    if sample.has_entry:
        frame["entry"] = sample.entry
    if sample.groups:
        frame["group"] = np.array(sample.groups)[sample.group]
    for name, values in (others or {}).items():
        frame[f"{name} (stress)" if name in {*frame, "count"} else name] = values
    keys = list(frame)
    frame["count"] = sample.count
    frame = frame.groupby(keys, dropna=False, as_index=False).sum()
    return pd.concat([frame, _unseen(sample, frame)], ignore_index=True)


def _unseen(sample: Sample, frame: pd.DataFrame) -> pd.DataFrame:
    """Rows with a count of 0 name the causes, and a tie, that could have been seen but were not."""
    names = [cause for cause in sample.causes if not sample.failures_from(cause)]
    if (
        sample.ties_recorded
        and len(sample.causes) > 1
        and not np.any(sample.cause & (sample.cause - 1))
    ):
        names.append(sample.cause_name(0b11))
    if not names or not sample.failures:
        return frame.iloc[:0]
    like = frame[frame["cause"] != ""].iloc[[0] * len(names)]
    return like.assign(cause=names, count=0)
