"""A simulated rate may differ from the true one by its Monte Carlo error, and by no more."""

import pytest

ERRORS = 3


def about(percent, samples):
    """Equal to a percentage that `samples` trials would give at this true one."""
    return pytest.approx(percent, abs=ERRORS * (percent * (100 - percent) / samples) ** 0.5)
