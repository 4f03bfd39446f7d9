"""B-lives that assume no distribution."""

from __future__ import annotations

from collections.abc import Sequence

import pandas as pd

from core.confidence import Confidence
from core.nonparametric import Curve
from core.nonparametric.lives import ObservedLife
from core.phrases import number
from ui.results.dataset import Dataset
from ui.results.section import Table
from ui.results.wording import limit_names


def observed_lives(
    found: Curve, percents: Sequence[str], confidence: Confidence
) -> dict[str, ObservedLife]:
    level, side = confidence.level, confidence.side
    return {each: found.b_life(float(each), level=level, side=side) for each in percents}


def life_remark(life: ObservedLife) -> str:
    """What the numbers alone would not tell."""
    remarks = []
    if not life.reached:
        remarks.append("not reached")
    elif life.since < life.estimate:
        remarks.append(f"reached between {number(life.since)} and {number(life.estimate)}")
    if life.lower == 0:
        remarks.append("the data set no lower limit above 0")
    if life.upper == float("inf"):
        remarks.append("no upper limit")
    return "; ".join(remarks)


def lives_table(
    dataset: Dataset, found: Curve, percents: Sequence[str], confidence: Confidence
) -> Table:
    unit = f" ({dataset.unit})" if dataset.unit else ""
    frame = pd.DataFrame(
        {"Quantity": f"B{percent} life{unit}", "Estimate": life.estimate}
        | {column: getattr(life, side) for side, column in limit_names(confidence).items()}
        | {"Remark": life_remark(life).capitalize()}
        for percent, life in observed_lives(found, percents, confidence).items()
    )
    caption = (
        f"Read from the {found.method} curve, with {found.bounds.name} limits. They hold whatever "
        "the distribution, and so are wider than a model's."
    )
    return Table("B-lives without a model", frame, caption)
