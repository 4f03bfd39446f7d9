"""What a rank regression shows beyond its estimates: the points, and how straight they lie."""

import numpy as np
import pandas as pd

from core.models.rank_regression import ESTIMATORS, LIKELIHOOD, RankFit
from core.nonparametric import Curve
from core.nonparametric.steps import Steps
from core.phrases import listed, number
from core.quantities import values_of
from ui.results import wording
from ui.results.dataset import Dataset
from ui.results.section import Explanation, Section, Table

RANKS = Explanation(
    "Rank regression draws a line through the probability plot by least squares: of time on height "
    "(x on y), or of height on time (y on x). A suspension raises the ranks of later failures "
    "(Johnson), and Benard's formula turns a rank into a plotting position. It serves to repeat "
    "other reports. Maximum likelihood uses more of the data, above all of the survivors.",
    r"r_i = r_{i-1} + \frac{n + 1 - r_{i-1}}{1 + \text{units left}}, \qquad "
    r"F_i = \frac{r_i - 0.3}{n + 0.4}",
)


def ranks_sentence(fit: RankFit) -> str:
    correlations = [
        number(line.correlation) + (f" for {line.cause}" if line.cause else "")
        for line in fit.lines
    ]
    return f"{ESTIMATORS[fit.estimator]}: the correlation is {listed(correlations)}."


def positions_frame(fit: RankFit) -> pd.DataFrame:
    frames = [
        pd.DataFrame(
            ({"Cause": line.cause} if line.cause else {})
            | {"Time": line.time, "Adjusted rank": line.rank, "Plotting position": line.position}
        )
        for line in fit.lines
    ]
    return pd.concat(frames, ignore_index=True)


def ranked_points(fit: RankFit) -> Curve:
    """The one line's points as a curve. Its steps are wide, so each is drawn at its own height."""
    (line,) = fit.lines
    blank = np.full(len(line.time), np.nan)
    steps = Steps(np.zeros_like(blank), line.time, 1 - line.position, blank, 1.0, np.inf)
    return Curve("median rank", steps, {}, (), sample=fit.sample)


def add_ranks(section: Section, dataset: Dataset, fit: RankFit, names: list[str]) -> None:
    if fit.likelihood:
        frame = pd.DataFrame(
            {
                "Quantity": [wording.label(dataset, fit.model, name) for name in names],
                ESTIMATORS[fit.estimator]: values_of(fit, names).values(),
                ESTIMATORS[LIKELIHOOD]: values_of(fit.likelihood, names).values(),
            }
        )
        caption = "The test of fit, the models compared and the other pages use the likelihood."
        section.tables.append(Table("Beside maximum likelihood", frame, caption))
    section.tables.append(Table("Plotting positions", positions_frame(fit), folded=True))
