"""The one list of topics. Navigation, the report, project files and the verbs follow from it."""

from importlib import import_module

from ui.topics.topic import Topic

TOPICS: dict[str, Topic] = {
    name: import_module(f"ui.topics.{name}").TOPIC
    for name in (
        "data",
        "fit",
        "intervals",
        "groups",
        "stress",
        "forecast",
        "failure_rate",
        "independence",
        "plan",
        "simulation",
        "report",
    )
}
FIRST_PAGE = "fit"
