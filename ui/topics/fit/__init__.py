"""A life distribution with its limits, and the curve that assumes none."""

from ui.topics.topic import Topic, Verb

TOPIC = Topic(
    "fit",
    "Fit",
    "How long does it last?",
    ":material/show_chart:",
    [
        Verb("fit", "fit a life distribution"),
        Verb("curve", "nonparametric survival and incidence", "verb.curve"),
    ],
)
