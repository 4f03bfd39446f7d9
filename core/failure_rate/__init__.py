"""Is the failure rate steady? Each function here takes a life table from `core.periods`."""

from .calibrated import RateTest, constant_rate_test
from .monitoring import Monitoring, monitor
from .published import PublishedTests, published_tests
from .verdicts import false_alarms

__all__ = [
    "Monitoring",
    "PublishedTests",
    "RateTest",
    "constant_rate_test",
    "false_alarms",
    "monitor",
    "published_tests",
]
