"""What the user says of the report."""

from pydantic import Field

from core.errors import Schema, validated
from core.project import Project


class ReportSettings(Schema):
    title: str = Field(default="", max_length=300)
    author: str = Field(default="", max_length=300)
    left_out: tuple[str, ...] = ()


def report_settings(project: Project) -> ReportSettings:
    return validated(ReportSettings, project.settings.get("report", {}), "A setting")
