"""What test should we run? From a page's settings to the answer of each question."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from zlib import crc32

from core.distributions.base import linked_values
from core.errors import AnalysisError
from core.models import Fit, Population
from core.planning import plan_demonstration, plan_inspections, plan_precision, plan_scheme
from core.planning.start import PlanningValues, shape_from, values_from
from ui.results.analysis import Analysis
from ui.results.dataset import Dataset
from ui.results.section import Remedy, Section
from ui.settings.modelling import DesignSettings, modelled
from ui.topics.plan.findings import demonstration, inspections, precision, schemes
from ui.topics.plan.findings.rated import PlanClock, values_text
from ui.topics.plan.settings import (
    DemonstrationSettings,
    InspectionSettings,
    PrecisionSettings,
    QuestionSettings,
    SchemeSettings,
)


def planning_values(dataset: Dataset, settings: QuestionSettings) -> PlanningValues:
    own = settings.planning
    if own.start == "fit":
        return values_from(_open_fit(dataset, settings))
    model = own.built_model()
    return PlanningValues(Population(model, linked_values(model.parameters, own.parameters())))


def _open_fit(dataset: Dataset, settings: QuestionSettings) -> Fit:
    try:
        return modelled(dataset, settings.fit, DesignSettings()).fit
    except AnalysisError as error:
        raise AnalysisError(
            f"There is no open fit to start from. {error.problem}",
            remedy="Start from no data, with values of your own.",
        ) from None


def _clock(dataset: Dataset, settings: QuestionSettings) -> PlanClock:
    own = settings.planning
    return PlanClock(dataset.unit if own.start == "fit" else own.unit.strip())


def _checkable(
    name: str,
    dataset: Dataset,
    settings: QuestionSettings,
    section: Callable[[int | None], Section],
) -> Section:
    """`section` takes the seed of the simulation, if the user asked for one of this very plan."""
    asked = settings.model_dump_json(exclude={"checked", "seed"}, exclude_defaults=True)
    data = dataset.sample.digest * (settings.planning.start == "fit")
    stamp = f"{crc32((asked + data).encode()):08x}"
    if settings.checked == stamp:
        return section(settings.seed)
    found = section(None)
    found.remedy = Remedy("Check this plan by simulation", name, {"checked": stamp})
    return found


def _with_values(section: Section, values: PlanningValues, settings: QuestionSettings) -> Section:
    source = "from the open fit" if settings.planning.start == "fit" else "as you set them"
    section.findings.append(
        " ".join([f"Planning values, {source}: {values_text(values.truth)}.", *values.notes])
    )
    section.warnings += values.warnings
    return section


def analyse_demonstration(dataset: Dataset, settings: DemonstrationSettings) -> Section:
    shape, expected = settings.shape, settings.expected and settings.expected / 100
    notes, warnings, likely = list[str](), list[str](), None
    life, find = settings.life, settings.find
    if settings.planning.start == "fit" and life:
        if shape is None and (find == "duration" or settings.duration not in (None, life)):
            shape, likely, doubts = shape_from(_open_fit(dataset, settings).sample)
            notes.append("The shape is that of a Weibull fit to the open data.")
            warnings += doubts
        if expected is None and dataset.sample.failures:
            values = planning_values(dataset, settings)
            expected = float(values.truth.survival(life))
            notes.append(f"The expected reliability is from {values_text(values.truth)}.")
            warnings += values.warnings
    test = plan_demonstration(
        settings.reliability / 100,
        settings.confidence / 100,
        failures=None if find == "failures" else settings.failures,
        units=None if find == "units" else settings.units,
        duration=None if find == "duration" else settings.duration or life,
        life=life,
        shape=shape,
    )

    def section(seed: int | None) -> Section:
        found = demonstration.section(test, _clock(dataset, settings), expected, likely, seed)
        found.notes += notes
        found.warnings += dict.fromkeys(warnings)
        return found

    return _checkable("demonstration", dataset, settings, section)


def analyse_precision(dataset: Dataset, settings: PrecisionSettings) -> Section:
    values, clock = planning_values(dataset, settings), _clock(dataset, settings)
    found = plan_precision(
        values.truth,
        settings.factor,
        aim=settings.aim_name,
        level=settings.level / 100,
        design=settings.design,
        end=settings.end,
        failing=settings.failing / 100,
        inspections=settings.inspections,
    )
    section = _checkable("precision", dataset, settings, partial(precision.section, found, clock))
    return _with_values(section, values, settings)


def analyse_scheme(dataset: Dataset, settings: SchemeSettings) -> Section:
    values, clock = planning_values(dataset, settings), _clock(dataset, settings)
    found = plan_scheme(
        values.truth,
        settings.units,
        settings.failures,
        aim=settings.aim_name,
        level=settings.level / 100,
        longest=settings.longest,
        own=settings.own,
    )
    section = _checkable("scheme", dataset, settings, partial(schemes.section, found, clock))
    return _with_values(section, values, settings)


def analyse_inspection(dataset: Dataset, settings: InspectionSettings) -> Section:
    values, clock = planning_values(dataset, settings), _clock(dataset, settings)
    found = plan_inspections(
        values.truth,
        settings.units,
        settings.inspections,
        aim=settings.aim_name,
        level=settings.level / 100,
        design=settings.design,
        withdrawals=settings.withdrawals,
        end=settings.end,
        own=settings.own,
    )
    section = _checkable(
        "inspection", dataset, settings, partial(inspections.section, found, clock)
    )
    return _with_values(section, values, settings)


SHARED = "pumps", ("planning", "fit")
ANALYSES = (
    Analysis(
        "demonstration", "Demonstration test", DemonstrationSettings, analyse_demonstration, *SHARED
    ),
    Analysis("precision", "Units for a precision", PrecisionSettings, analyse_precision, *SHARED),
    Analysis("scheme", "Withdrawal scheme", SchemeSettings, analyse_scheme, *SHARED),
    Analysis("inspection", "Inspection times", InspectionSettings, analyse_inspection, *SHARED),
)
