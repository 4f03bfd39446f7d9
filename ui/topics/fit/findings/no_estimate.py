"""What can still be said where the model has no estimate, as with no failures."""

from __future__ import annotations

import pandas as pd

from core.models import Population
from core.models.assumed_shape import worst_case
from core.phrases import percent
from core.quantities import standard_names, values_of
from core.requirement.verdict import judge_for_shape
from ui.charts.marks import Mark
from ui.results import wording
from ui.results.dataset import Dataset
from ui.results.section import Chart, Explanation, Section, Table
from ui.settings.requirement import add_requirement
from ui.topics.fit.charts import curves
from ui.topics.fit.findings.comparison import add_ranking
from ui.topics.fit.findings.curves import nonparametric_of, survival_table
from ui.topics.fit.findings.model_free import lives_table
from ui.topics.fit.settings import Settings

KNOWN_SHAPE = Explanation(
    "With the Weibull shape β known, time to the power β is exponential, so with r "
    "failures the scale has the usual chi-square lower limit.",
    r"\text{scale} \ge \left[2 \textstyle\sum t^\beta / "
    r"\chi^2_{\text{level}}(2r+2)\right]^{1/\beta}",
)


def without_estimate(dataset: Dataset, settings: Settings, why: str) -> Section:
    """Say why, and what can still be said."""
    sample, ranking = dataset.sample, settings.ranking(dataset.sample)
    section = Section(warnings=[*sample.warnings, why], notes=[*dataset.reading.notes])
    observed = nonparametric_of(dataset)
    if sample.failures < 2 and (sample.lower > sample.entry).any():
        shape, name = settings.assumed_shape, f"{percent(settings.level / 100, 6)} lower limit"
        bound = worst_case(sample, shape=shape, level=settings.level / 100)
        marks = [_add_worst_case(section, dataset, settings, bound)]
        marks += add_requirement(
            section,
            dataset,
            settings.requirement,
            lambda each: judge_for_shape(each, sample, shape),
        )
        chart = Chart("Reliability", lambda: curves.bounded(dataset, observed, bound, name, marks))
    else:
        section.findings.append("This model gives no estimate for these data.")
        if settings.requirement.statement.strip():
            section.findings.append("So it gives no verdict on the requirement.")
        chart = Chart("Reliability", lambda: curves.survival(dataset, observed))
    section.charts.append(chart)
    if ranking.fits:
        others = ", ".join(each.model.label for each in ranking.fits.values())
        section.findings.append(f"These models can be fitted: {others}.")
        add_ranking(section, dataset, settings, None)
    section.tables += without_a_model(dataset, settings)
    return section


def without_a_model(dataset: Dataset, settings: Settings) -> list[Table]:
    curve, confidence = nonparametric_of(dataset), settings.confidence
    lives = lives_table(dataset, curve, settings.typed_b_lives(), confidence)
    return [lives, survival_table(dataset, confidence)]


def _add_worst_case(
    section: Section, dataset: Dataset, settings: Settings, bound: Population
) -> Mark:
    """Gives the mark of its sentence."""
    level, shape = percent(settings.level / 100, 6), settings.assumed_shape
    b_lives, first = settings.typed_b_lives(), settings.first_b_life
    lowest = values_of(bound, standard_names(bound.model, b_lives, settings.typed_times())[1:])
    assumed = "the failure rate is steady" if shape == 1 else f"the Weibull shape is {shape:g}"
    life = f"at least {dataset.time(lowest[first])}"
    section.findings += [
        f"If {assumed}, the {first} life is {life}, with {level} confidence.",
        "Only a lower limit can be given, and the data cannot check the assumption. Set the shape "
        "from what is known of similar parts.",
    ]
    section.results = {f"lower limit of {name}": value for name, value in lowest.items()}
    labels = [wording.label(dataset, bound.model, name) for name in lowest]
    frame = pd.DataFrame({"Quantity": labels, f"Lower {level}": lowest.values()})
    section.tables.append(Table(f"One-sided limits for a shape of {shape:g}", frame))
    section.explanations.append(KNOWN_SHAPE)
    return Mark(lowest[first], 1 - float(b_lives[0]) / 100, f"{first}: {life}")
