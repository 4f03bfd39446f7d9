"""How many more will fail, and when should a unit be replaced?"""

from __future__ import annotations

from core.forecast.basis import Basis, Grounds
from core.forecast.forecasting import Forecast, NothingRuns, forecast
from core.forecast.laws import Resampling
from core.forecast.replacement import Replacement, best_replacement
from core.phrases import counted, listed
from ui.results.analysis import Analysis
from ui.results.command import Command
from ui.results.dataset import Dataset
from ui.results.section import Section
from ui.settings.modelling import add_misfit, fit_options, fit_remarks, modelled
from ui.topics.forecast.findings.counts import CountWording
from ui.topics.forecast.findings.replacement import add_replacement
from ui.topics.forecast.settings import Settings

ONE_COST = "For the best age to replace, give the costs of both a planned and an unplanned one."


def answers(dataset: Dataset, settings: Settings) -> tuple[Forecast | str, Replacement | None]:
    """With no unit running there may still be an age to replace. Then the text says so."""

    def compute() -> tuple[Forecast | str, Replacement | None]:
        fit, best = settings.fit, None
        resampling = Resampling(settings.replicates, fit.seed)
        basis = Basis(
            dataset.sample, fit, fit.confidence, resampling, settings.design.name, dataset.choices
        )
        outlook = settings.outlook
        if settings.planned_cost is not None and settings.unplanned_cost is not None:
            best = best_replacement(basis, settings.planned_cost, settings.unplanned_cost)
        try:
            return forecast(basis, outlook), best
        except NothingRuns as nothing:
            if best is None:
                raise
            return str(nothing), best

    return dataset.cached(("forecast answers", settings.model_dump_json()), compute)


def grounds_of(found: Forecast | str, best: Replacement | None) -> Grounds:
    if isinstance(found, Forecast):
        return found.grounds
    assert best is not None
    return best.grounds


def analyse(dataset: Dataset, settings: Settings) -> Section:
    found, best = answers(dataset, settings)
    section, grounds = Section(notes=list(dataset.reading.notes)), grounds_of(found, best)
    if isinstance(found, Forecast):
        CountWording(dataset, found, settings).add_to(section)
    if best:
        add_replacement(section, dataset, best, settings.fit.confidence.level)
    elif (settings.planned_cost, settings.unplanned_cost) != (None, None):
        section.warnings.append(ONE_COST)
    if isinstance(found, str):
        section.findings.append(found)
    section.findings.append(_model_sentence(grounds))
    section.warnings = list(dict.fromkeys(section.warnings))
    section.notes += [*fit_remarks(grounds.goodness), *settings.fit.estimator_notes()]
    section.notes = list(dict.fromkeys(section.notes))
    add_misfit(section, grounds.goodness, model_free=grounds.model_free)
    section.misfits += grounds.departures
    return section


def _model_sentence(grounds: Grounds) -> str:
    sample, (lead, *rivals) = grounds.fit.sample, grounds.laws
    seen = f"{counted(sample.failures, 'failure')} among {counted(sample.units, 'unit')}"
    text = (
        f"With no model assumed, from {seen}" if grounds.model_free else f"{lead}, fitted to {seen}"
    )
    if sample.triangle:
        text += f", with '{sample.triangle.convention.ages}' ages"
    return f"{text}." + f" The limits also allow for {listed(rivals)}." * bool(rivals)


def _commands(dataset: Dataset, settings: Settings) -> list[Command]:
    fit, own = settings.fit, settings.model_dump(exclude={"fit", "design"})
    if not (
        options := fit_options(modelled(dataset, fit, settings.design), fit, settings.design, fit)
    ):
        return []
    own["shipments"] = list(settings.outlook.shipments)
    own["service_level"] = round(settings.service_level / 100, 14)
    if None in (settings.planned_cost, settings.unplanned_cost):
        del own["planned_cost"], own["unplanned_cost"]
    return [Command("forecast", options | own)]


ANALYSIS = Analysis(
    "forecast", "Forecast", Settings, analyse, "warranty", ("fit", "design"), commands=_commands
)
ANALYSES = (ANALYSIS,)
