"""The report's section of a project."""

from ui.settings.report import ReportSettings

SECTIONS = {"report": ReportSettings}
