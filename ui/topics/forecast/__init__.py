"""The failures still to come, and the best age to replace."""

from ui.topics.topic import Topic, Verb

TOPIC = Topic(
    "forecast",
    "Forecast",
    "How many more will fail?",
    ":material/trending_up:",
    [Verb("forecast", "how many of the units still running will fail?")],
)
