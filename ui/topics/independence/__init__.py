"""Whether causes of failure strike together more or less often than by chance."""

from ui.topics.topic import Topic, Verb

TOPIC = Topic(
    "independence",
    "Independence",
    "Do the causes act alone?",
    ":material/join_inner:",
    [Verb("independence", "do the causes of failure act alone?")],
)
