"""What the user says of the report."""

from typing import Annotated

from pydantic import Field

from core.errors import Schema, validated
from core.project import Project

MOST_CHARACTERS = 2000
Words = Annotated[str, Field(max_length=MOST_CHARACTERS)]


class ReportSettings(Schema):
    title: str = Field(default="", max_length=300)
    author: str = Field(default="", max_length=300)
    conclusion: Words = ""
    comments: dict[str, Words] = Field(default_factory=dict, max_length=100)  # by analysis
    left_out: tuple[str, ...] = ()


def report_settings(project: Project) -> ReportSettings:
    return validated(ReportSettings, project.settings.get("report", {}), "A setting")
