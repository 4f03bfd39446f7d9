"""Short lessons to teach from. They live in the address, and are no part of a project."""

from ui.topics.topic import Topic

TOPIC = Topic("learn", "Learn", "Learn one idea at a time", ":material/school:")
