"""The one list of topics. Navigation, the report, project files and the verbs follow from it."""

from importlib import import_module

from ui.topics.topic import Topic

# The pages by task, as the navigation groups them.
TASKS = {
    "Analyse": ("data", "fit", "intervals", "failure_rate", "independence"),
    "Compare": ("groups", "stress"),
    "Decide": ("forecast", "plan", "report"),
    "Teach": ("learn", "simulation"),
}
TOPICS: dict[str, Topic] = {
    name: import_module(f"ui.topics.{name}").TOPIC for names in TASKS.values() for name in names
}
FIRST_PAGE = "fit"
