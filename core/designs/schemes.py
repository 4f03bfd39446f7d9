"""Lists of withdrawals: the shorthand `0*9, 20`, and Rettiganti's schemes C1 to C4."""

import re

import numpy as np

from ..arrays import Floats, Ints
from ..errors import AnalysisError
from ..limits import MAX_SIMULATED_FAILURES, require_at_most

SCHEMES = {
    "C1": "some after every failure",
    "C2": "half after the first failure, half after the last",
    "C3": "all after the first failure",
    "C4": "all after the last failure (Type II)",
}
SHOWN_RUNS = 14


def preset_removals(scheme: str, units: int, failures: int) -> Ints:
    """Where the withdrawals do not divide evenly, the earlier failures take the extra ones."""
    spare, removals = units - failures, np.zeros(failures, dtype=np.int64)
    if scheme == "C1":
        return spare // failures + (np.arange(failures) < spare % failures)
    removals[-1] = {"C2": spare // 2, "C3": 0, "C4": spare}[scheme]
    removals[0] += spare - removals[-1]
    return removals


def expand(text: str) -> Floats:
    """The numbers in a list such as `0*9, 20`, where `0*9` is nine zeros."""
    values, repeats = [], []
    for item in re.findall(r"[^,;\s()]+", re.sub(r"\s*[*×x]\s*", "*", text)):
        match = re.fullmatch(r"(\d{1,12}\.?\d*|\.\d+)(?:\*(\d{1,9}))?", item)
        if not match:
            raise AnalysisError(
                f"'{item}' is not a number of 0 or more. Write a list such as 2, 2, 0, 5, or "
                "0*9, 20 for nine zeros and then 20."
            )
        values.append(float(match[1]))
        repeats.append(int(match[2] or 1))
    require_at_most(sum(repeats), MAX_SIMULATED_FAILURES, "entries", "Write a shorter list.")
    return np.repeat(values, np.array(repeats, dtype=int))


def shorthand(values: Floats | Ints) -> str:
    starts = np.flatnonzero(np.r_[True, np.diff(values) != 0])
    lengths = np.diff(starts, append=len(values))
    runs = [
        (f"{value:.0f}" if value % 1 == 0 else f"{value:.3g}") + (f"*{n}" if n > 1 else "")
        for value, n in zip(values[starts[:SHOWN_RUNS]], lengths, strict=False)
    ]
    return ", ".join(runs) + (" …" if len(starts) > SHOWN_RUNS else "")
