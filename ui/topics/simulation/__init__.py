"""Methods and test plans, tried on simulated data."""

from ui.topics.topic import Topic, Verb

TOPIC = Topic(
    "simulation",
    "Simulation",
    "Simulation",
    ":material/casino:",
    [Verb("study", "coverage, size and power studies")],
)
