"""The fit among its rivals, and the tests of whether it fits at all."""

from __future__ import annotations

from functools import cache

import pandas as pd
import plotly.graph_objects as go

from core.goodness.distances import DISTANCES
from core.goodness.examination import GoodnessOfFit
from core.models import Fit
from core.models.comparison import Ranking
from core.quantities import values_of
from ui.results.dataset import Dataset
from ui.results.section import Chart, Explanation, Section, Table
from ui.topics.fit.charts.papers import paper_grid
from ui.topics.fit.findings.curves import nonparametric_of
from ui.topics.fit.settings import Settings

TEST_OF_FIT = Explanation(
    "The test of fit asks whether the failure rate would be better bent up or down at some ages, "
    "and whether a cause's share drifts. Its p-value comes from simulating this experiment under "
    "the fitted model and fitting it again. A pass says nothing of ages beyond the data.",
    r"h(t)\, \exp\left(\gamma_1 F(t) + \gamma_2 F(t)^2 + \gamma_3 F(t)^3\right), \qquad "
    r"\text{test of } \gamma = 0",
)


def add_ranking(section: Section, dataset: Dataset, settings: Settings, fit: Fit | None) -> None:
    def draw() -> go.Figure:
        fits = _ranked(settings.ranking(dataset.sample), fit)
        return paper_grid(dataset, fits, nonparametric_of(dataset))

    section.tables.append(
        cache(lambda: _table(settings.ranking(dataset.sample), fit, settings.first_b_life))
    )
    section.charts.append(
        Chart(
            "All models",
            draw,
            "Each model on its own paper, the best by AICc first. Look for points that bend away "
            "from the line, above all at the ages that you care about.",
        )
    )


def _ranked(ranking: Ranking, shown: Fit | None) -> list[Fit]:
    fits = {each.model.label: each for each in [*ranking.fits.values(), shown] if each}
    return sorted(fits.values(), key=lambda each: (pd.isna(each.aicc), each.aicc))


def _table(ranking: Ranking, shown: Fit | None, b_life: str) -> Table:
    fits = _ranked(ranking, shown)
    frame = pd.DataFrame(
        {
            "Model": each.model.label + " (shown)" * (each is shown),
            "AICc": each.aicc,
            "BIC": each.bic,
            "Log-likelihood": each.loglik,
            "Parameters": len(each.theta),
            f"{b_life} life": values_of(each, [b_life])[b_life],
        }
        for each in fits
    )
    frame.insert(1, "AICc above best", frame["AICc"] - frame["AICc"].min())
    remarks = ["Lower AICc is better.", *filter(None, map(_remark, fits))]
    caption = " ".join(dict.fromkeys([*remarks, *ranking.refusals.values()]))
    decimals = dict.fromkeys(["AICc above best", "AICc", "BIC", "Log-likelihood"], 2)
    return Table("Models compared", frame, caption, decimals=decimals)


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
