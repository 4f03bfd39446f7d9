"""How long does it last?"""

from __future__ import annotations

import pandas as pd

from core.distributions import Distribution
from core.errors import AnalysisError
from core.goodness.examination import goodness_of_fit
from core.intervals import Intervals
from core.intervals.allowance import departures
from core.intervals.ranks import NO_LIMITS
from core.modelling import Modelling, rate_trend
from core.models import Fit
from core.models.assumed_shape import worst_case
from core.models.automatic import ChosenFit
from core.models.existence import NoEstimate
from core.models.moments import guo_estimates
from core.models.rank_regression import RankFit
from core.phrases import counted
from core.quantities import quantity, standard_names, values_of
from core.quantities.kinds import BLife, MeanLife, Reliability
from ui.results import wording
from ui.results.analysis import Analysis
from ui.results.dataset import Dataset
from ui.results.formatting import number, percent
from ui.results.section import Explanation, Section, Table
from ui.settings.modelling import add_misfit, fit_remarks, modelled
from ui.topics.fit.findings.causes import add_causes
from ui.topics.fit.findings.comparison import TEST_OF_FIT, add_ranking, tests_table
from ui.topics.fit.findings.curves import (
    Curves,
    nonparametric_chart,
    nonparametric_of,
    survival_table,
)
from ui.topics.fit.findings.meaning import model_meaning
from ui.topics.fit.findings.model_free import lives_table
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
        return _without_estimate(dataset, settings, str(refusal))
    fit, model = chosen.fit, chosen.fit.model

    def limits_of(names: list[str]) -> Intervals:
        inference = chosen.inference(names, settings.replicates, settings.seed)
        return inference.intervals(settings.method, settings.confidence)

    names = standard_names(model, settings.typed_b_lives(), settings.typed_times())
    inference = chosen.inference(
        [*names, *_conditional_names(settings)], settings.replicates, settings.seed
    )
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
        charts=Curves(dataset, fit, limits_of).charts(),
        tables=[
            Table("Life and reliability", wording.estimates_frame(dataset, model, found, lives)),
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
    if not (found.goodness and found.goodness.rejected):
        section.findings += model_meaning(dataset, fit, found)
    section.findings.append(
        " ".join([_model_sentence(fit, found, spoken[0]), *fit_remarks(found.goodness)])
    )
    add_misfit(section, found.goodness, model_free=wording.is_model_free(found, spoken[0]))
    if isinstance(fit, ChosenFit):
        section.misfits += departures(fit, found.allowance)
    add_causes(section, dataset, fit, found, limits_of, settings)
    if isinstance(fit, RankFit):
        add_ranks(section, dataset, fit, [*lives, *(each.name for each in model.parameters)])
    best = fit.likelihood if isinstance(fit, RankFit) else fit
    add_ranking(section, dataset, settings.ranking(dataset.sample), best, _first_b_life(settings))
    if settings.distances:
        tests = goodness_of_fit(
            fit, design=chosen.design, replicates=settings.replicates, seed=settings.seed
        )
        section.tables.append(tests_table(tests))
    if chosen.name == "exponential" and not model.causes:
        _add_moments(section, dataset, fit, settings)
    section.tables += _without_a_model(dataset, settings)
    return section


def _without_a_model(dataset: Dataset, settings: Settings) -> list[Table]:
    curve, confidence = nonparametric_of(dataset), settings.confidence
    lives = lives_table(dataset, curve, settings.typed_b_lives(), confidence)
    return [lives, survival_table(dataset, confidence)]


def _first_b_life(settings: Settings) -> str:
    return f"B{settings.typed_b_lives()[0]}"


def _conditional_names(settings: Settings) -> list[str]:
    if not settings.age:
        return []
    later = [time for time in settings.typed_times() if float(time) >= settings.age]
    if not later:
        raise AnalysisError(
            f"For the reliability of units that have reached age {settings.age:g}, also give a "
            "later time under 'Reliability at'."
        )
    return [f"survival({time}|{settings.age!r})" for time in later]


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


def _without_estimate(dataset: Dataset, settings: Settings, why: str) -> Section:
    """Say why, and what can still be said."""
    sample, ranking = dataset.sample, settings.ranking(dataset.sample)
    section = Section(
        warnings=[*sample.warnings, why],
        notes=[*dataset.reading.notes],
        charts=[nonparametric_chart(dataset)],
    )
    if sample.failures < 2 and (sample.lower > sample.entry).any():
        _add_worst_case(section, dataset, settings)
    else:
        section.findings.append("This model gives no estimate for these data.")
    if ranking.fits:
        others = ", ".join(each.model.label for each in ranking.fits.values())
        section.findings.append(f"These models can be fitted: {others}.")
    add_ranking(section, dataset, ranking, None, _first_b_life(settings))
    section.tables += _without_a_model(dataset, settings)
    return section


def _add_worst_case(section: Section, dataset: Dataset, settings: Settings) -> None:
    level, shape = settings.level / 100, settings.assumed_shape
    bound, b_lives = worst_case(dataset.sample, shape=shape, level=level), settings.typed_b_lives()
    lowest = values_of(bound, standard_names(bound.model, b_lives, settings.typed_times())[1:])
    assumed = "the failure rate is steady" if shape == 1 else f"the Weibull shape is {shape:g}"
    section.findings += [
        f"If {assumed}, the B{b_lives[0]} life is at least "
        f"{dataset.time(lowest[f'B{b_lives[0]}'])}, with {percent(level, 6)} confidence.",
        "Only a lower limit can be given, and the data cannot check the assumption. Set the shape "
        "under Options from what is known of similar parts.",
    ]
    section.results = {f"lower limit of {name}": value for name, value in lowest.items()}
    labels = [wording.label(dataset, bound.model, name) for name in lowest]
    frame = pd.DataFrame({"Quantity": labels, f"Lower {percent(level, 6)}": lowest.values()})
    section.tables.append(Table(f"One-sided limits for a shape of {shape:g}", frame))
    section.explanations.append(
        Explanation(
            "With the Weibull shape β known, time to the power β is exponential, so with r "
            "failures the scale has the usual chi-square lower limit.",
            r"\text{scale} \ge \left[2 \textstyle\sum t^\beta / "
            r"\chi^2_{\text{level}}(2r+2)\right]^{1/\beta}",
        )
    )


ANALYSIS = Analysis(
    "fit",
    "Life distribution",
    Settings,
    analyse,
    "pumps",
    borrows=("design",),
    always_reported=True,
)
ANALYSES = (ANALYSIS,)
