"""Starts the dashboard and a browser, and clicks as a user would."""

import contextlib
import socket
import subprocess
import sys
import time
from pathlib import Path

from playwright.sync_api import TimeoutError, expect, sync_playwright

ROOT = Path(__file__).resolve().parents[2]
FROM_CHECKOUT = (sys.executable, "-c", "from ui.cli import main; main()")
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
TRIES = 5  # of an action that a redraw can swallow

expect.set_options(timeout=60_000)


@contextlib.contextmanager
def serve(command=FROM_CHECKOUT, folder=ROOT):
    with server_on(port := free_port(), command, folder):
        yield f"http://127.0.0.1:{port}"


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextlib.contextmanager
def server_on(port, command=FROM_CHECKOUT, folder=ROOT):
    """The server's process, which is killed without warning at the end."""
    server = subprocess.Popen([*command, "--port", str(port), "--no-browser"], cwd=folder)
    try:
        deadline = time.monotonic() + 90
        while True:
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", port)) == 0:
                    break
            assert server.poll() is None and time.monotonic() < deadline, "the server did not start"
            time.sleep(0.05)
        yield server
    finally:
        server.kill()
        server.wait()


@contextlib.contextmanager
def launch_chromium(path):
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


def settle(page):
    """Wait until the script has finished running."""
    page.wait_for_timeout(400)
    page.locator('[data-testid="stApp"][data-test-script-state="notRunning"]').wait_for()
    assert not page.get_by_test_id("stException").count()


def go_to(page, title):
    page.get_by_test_id("stSidebarNav").get_by_role("link", name=title).click()
    expect(page.get_by_role("heading", level=1)).to_be_visible()
    settle(page)


def choose(page, label, option, *, exact=False):
    box = page.get_by_role("combobox", name=label).first
    for _ in range(TRIES):
        box.scroll_into_view_if_needed()
        settle(page)  # a list that is opened while the page scrolls closes again
        box.click()
        with contextlib.suppress(TimeoutError):
            page.get_by_role("option", name=option, exact=exact).first.click(timeout=5000)
            return settle(page)
        page.keyboard.press("Escape")
    raise AssertionError(f"'{label}' does not offer '{option}'")


def enter(box, text, outcome):
    """Type into a box until the `outcome` shows."""
    for _ in range(TRIES):
        settle(box.page)
        box.fill(text)
        box.press("Enter")
        with contextlib.suppress(TimeoutError):
            return outcome.first.wait_for(timeout=20_000)
    raise AssertionError(f"'{text}' had no effect")


def press(control, outcome):
    """Click until the `outcome` shows."""
    for _ in range(TRIES):
        settle(control.page)
        with contextlib.suppress(TimeoutError):
            if not outcome.count():
                control.click(timeout=5000)
            return outcome.first.wait_for(timeout=20_000)
    raise AssertionError(f"{control} had no effect")


def unfold(page, title):
    page.locator("summary", has_text=title).click()
    settle(page)


def upload(page, name, content):
    content = content.encode() if isinstance(content, str) else content
    file = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
    page.locator("input[type=file]").wait_for(state="attached")
    settle(page)
    page.locator("input[type=file]").set_input_files(file)


def open_example(page, title):
    page.goto("/data")
    page.get_by_role("tab", name="Examples").click()
    settle(page)
    choose(page, "Example", title)


def headline(page):
    return page.locator(".finding").first
