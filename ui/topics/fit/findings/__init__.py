"""How long does it last?"""

from __future__ import annotations

from functools import cache

import pandas as pd

from core.distributions import Distribution
from core.goodness.examination import goodness_of_fit
from core.intervals import Intervals
from core.intervals.allowance import departures
from core.intervals.ranks import NO_LIMITS
from core.modelling import Modelling, rate_trend
from core.models import Fit
from core.models.automatic import ChosenFit
from core.models.existence import NoEstimate
from core.models.moments import guo_estimates
from core.models.rank_regression import RankFit
from core.phrases import counted, number
from core.quantities import quantity, standard_names
from core.quantities.kinds import BLife, MeanLife, Reliability
from core.requirement.verdict import judge_modelled
from core.stress.overlooked import overlooked_warnings
from ui.results import wording
from ui.results.analysis import Analysis
from ui.results.dataset import Dataset
from ui.results.section import Explanation, Section, Table
from ui.settings.modelling import MISFIT, add_misfit, fit_remarks, modelled
from ui.settings.requirement import add_requirement
from ui.topics.fit.findings.causes import add_causes
from ui.topics.fit.findings.commands import commands
from ui.topics.fit.findings.comparison import TEST_OF_FIT, add_ranking, tests_table
from ui.topics.fit.findings.curves import (
    Curves,
    nonparametric_of,
)
from ui.topics.fit.findings.lives import STANDARD_LIVES, spoken_marks, standard_table
from ui.topics.fit.findings.meaning import model_meaning
from ui.topics.fit.findings.no_estimate import without_a_model, without_estimate
from ui.topics.fit.findings.ranks import RANKS, add_ranks, ranks_sentence
from ui.topics.fit.settings import Settings

TRENDS = {
    "rises": "the failure rate rises with age",
    "falls": "the failure rate falls with age",
    "may be steady": "a steady failure rate cannot be ruled out",
}
LIKELIHOOD = Explanation(
    "The parameters maximise one likelihood. An exact failure gives its density, a failure between "
    "inspections or a unit still running gives the fall in reliability S over what is known of it, "
    "and each is divided by the reliability at entry. Models are ranked by AICc, with the number "
    "of units as the sample size; a lead under about 4 is weak evidence.",
    r"L = \prod_{\text{exact}} \frac{f(t)}{S(\text{entry})} \prod_{\text{others}}"
    r"\frac{S(\text{lower}) - S(\text{upper})}{S(\text{entry})}",
)


def analyse(dataset: Dataset, settings: Settings) -> Section:
    try:
        chosen = modelled(dataset, settings, settings.design, settings.estimator)
    except NoEstimate as refusal:
        return without_estimate(dataset, settings, str(refusal))
    fit, model = chosen.fit, chosen.fit.model

    def limits_of(names: list[str]) -> Intervals:
        inference = chosen.inference(names, settings.replicates, settings.seed)
        return inference.intervals(settings.method, settings.confidence)

    names = standard_names(model, settings.typed_b_lives(), settings.typed_times())
    names += settings.conditional_names()
    inference = chosen.inference(names, settings.replicates, settings.seed)
    found = chosen.limits(inference, settings.method, settings.confidence)
    kinds = {name: type(quantity(model, name)) for name in found.estimates}
    lives = [
        name for kind in (BLife, Reliability, MeanLife) for name in kinds if kinds[name] == kind
    ]
    spoken = [name for name in lives if name != "mean"][:4]
    curve = nonparametric_of(dataset)
    section = Section(
        findings=[wording.sentence(dataset, model, name, found) for name in spoken],
        warnings=list(found.warnings),
        notes=[
            *dataset.reading.notes,
            *chosen.notes,
            _design_note(chosen),
            *found.notes,
            *curve.notes,
        ],
        tables=[
            Table("Life and reliability", wording.estimates_frame(dataset, model, found, lives)),
            cache(lambda: standard_table(dataset, fit, limits_of(list(STANDARD_LIVES)))),
            Table(f"Parameters: {model.label}", _parameters(dataset, fit, found)),
        ],
        explanations=[
            *(
                Explanation(f"{each.label}: {_meanings(each)}", each.formula)
                for each in dict.fromkeys(model.distributions)
            ),
            RANKS if isinstance(fit, RankFit) else LIKELIHOOD,
            Explanation(f"{found.used.label} limits. {found.used.summary}"),
            TEST_OF_FIT,
        ],
        results=wording.limit_results(found, [*lives, *found.estimates]),
    )
    marks = spoken_marks(dataset, model, found, spoken)
    marks += add_requirement(
        section,
        dataset,
        settings.requirement,
        lambda each: judge_modelled(
            each, chosen, settings.method, settings.replicates, settings.seed
        ),
    )
    section.charts = Curves(dataset, fit, limits_of, marks).charts()
    if not (found.goodness and found.goodness.rejected):
        section.findings += model_meaning(dataset, fit, found)
    section.findings.append(
        " ".join([_model_sentence(fit, found, spoken[0]), *fit_remarks(found.goodness)])
    )
    add_misfit(section, found.goodness, model_free=wording.is_model_free(found, spoken[0]))
    if isinstance(fit, ChosenFit):
        section.misfits += departures(fit, found.allowance)
    if pooled := overlooked_warnings(fit.sample):
        lead = section.findings[0].removesuffix(MISFIT)
        section.findings[0] = f"{lead} But that pools units whose lives clearly differ."
        section.misfits += pooled
    add_causes(section, dataset, fit, found, limits_of, settings)
    if isinstance(fit, RankFit):
        add_ranks(section, dataset, fit, [*lives, *(each.name for each in model.parameters)])
    best = fit.likelihood if isinstance(fit, RankFit) else fit
    add_ranking(section, dataset, settings, best)
    if settings.distances:
        tests = goodness_of_fit(
            fit, design=chosen.design, replicates=settings.replicates, seed=settings.seed
        )
        section.tables.append(tests_table(tests))
    if chosen.name == "exponential" and not model.causes:
        _add_moments(section, dataset, fit, settings)
    section.tables += without_a_model(dataset, settings)
    return section


def _meanings(distribution: Distribution) -> str:
    return "; ".join(f"{each.name}, {each.meaning}" for each in distribution.parameters) + "."


def _design_note(chosen: Modelling) -> str:
    return f"Design: {chosen.design.label}; {chosen.design.describe()}."


def _model_sentence(fit: Fit, found: Intervals, headline: str) -> str:
    sample, method = fit.sample, found.used.label
    seen = f"{counted(sample.failures, 'failure')} among {counted(sample.units, 'unit')}"
    if wording.is_model_free(found, headline):
        return f"Read from the nonparametric curve of {seen}."
    text = f"{fit.model.label}, fitted to {seen}."
    if isinstance(fit, RankFit):
        text += f" {ranks_sentence(fit)}"
    if found.used is NO_LIMITS:
        return f"{text} {found.notes[0]}"
    rivals = wording.limits_source(found, headline)
    text += f" Limits: {method}.{rivals}"
    if not (trend := rate_trend(fit, found)):
        return text
    shape = f"{number(found['shape'].estimate, 3)}{wording.limits(found, 'shape')}"
    whose = f"{fit.model.label} " if rivals else ""
    return f"{text} The {whose}shape is {shape}: {TRENDS[trend]}."


def _parameters(dataset: Dataset, fit: Fit, found: Intervals) -> pd.DataFrame:
    parameters = fit.model.parameters
    frame = wording.estimates_frame(dataset, fit.model, found, [each.name for each in parameters])
    frame["Meaning"] = [each.meaning for each in parameters]
    return frame.rename(columns={"Quantity": "Parameter"})


def _add_moments(section: Section, dataset: Dataset, fit: Fit, settings: Settings) -> None:
    if moments := guo_estimates(dataset.sample, settings.inspection_scale):
        rows = [("Maximum likelihood", fit.parameters["scale"], "")]
        rows += [(each.estimator, each.mean, each.assumes) for each in moments]
        frame = pd.DataFrame(rows, columns=["Estimator", "Mean life", "Assumes"])
        caption = (
            "The moment estimators use only the fraction found failed, so they are less precise, "
            "and biased unless the inspection times follow the law assumed."
        )
        section.tables.append(Table("Guo's estimators", frame, caption))


ANALYSIS = Analysis(
    "fit",
    "Life distribution",
    Settings,
    analyse,
    "pumps",
    borrows=("design", "requirement"),
    always_reported=True,
    commands=commands,
)
ANALYSES = (ANALYSIS,)
