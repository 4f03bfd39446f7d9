"""How the estimates vary together."""

from __future__ import annotations

from functools import partial

import numpy as np
import pandas as pd

from core.arrays import Floats
from core.errors import AnalysisError
from core.intervals.joint import Covariance, covariance, joint_region
from core.phrases import number
from core.quantities.names import complement_names
from ui.results import wording
from ui.results.analysis import Analysis
from ui.results.dataset import Dataset
from ui.results.section import Chart, Explanation, Section, Table
from ui.settings.modelling import modelled
from ui.topics.intervals import charts
from ui.topics.intervals.settings import JointSettings

METHOD = Explanation(
    "The covariance is the inverse of the observed information (Rettiganti, 2005; Gadhvi and "
    "Bhimani). The likelihood-ratio region holds the pairs whose profile log-likelihood is within "
    "half a chi-square quantile, on 2 degrees of freedom, of the maximum. The Wald ellipse is the "
    "same for a log-likelihood taken as quadratic. Both are large-sample regions, so with few "
    "failures they hold the truth less often than they state.",
    r"2\,[\ell(\hat\theta) - \max_{\lambda} \ell(a, b, \lambda)] \le \chi^2_{2,\,1-\alpha}",
)


def analyse(dataset: Dataset, settings: JointSettings) -> Section:
    fit = modelled(dataset, settings.fit, settings.design).fit
    spread, model = covariance(fit), fit.model
    if len(spread.names) == 1:
        raise AnalysisError(
            f"{model.label} has one parameter, whose variance is {number(spread.matrix.item())}. "
            "For a joint region, choose a model with more."
        )
    first, second = settings.pair(spread.names)
    correlation = float(spread.correlation[spread.names.index(first), spread.names.index(second)])
    of_q = " They are the same for q = 1 − p." * (len(complement_names(model)) == len(spread.names))
    section = Section(
        findings=[
            f"The estimates of {first} and {second} have a correlation of {correlation:.2f}."
        ],
        notes=[f"Model: {model.label}, by maximum likelihood, and taken as known."],
        tables=[
            Table(
                "Covariance",
                _square(spread, spread.matrix),
                f"Variances are on the diagonal.{of_q}",
            ),
            Table("Correlation", _square(spread, spread.correlation)),
        ],
        explanations=[METHOD],
        results={f"correlation of {first} and {second}": correlation},
    )
    try:
        region = joint_region(fit, first, second, level=settings.intervals.confidence.level)
    except AnalysisError as error:
        section.notes.append(str(error))
        return section
    titles = [wording.label(dataset, model, name) for name in region.names]
    caption = "Where the two outlines differ, go by the likelihood ratio."
    section.charts.append(Chart("Joint region", partial(charts.joint, region, *titles), caption))
    section.warnings += region.warnings
    outlines = {"Likelihood ratio": region.likelihood, "Wald": region.wald}
    frame = pd.DataFrame(np.vstack([*outlines.values()]), columns=titles)
    frame.insert(0, "Region", np.repeat([*outlines], len(region.wald)))
    section.tables.append(Table("Outlines of the regions", frame, folded=True))
    return section


def _square(spread: Covariance, matrix: Floats) -> pd.DataFrame:
    frame = pd.DataFrame(matrix, columns=spread.names)
    frame.insert(0, "Parameter", spread.names)
    return frame


ANALYSIS = Analysis(
    "joint",
    "Covariance and joint region",
    JointSettings,
    analyse,
    "mice_type2",
    ("intervals", "fit", "design"),
)
