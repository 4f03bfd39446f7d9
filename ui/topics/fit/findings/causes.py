"""What a fit says about each cause."""

import math

import pandas as pd

from core.comparing.shapes import common_shape_test
from core.errors import AnalysisError
from core.intervals import Intervals
from core.models import Fit
from core.models.competing import Competing
from core.phrases import p_text, percent, quoted
from core.quantities import outcome_names, quantity
from core.quantities.kinds import Incidence, Share
from core.quantities.names import complement_names
from ui.results import wording
from ui.results.dataset import Dataset
from ui.results.section import Chart, Explanation, Section, Table
from ui.settings.modelling import FitSettings
from ui.topics.fit.charts import causes
from ui.topics.fit.findings.curves import LimitsOf, nonparametric_of
from ui.topics.fit.findings.removal import add_removal, removal_for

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
        f"In the long run, {quoted(main)} causes {percent(found[share].estimate)} of failures"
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
    if complements := complement_names(model):
        section.tables.append(_complements(fit, found, complements))
    removal = removal_for(fit, found, settings.typed_b_lives(), settings.typed_times())
    add_removal(section, dataset, fit, removal, limits_of)
    if not model.ties_recorded and all(each.name == "weibull" for each in model.distributions):
        _add_shape_test(section, dataset, settings.seed)


def _complements(fit: Fit, found: Intervals, names: dict[str, int]) -> Table:
    frame = pd.DataFrame(
        {"Parameter": name, "p": found[fit.model.parameters[index].name].estimate}
        | {"q = 1 − p": found[name].estimate}
        | wording.limit_columns(found, name)
        | {"Standard error": found[name].se}
        for name, index in names.items()
    )
    # Enough decimals for four digits of the smallest p, or every q would read as 1.
    decimals = 3 - math.floor(math.log10(max(frame["p"].min(), 1e-12)))
    caption = (
        "q is the chance to survive each period, as in Gadhvi and Bhimani. The limits are q's."
    )
    return Table("q beside p", frame, caption, decimals=dict.fromkeys(frame.columns[1:], decimals))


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
