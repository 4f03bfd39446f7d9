"""What a fit says about each cause."""

import math

import pandas as pd

from core.comparing.shapes import common_shape_test
from core.errors import AnalysisError
from core.intervals import Intervals
from core.models import Fit
from core.models.competing import Competing
from core.quantities import outcome_names, quantity, values_of
from core.quantities.kinds import Incidence, Share
from ui.results import wording
from ui.results.dataset import Dataset
from ui.results.formatting import number, p_text, percent, typed
from ui.results.section import Chart, Explanation, Section, Table
from ui.settings.modelling import FitSettings
from ui.topics.fit.charts import causes
from ui.topics.fit.findings.curves import LimitsOf, nonparametric_of

COMPETING = Explanation(
    "Each cause has a life of its own, and the first to end is the one seen. A cause's incidence "
    "is the chance to have failed from it while the others act too, so the incidences add up to "
    "the chance of having failed. A failure of unknown cause counts with all causes' rates added. "
    "See Rettiganti (2005) for Weibull causes, and Gadhvi and Bhimani for geometric ones.",
    r"S(t) = \prod_j S_j(t), \qquad F_j(t) = \int_0^t h_j(u)\, S(u)\, du",
)


def add_causes(
    section: Section,
    dataset: Dataset,
    fit: Fit,
    found: Intervals,
    limits_of: LimitsOf,
    settings: FitSettings,
) -> None:
    model = fit.model
    if not isinstance(model, Competing) or len(model.causes) == 1:
        return
    by_cause = [n for n in found.estimates if isinstance(quantity(model, n), Share | Incidence)]
    main = max(outcome_names(model), key=lambda name: found[f"share[{name}]"].estimate)
    share = f"share[{main}]"
    section.findings.append(
        f"In the long run, {main} causes {percent(found[share].estimate)} of failures"
        f"{wording.limits(found, share, as_percent=True)}."
    )
    caption = "A share is over whole lives, so it can differ from the share seen so far."
    section.tables.append(
        Table("Causes", wording.estimates_frame(dataset, model, found, by_cause), caption)
    )
    section.charts += [
        Chart(
            "Incidence by cause",
            lambda: causes.incidence(dataset, nonparametric_of(dataset), fit),
            "Thick lines are the model. Thin steps, where they exist, are the "
            "Aalen–Johansen estimate.",
        ),
        Chart("Failure rate by cause", lambda: causes.hazards(dataset, fit)),
    ]
    section.explanations.append(COMPETING)
    _add_what_if(section, dataset, fit, limits_of, settings)
    if all(each.name == "weibull" for each in model.distributions):
        _add_shape_test(section, dataset, settings.seed)


def _add_what_if(
    section: Section, dataset: Dataset, fit: Fit, limits_of: LimitsOf, settings: FitSettings
) -> None:
    halfway = typed(max(float(f"{fit.sample.last_time / 2:.1g}"), fit.model.discrete))
    b_life = f"B{settings.typed_b_lives()[0]}"
    now = values_of(fit, [b_life, f"survival({(settings.typed_times() or [halfway])[0]})"])
    cases = {f"{name} without {cause}": (name, cause) for name in now for cause in fit.model.causes}
    found = limits_of(list(cases))
    frame = pd.DataFrame(
        {
            "Cause removed": cause,
            "Quantity": wording.label(dataset, fit.model, name),
            "Now": now[name],
            "Gain": found[case].estimate - now[name],
            "Without it": found[case].estimate,
        }
        | wording.limit_columns(found, case)
        for case, (name, cause) in cases.items()
    )
    best = max(fit.model.causes, key=lambda cause: found[f"{b_life} without {cause}"].estimate)
    gained = found[f"{b_life} without {best}"].estimate
    if gained > now[b_life]:
        section.findings[-1] += (
            f" Removing {best} would take the {b_life} life from {number(now[b_life], 3)} to "
            f"{dataset.time(gained)}, if the causes act independently."
        )
    caption = (
        "This rests on independence: the other causes are taken to go on as before. Lifetimes "
        "alone cannot confirm that, unless causes that strike together are recorded."
    )
    section.tables.append(Table("What if we removed this cause?", frame, caption))


def _add_shape_test(section: Section, dataset: Dataset, seed: int) -> None:
    try:
        found = dataset.cached(
            ("shape test", seed),
            lambda: common_shape_test(dataset.sample, seed=seed, choices=dataset.choices),
        )
    except AnalysisError as error:
        section.notes.append(f"The shapes cannot be compared. {error}")
        return
    ratio, shuffled = found.ratio, found.shuffled
    row = {
        "Likelihood ratio": ratio.statistic if ratio else math.nan,
        "Degrees of freedom": ratio.df if ratio else math.nan,
        "p-value": found.verdict.p_value,
    }
    verdict = "differ" if found.verdict.reject else "are not shown to differ"
    caption = f"At the 5% level, the causes' Weibull shapes {verdict}."
    if shuffled:
        caption += (
            f" Shuffling the causes among the failures {shuffled.replicates:,} times gives "
            f"{p_text(shuffled.p_value, shuffled.replicates)}."
        )
    if not ratio:
        caption += " There is no likelihood ratio, as some cause has no shape of its own."
    section.tables.append(Table("One shape, or one for each cause?", pd.DataFrame([row]), caption))
    section.warnings += found.warnings
    section.notes += found.notes
