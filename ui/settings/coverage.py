"""The size of a check of coverage, on whichever page it is made."""

from pydantic import Field

from core.errors import Schema
from core.limits import MAX_REPLICATES, MAX_STUDY_SAMPLES
from core.reading import ReadOptions
from core.streams import FEWEST_FOR_A_TEST


class CheckSettings(Schema):
    """`truth` names a model to simulate from in place of the one in use. A `bounded` check gives
    each method as many of the `samples` as a budget of work allows."""

    truth: str = ""
    bounded: bool = True
    samples: int = Field(default=500, ge=50, le=MAX_STUDY_SAMPLES)
    replicates: int = Field(default=199, ge=FEWEST_FOR_A_TEST, le=MAX_REPLICATES)


class CheckedTable(Schema):
    """With its settings, all that a finished check rested on. A report must not start a long one
    of its own."""

    table: str = ""
    reading: ReadOptions = ReadOptions()
