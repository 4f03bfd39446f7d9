"""The fit among its rivals, and the tests of whether it fits at all."""

from __future__ import annotations

import pandas as pd

from core.goodness.distances import DISTANCES
from core.goodness.examination import GoodnessOfFit
from core.models import Fit
from core.models.comparison import Ranking
from core.quantities import values_of
from ui.results.dataset import Dataset
from ui.results.section import Chart, Explanation, Section, Table
from ui.topics.fit.charts.papers import paper_grid
from ui.topics.fit.findings.curves import nonparametric_of

TEST_OF_FIT = Explanation(
    "The test of fit asks whether the failure rate would be better bent up or down at some ages, "
    "and whether a cause's share drifts. Its p-value comes from simulating this experiment under "
    "the fitted model and fitting it again. A pass says nothing of ages beyond the data.",
    r"h(t)\, \exp\left(\gamma_1 F(t) + \gamma_2 F(t)^2 + \gamma_3 F(t)^3\right), \qquad "
    r"\text{test of } \gamma = 0",
)


def add_ranking(
    section: Section, dataset: Dataset, ranking: Ranking, fit: Fit | None, b_life: str
) -> None:
    fits = {each.model.label: each for each in ranking.fits.values()}
    if fit is not None:
        fits[fit.model.label] = fit
    if not fits:
        return
    frame = pd.DataFrame(
        {
            "Model": label + " (shown)" * (each is fit),
            "AICc": each.aicc,
            "BIC": each.bic,
            "Log-likelihood": each.loglik,
            "Parameters": len(each.theta),
            f"{b_life} life": values_of(each, [b_life])[b_life],
        }
        for label, each in fits.items()
    ).sort_values("AICc", kind="stable")
    frame.insert(1, "AICc above best", frame["AICc"] - frame["AICc"].min())
    remarks = ["Lower AICc is better.", *filter(None, map(_remark, fits.values()))]
    caption = " ".join(dict.fromkeys([*remarks, *ranking.refusals.values()]))
    decimals = dict.fromkeys(["AICc above best", "AICc", "BIC", "Log-likelihood"], 2)
    section.tables.append(Table("Models compared", frame, caption, decimals=decimals))
    ranked = [[*fits.values()][row] for row in frame.index]
    section.charts.append(
        Chart(
            "All models",
            lambda: paper_grid(dataset, ranked, nonparametric_of(dataset)),
            "Each model on its own paper, the best by AICc first. Look for points that bend away "
            "from the line, above all at the ages that you care about.",
        )
    )


def _remark(fit: Fit) -> str:
    if pd.isna(fit.aicc):
        return "Where AICc is blank, there are too few units for it."
    if fit.on_edge:
        return f"{fit.model.label}: on a boundary, or flat."
    if len(fit.model.distributions[0].subpopulations(*fit.theta)) > 1:
        return "AICc flatters a mixture, which can follow a chance cluster of failures."
    if not fit.model.regular:
        return "AICc flatters a threshold, so Automatic takes one only on strong evidence."
    return (
        "Automatic takes a richer model only if the simple ones do not fit."
        if fit.model.richer
        else ""
    )


def tests_table(found: GoodnessOfFit) -> Table:
    rows = [("Recommended", float("nan"), found.p_value, found.replicates)]
    rows += [
        (DISTANCES[name], each.statistic, each.p_value, each.replicates)
        for name, each in found.distances.items()
    ]
    frame = pd.DataFrame(rows, columns=["Test", "Statistic", "p-value", "Replicates"])
    caption = ["The recommended test decides: the smallest of three would add false alarms."]
    return Table("Tests of fit", frame, " ".join([*caption, *distance_notes(found)]))


def distance_notes(found: GoodnessOfFit) -> list[str]:
    lacking: dict[str, list[str]] = {}
    for name, each in found.distances.items():
        if each.obstacle:
            lacking.setdefault(each.obstacle, []).append(DISTANCES[name])
    return [f"No p-value for {' or '.join(names)}. {why}" for why, names in lacking.items()]
