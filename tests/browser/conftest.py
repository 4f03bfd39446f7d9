"""A real server on loopback and a real Chromium."""

import os
import shutil

import pytest

from tests.browser.serving import launch_chromium, serve


def pytest_collection_modifyitems(items):
    """A click can be lost in a redraw on a busy machine. The summary names every second try."""
    for item in items:
        if "chromium" in item.fixturenames:
            item.add_marker(pytest.mark.flaky(reruns=1))


@pytest.fixture(scope="session")
def chromium():
    path = os.environ.get("HAZARDLAB_CHROMIUM") or shutil.which("chromium")
    if not path:
        reason = "no Chromium on PATH; install it or set HAZARDLAB_CHROMIUM"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    with launch_chromium(path) as browser:
        yield browser


@pytest.fixture(scope="session")
def address(chromium):
    with serve() as url:
        yield url


@pytest.fixture
def page(chromium, address):
    """A fresh browser on the dashboard. The test fails if a page asks anything of another host."""
    context = chromium.new_context(viewport={"width": 1280, "height": 900}, base_url=address)
    context.set_default_timeout(60_000)
    requested = []
    context.on("request", lambda request: requested.append(request.url))
    yield context.new_page()
    context.close()
    assert [
        url for url in requested if not url.startswith((address, "blob:", "data:", "file:"))
    ] == []
