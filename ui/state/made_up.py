"""A sample that was simulated or censored here, as a project that can be opened."""

from copy import deepcopy
from typing import Any

from core.designs.inference import possible_designs
from core.project import Project
from core.reading import ReadOptions, Source
from core.reading.codes import may_be_running
from core.sample import Sample
from core.writing import sample_table
from ui.results.formatting import typed
from ui.state.workspace import MADE_UP


def made_up_project(
    name: str, sample: Sample, unit: str, settings: dict[str, dict[str, Any]], design: str
) -> Project:
    """The `design` that it was made under is named, if the sample bears it out."""
    frame = sample_table(sample)
    table = frame.to_csv(index=False, float_format=typed, lineterminator="\n")
    settings = deepcopy(settings)
    if design in possible_designs(sample):
        settings["design"] = {"name": design}
    # We wrote the table, so nothing in it is open to question.
    options = ReadOptions(
        unit=unit,
        decimal="point",
        encoding="utf-8",
        columns={name: name for name in frame},
        status={
            cause: "failed"
            for cause in set(frame.get("cause", ()))
            if cause and may_be_running(cause)
        },
        last_row=len(frame) + 1,
    )
    return Project(Source(name, table.encode()), options, settings, example=MADE_UP)
