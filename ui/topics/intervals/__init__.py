"""Every interval method on the same data, and how often each holds the truth."""

from ui.topics.topic import Topic

TOPIC = Topic("intervals", "Intervals", "How sure are we?", ":material/align_horizontal_center:")
