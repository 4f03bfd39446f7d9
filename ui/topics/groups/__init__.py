"""The lives of groups, side by side."""

from ui.topics.topic import Topic, Verb

TOPIC = Topic(
    "groups",
    "Groups",
    "Do the groups differ?",
    ":material/stacked_line_chart:",
    [Verb("groups", "do the groups last equally long?")],
)
