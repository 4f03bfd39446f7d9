"""The B-lives that every fit gives, and the sentence's numbers as marks for the charts."""

from __future__ import annotations

from collections.abc import Sequence

from core.intervals import Intervals
from core.intervals.cautions import beyond_the_data
from core.models import Fit
from core.models.base import Model
from core.phrases import percent
from core.quantities import quantity
from core.quantities.kinds import BLife, Reliability
from ui.charts.marks import Mark
from ui.results import wording
from ui.results.dataset import Dataset
from ui.results.section import Table

STANDARD_LIVES = ("B1", "B5", "B10", "B50")


def standard_table(dataset: Dataset, fit: Fit, found: Intervals) -> Table:
    frame = wording.estimates_frame(dataset, fit.model, found, list(STANDARD_LIVES))
    modelled = [name for name in STANDARD_LIVES if not wording.is_model_free(found, name)]
    if beyond := beyond_the_data(fit, {name: found[name].estimate for name in modelled}):
        frame["Remark"] = ["Beyond the data" * (name in beyond) for name in STANDARD_LIVES]
    return Table("Standard B-lives", frame, "B1 is the age by which 1% fail, and so on.")


def spoken_marks(
    dataset: Dataset, model: Model, found: Intervals, spoken: Sequence[str]
) -> list[Mark]:
    """The first B-life, and the first reliability of new units."""
    asked = [quantity(model, name) for name in spoken]
    marks = []
    for life in [each for each in asked if isinstance(each, BLife)][:1]:
        value = found[life.name]
        at = dataset.time(value.estimate, wording.digits_of(value))
        marks.append(Mark(value.estimate, 1 - life.at, f"{life.name}: {at}"))
    for each in [each for each in asked if isinstance(each, Reliability) and not each.age][:1]:
        share = found[each.name].estimate
        marks.append(Mark(each.at, share, f"{percent(share)} survive"))
    return marks
