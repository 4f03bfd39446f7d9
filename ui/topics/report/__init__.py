"""The report, the workbook and the project file."""

from ui.topics.topic import Topic, Verb

TOPIC = Topic(
    "report",
    "Report",
    "Report",
    ":material/description:",
    [Verb("report", "an HTML report from a project file")],
)
