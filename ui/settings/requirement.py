"""The requirement that a page judges its fit against."""

from collections.abc import Callable
from contextlib import suppress

from pydantic import Field

from core.errors import AnalysisError, Schema
from core.requirement import Compliance, Requirement, read_requirement
from ui.charts.marks import Mark, requirement_mark
from ui.results.dataset import Dataset
from ui.results.requirement import add_verdict
from ui.results.section import Section


class RequirementSettings(Schema):
    statement: str = Field(default="", max_length=300)
    confidence: float = Field(default=95.0, gt=50, lt=100)

    def required(self, unit: str) -> Requirement | None:
        if not self.statement.strip():
            return None
        return read_requirement(self.statement, unit=unit, confidence=self.confidence / 100)

    def options(self, unit: str) -> dict[str, object]:
        """For a command, which would refuse a statement that it cannot read."""
        with suppress(AnalysisError):
            if self.required(unit):
                return {"require": self.statement, "confidence": round(self.confidence / 100, 14)}
        return {}


def add_requirement(
    section: Section,
    dataset: Dataset,
    settings: RequirementSettings,
    judge: Callable[[Requirement], Compliance],
) -> list[Mark]:
    """Gives its mark for the charts. One that cannot be judged leaves the rest of the page."""
    try:
        if (requirement := settings.required(dataset.unit)) is None:
            return []
        found = judge(requirement)
    except AnalysisError as error:
        section.verdict = ["No verdict on the requirement yet.", str(error)]
        return []
    add_verdict(section, found)
    return [requirement_mark(found)]
