"""What is in the table, and how it is read."""

from ui.topics.topic import Topic

TOPIC = Topic("data", "Data", "Data", ":material/table:")
