import sys

import pytest


@pytest.fixture(autouse=True)
def _own_main_module(monkeypatch):
    """AppTest leaves its script as `__main__`, which a later test's worker processes would run."""
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])


@pytest.fixture(autouse=True, scope="session")
def _home_of_the_run(tmp_path_factory):
    """No test sees the user's stored work, nor does any process that a test or a fixture starts."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("HAZARDLAB_HOME", str(tmp_path_factory.mktemp("home")))
        patch.delenv("HAZARDLAB_IN_MEMORY", raising=False)
        yield
