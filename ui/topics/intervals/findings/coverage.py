"""The check of coverage for the model, quantities and methods of the Intervals page."""

from ui.findings.coverage import CoverageQuestion
from ui.findings.coverage_check import CoverageCheck
from ui.results.dataset import Dataset
from ui.settings.modelling import modelled
from ui.topics.intervals.settings import CoverageRun, CoverageSettings


def _question(dataset: Dataset, settings: CoverageSettings) -> CoverageQuestion:
    chosen, asked = modelled(dataset, settings.fit, settings.design), settings.intervals
    names = asked.names(chosen.fit.model, settings.fit)
    return CoverageQuestion(chosen, names, asked, settings, asked.methods)


CHECK = CoverageCheck(
    "coverage",
    "Coverage check",
    "Intervals",
    CoverageSettings,
    CoverageRun,
    _question,
    "carriers",
    ("intervals", "fit", "design"),
)
ANALYSIS = CHECK.analysis
