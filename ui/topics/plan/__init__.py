"""What test to run: to demonstrate a reliability, or to estimate a life most precisely."""

from ui.topics.topic import Topic, Verb

TOPIC = Topic(
    "plan",
    "Plan",
    "What test should we run?",
    ":material/checklist:",
    [Verb("plan", "size a test, or choose its withdrawals or inspections")],
)
