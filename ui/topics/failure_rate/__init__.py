"""The failure rate by period, with the calibrated test and the published charts."""

from ui.topics.topic import Topic, Verb

TOPIC = Topic(
    "failure_rate",
    "Failure rate",
    "Is the failure rate steady?",
    ":material/monitoring:",
    [Verb("chart", "is the failure rate steady?")],
)
