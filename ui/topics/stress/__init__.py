"""Life at the use condition, from an accelerated test."""

from ui.topics.topic import Topic

TOPIC = Topic("stress", "Stress", "How long will it last in use?", ":material/thermostat:")
