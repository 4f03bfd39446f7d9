"""What test should we run? From a page's settings to the answer of each question."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any
from zlib import crc32

from core.errors import AnalysisError
from core.planning import plan_demonstration, plan_inspections, plan_precision, plan_scheme
from ui.results.analysis import Analysis
from ui.results.command import Command
from ui.results.dataset import Dataset
from ui.results.section import Remedy, Section
from ui.topics.plan.findings import demonstration, inspections, precision, schemes
from ui.topics.plan.findings.rated import PlanClock, values_text
from ui.topics.plan.findings.starts import beliefs, planning_values, value_options
from ui.topics.plan.settings import (
    AimSettings,
    DemonstrationSettings,
    InspectionSettings,
    PrecisionSettings,
    QuestionSettings,
    SchemeSettings,
)


def _clock(dataset: Dataset, settings: QuestionSettings) -> PlanClock:
    own = settings.planning
    return PlanClock(dataset.unit if own.start == "fit" else own.unit.strip())


def _stamp(dataset: Dataset, settings: QuestionSettings) -> str:
    """Of the plan, so that a simulation runs only for the very one that it was asked for."""
    asked = settings.model_dump_json(exclude={"checked", "seed"}, exclude_defaults=True)
    data = dataset.sample.digest * (settings.planning.start == "fit")
    return f"{crc32((asked + data).encode()):08x}"


def _checkable(
    name: str, dataset: Dataset, settings: QuestionSettings, section: Callable[..., Section]
) -> Section:
    stamp, clock = _stamp(dataset, settings), _clock(dataset, settings)
    if settings.checked != stamp:
        remedy = Remedy("Check this plan by simulation", name, {"checked": stamp})
        return replace(section(clock), remedy=remedy)
    try:
        return section(clock, seed=settings.seed)
    except AnalysisError as error:
        found = section(clock)
        found.warnings.append(f"The plan could not be simulated. {error}")
        return found


def _command(
    verb: str, options: dict[str, Any], dataset: Dataset, settings: QuestionSettings
) -> list[Command]:
    options = options | {"unit": _clock(dataset, settings).unit}
    options = {name: value for name, value in options.items() if value != ""}
    if settings.checked == _stamp(dataset, settings):
        options |= {"simulate": True, "seed": settings.seed}
    return [Command(f"plan {verb}", options, reads_table=False)]


def _demonstrate(dataset: Dataset, settings: DemonstrationSettings) -> Section:
    believed = beliefs(dataset, settings)
    test = plan_demonstration(**settings.asked(), shape=believed.shape)
    section = partial(
        demonstration.section, test, expected=believed.expected, likely=believed.likely
    )
    found = _checkable("demonstration", dataset, settings, section)
    found.notes += believed.notes
    found.warnings += believed.warnings
    return found


def _demonstration_commands(dataset: Dataset, settings: DemonstrationSettings) -> list[Command]:
    believed = beliefs(dataset, settings)
    options = settings.asked() | {"shape": believed.shape, "expected": believed.expected}
    return _command("demonstrate", options, dataset, settings)


@dataclass(frozen=True)
class _Estimating:
    """A question about how precisely a test estimates. Its settings are its planner's arguments."""

    name: str
    verb: str
    planner: Callable[..., Any]
    section: Callable[..., Section]

    def analyse(self, dataset: Dataset, settings: AimSettings) -> Section:
        values = planning_values(dataset, settings)
        planned = self.planner(values.truth, **settings.asked())
        found = _checkable(self.name, dataset, settings, partial(self.section, planned))
        source = "from the open fit" if settings.planning.start == "fit" else "as you set them"
        told = f"Planning values, {source}: {values_text(values.truth)}."
        found.findings.append(" ".join([told, *values.notes]))
        found.warnings += values.warnings
        found.notes += settings.fit.estimator_notes() * (settings.planning.start == "fit")
        return found

    def commands(self, dataset: Dataset, settings: AimSettings) -> list[Command]:
        if not (truth := value_options(planning_values(dataset, settings).truth)):
            return []
        return _command(self.verb, settings.asked() | truth, dataset, settings)


def _analysis(title: str, settings: type[AimSettings], question: _Estimating) -> Analysis[Any]:
    return Analysis(
        question.name, title, settings, question.analyse, *SHARED, commands=question.commands
    )


SHARED = "pumps", ("planning", "fit")
ANALYSES: tuple[Analysis[Any], ...] = (
    Analysis(
        "demonstration",
        "Demonstration test",
        DemonstrationSettings,
        _demonstrate,
        *SHARED,
        commands=_demonstration_commands,
    ),
    _analysis(
        "Units for a precision",
        PrecisionSettings,
        _Estimating("precision", "precision", plan_precision, precision.section),
    ),
    _analysis(
        "Withdrawal scheme",
        SchemeSettings,
        _Estimating("scheme", "scheme", plan_scheme, schemes.section),
    ),
    _analysis(
        "Inspection times",
        InspectionSettings,
        _Estimating("inspection", "inspect", plan_inspections, inspections.section),
    ),
)
