"""What to offer a user who has not yet said which columns are stresses, or of what kind."""

from contextlib import suppress

import numpy as np

from ..errors import AnalysisError
from ..sample import Sample
from .relationships import CATEGORY, LINEAR, POWER, relationship_named, usual_relationship

LOOKED_AT = 2000  # rows


def usual_stresses(sample: Sample) -> dict[str, str]:
    """The columns whose headers name a stress, each with the relationship that is usual for it.

    A temperature whose unit is unclear gets plain "arrhenius", which asks.
    """
    covariates, found = sample.covariates, {}
    rows = covariates.rows[:: len(covariates.rows) // LOOKED_AT + 1]
    for column, covariate in covariates.columns.items():
        with suppress(AnalysisError):
            measures = covariate.measures(rows)
            values = measures.values[np.isfinite(measures.values)]
            kind = usual_relationship(column, measures.unit)
            if kind and 2 * len(values) > len(rows) and np.ptp(values):
                found[column] = LINEAR.name if kind == POWER.name and values.min() <= 0 else kind
                found[column] = relationship_named(found[column], column, measures.unit).name
    return found


def first_relationship(sample: Sample, column: str) -> str:
    """What to start from when a user picks this column."""
    if usual := usual_stresses(sample).get(column):
        return usual
    with suppress(AnalysisError):
        measures = sample.covariates.columns[column].measures(sample.covariates.rows[:LOOKED_AT])
        if column != sample.covariates.group and np.isfinite(measures.values).mean() > 0.5:
            return LINEAR.name
    return CATEGORY.name


def categories_of(sample: Sample, column: str) -> list[str]:
    """The names to choose a use condition from, or none if the column cannot be read so."""
    covariates = sample.covariates
    with suppress(AnalysisError):
        return covariates.columns[covariates.called(column)].categories(covariates.rows)[1]
    return []
