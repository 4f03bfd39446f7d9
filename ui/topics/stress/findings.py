"""How long will it last in use?"""

from __future__ import annotations

from functools import partial

import numpy as np
import pandas as pd

from core.conditions.stresses import FEW_LEVELS
from core.intervals import Intervals
from core.intervals.allowance import departures
from core.models import Fit
from core.models.automatic import ChosenFit
from core.models.comparison import rivals_of
from core.phrases import counted, listed, number
from core.quantities import quantity, values_of
from core.requirement.verdict import judge_modelled
from core.stress.checks import stressed
from core.stress.effects import acceleration_names
from core.stress.reach import broken_assumptions
from core.writing import sample_table
from ui.charts.marks import Mark
from ui.findings.coverage import CoverageQuestion
from ui.findings.coverage_check import CoverageCheck
from ui.results import stress as worded
from ui.results import wording
from ui.results.analysis import Analysis
from ui.results.command import Command
from ui.results.dataset import Dataset
from ui.results.section import Chart, Explanation, Remedy, Section, Table
from ui.settings.modelling import MISFIT, fit_remarks
from ui.settings.requirement import add_requirement
from ui.topics.stress.charts.against_stress import life_against_stress, residuals
from ui.topics.stress.charts.probability import LimitsOf, probability_plot
from ui.topics.stress.settings import Settings, StressCoverageRun, StressCoverageSettings

EXAMPLE = "insulation"
MOST_TABLED_ROWS, SPOKEN_LIVES = 20_000, 3
METHODS = [
    Explanation(
        "Stress is taken to speed time up: it changes the scale of the lives (for the lognormal, "
        "mu) and leaves their shape alone. Each stress enters through x, which is 11604.518 over "
        "the temperature in kelvin for Arrhenius, its log for an inverse power, the value itself "
        "if linear, and 0 or 1 for a category. All levels share one likelihood, so a level at "
        "which nothing failed still counts.",
        r"\ln \text{scale}(x) = \ln \text{scale}_\text{use} + "
        r"\textstyle\sum_j \text{slope}_j\,(x_j - x_{j,\text{use}})",
    ),
    Explanation(
        "Each slope, the relationship and the common shape are tested by likelihood ratios: "
        "against no effect, a free life at each level, and a free shape at each level. Their "
        "p-values come from simulating this very test, as chi-square raises too many false alarms "
        "with few failures. The test of fit looks at all lives carried to the use condition. None "
        "of them can see a way of failing that shows only in use.",
        r"\chi^2 = 2\,(\ell_\text{free} - \ell_\text{model})",
    ),
]


def analyse(dataset: Dataset, settings: Settings) -> Section:
    chosen, asked = settings.modelled(dataset), settings.life_names()
    fit, model = chosen.fit, stressed(chosen.fit)
    lives, parameters = [*asked, "mean"], [each.name for each in model.parameters]
    names = [*lives, *parameters, *acceleration_names(fit).values()]
    how = settings.method, settings.replicates, settings.seed

    def limits_of(names: list[str]) -> Intervals:
        return chosen.inference(names, *how[1:]).intervals(settings.method, settings.confidence)

    found = chosen.limits(chosen.inference(names, *how[1:]), settings.method, settings.confidence)
    checks, use = worded.checks_of(found), model.conditions.written()
    others = [wording.sentence(dataset, model, name, found) for name in asked[1:SPOKEN_LIVES]]
    section = Section(
        findings=[
            worded.headline(dataset, fit, asked[0], found),
            " ".join([*others, *worded.effect_sentences(fit, found), worded.reach_sentence(fit)]),
            f"{_model_sentence(fit, found)} {worded.passed_checks(fit, found)}",
        ],
        warnings=list(found.warnings),
        notes=[
            *fit.sample.notes,
            *chosen.notes,
            f"Design: {chosen.design.label}; {chosen.design.describe()}.",
            *found.notes,
            *fit_remarks(found.goodness),
        ],
        tables=[
            Table(f"Life at {use}", wording.estimates_frame(dataset, model, found, lives)),
            worded.effects_table(fit, found),
            worded.levels_table(fit, found),
            worded.checks_table(found),
            Table(
                f"Parameters at {use}: {model.label}",
                wording.estimates_frame(dataset, model, found, parameters),
                folded=True,
            ),
            _models_table(dataset, fit, asked[0]),
            *_data_table(fit),
        ],
        explanations=[*METHODS, Explanation(f"{found.used.label} limits. {found.used.summary}")],
        results=wording.limit_results(found, [*lives, *parameters])
        | {"p-value of the relationship": checks.relationship.p_value}
        | {"p-value of one shape": checks.shape.p_value},
    )
    _add_misfits(section, fit, found)
    life = found[asked[0]]
    text = f"{asked[0]}: {dataset.time(life.estimate, wording.digits_of(life))}"
    marks = [Mark(life.estimate, 1 - quantity(model, asked[0]).at, text)]
    marks += add_requirement(
        section, dataset, settings.stress_requirement, lambda e: judge_modelled(e, chosen, *how)
    )
    section.charts = _charts(dataset, fit, found, asked[0], limits_of, marks)
    return section


def _model_sentence(fit: Fit, found: Intervals) -> str:
    sample, levels = fit.sample, counted(stressed(fit).conditions.levels, "level")
    seen = f"{counted(sample.failures, 'failure')} among {counted(sample.units, 'unit')}"
    values = fit.parameters
    shape = "".join(f" with {e} {number(values[e], 3)}" for e in ("shape", "sigma") if e in values)
    text = f"{fit.model.label}{shape}, fitted to {seen} at {levels}"
    rivals = found.allowance.models[1:] if found.allowance else ()
    return text + f"; the limits allow for {listed(rivals)}" * bool(rivals) + "."


def _add_misfits(section: Section, fit: Fit, found: Intervals) -> None:
    goodness = found.goodness
    assert goodness is not None
    section.misfits = [goodness.summary] * goodness.rejected
    section.misfits += broken_assumptions(worded.checks_of(found))
    if section.misfits:
        section.findings[0] += MISFIT
    if isinstance(fit, ChosenFit):
        section.misfits += departures(fit, found.allowance)
    if other := goodness.alternative:
        label = f"Fit this model instead: {other.label}"
        section.remedy = Remedy(label, "stress", {"model": other.model})


def _models_table(dataset: Dataset, fit: Fit, life: str) -> Table:
    frame = pd.DataFrame(
        {"Model": each.model.label, "Log-likelihood": each.loglik, "AICc": each.aicc}
        | {wording.label(dataset, fit.model, life): values_of(each, [life])[life]}
        | dict(list(each.parameters.items())[stressed(each).own :])
        for each in rivals_of(fit).fits.values()
    )
    caption = "The best comes first. A lead under about 4 in AICc is weak evidence."
    return Table("Models compared", frame, caption, True, {"Log-likelihood": 2, "AICc": 1})


def _data_table(fit: Fit) -> list[Table]:
    if len((sample := fit.sample).count) > MOST_TABLED_ROWS:
        return []
    columns = {
        each.column: (
            np.array(each.categories)[each.values.astype(int)] if each.categories else each.values
        )[sample.level]
        for each in stressed(fit).conditions.stresses
    }
    return [Table("The data with their stresses", sample_table(sample, columns), folded=True)]


def _charts(
    dataset: Dataset, fit: Fit, found: Intervals, life: str, limits_of: LimitsOf, marks: list[Mark]
) -> list[Chart]:
    conditions = stressed(fit).conditions
    by_level = Chart(
        "Probability plot",
        partial(probability_plot, dataset, fit, limits_of, marks, by_level=True),
        "If the model holds, each level's points follow its line, and all lines are parallel.",
    )
    carried = Chart(
        "Residuals on paper",
        partial(probability_plot, dataset, fit, limits_of, marks, by_level=False),
        "Every life, multiplied by its level's acceleration factor. If the model holds, these "
        "residuals follow the line of the use condition.",
    )
    several = len(conditions.stresses) > 1
    against = [
        Chart(
            f"Life against {each.title if several else 'stress'}",
            partial(life_against_stress, dataset, fit, each, life, found),
            "On these axes the relationship is straight."
            + " Lives are carried to the use values of the other stresses." * several,
        )
        for each in conditions.stresses
    ]
    spread = Chart(
        "Residuals against life",
        partial(residuals, dataset, fit),
        "If the model holds, the residuals have the same level and spread everywhere. A unit "
        "still running has a residual above its marker.",
    )
    if conditions.levels > FEW_LEVELS:
        return [carried, *against, spread]
    return [by_level, *against, carried, spread]


def commands(dataset: Dataset, settings: Settings) -> list[Command]:
    stresses = stressed(settings.modelled(dataset).fit).conditions.stresses
    options = {
        "stress": [f"{each.column}={each.relationship.name}" for each in stresses],
        "use": [f"{e.column}={e.typed(e.use)}" for e in stresses if e.use_given],
        "only_cause": settings.cause or None,
        "skip_bad_rows": settings.skip_missing,
        "model": settings.model,
        "b_life": settings.typed_b_lives(),
        "at": settings.typed_times(),
        "interval": settings.method,
        **settings.options(),
        "replicates": settings.replicates,
        "seed": settings.seed,
    }
    return [Command("fit", options | settings.stress_requirement.options(dataset.unit))]


def _question(dataset: Dataset, settings: StressCoverageSettings) -> CoverageQuestion:
    asked = settings.stress
    chosen = asked.modelled(dataset)
    model = stressed(chosen.fit)
    slopes = [each.name for each in model.parameters[model.own :]]
    return CoverageQuestion(chosen, [*asked.life_names()[:2], *slopes[:2]], asked, settings)


ANALYSIS = Analysis(
    "stress",
    "Life under stress",
    Settings,
    analyse,
    EXAMPLE,
    borrows=("stress_requirement",),
    commands=commands,
)
CHECK = CoverageCheck(
    "stress-coverage",
    "Coverage check under stress",
    "Stress",
    StressCoverageSettings,
    StressCoverageRun,
    _question,
    EXAMPLE,
    ("stress",),
)
ANALYSES = (ANALYSIS, CHECK.analysis)
