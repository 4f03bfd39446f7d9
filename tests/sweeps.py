"""Cases of which `make test` runs a few, and `make test-thorough` the rest."""

import pytest


def sweep(names, *usual):
    assert set(usual) <= set(names)
    return [
        pytest.param(name, marks=[pytest.mark.thorough] * (name not in usual)) for name in names
    ]
