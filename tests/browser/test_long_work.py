"""Slow work on a real server: progress, Cancel, a refresh and Ctrl-C."""

import signal
import sys

import psutil
import pytest
from playwright.sync_api import expect

from tests.browser.serving import choose, headline, serve, unfold

pytestmark = pytest.mark.thorough

RUNNING = "It goes on while you look at other pages"


def visit(page, title):
    """Without waiting for the page's work to end."""
    page.get_by_test_id("stSidebarNav").get_by_role("link", name=title).click()


@pytest.mark.skipif(sys.platform == "win32", reason="Ctrl-C cannot be sent to one process")
def test_slow_work_can_be_cancelled_outlasts_a_refresh_and_does_not_hold_up_ctrl_c(chromium):
    others = set(psutil.Process().children())
    with serve() as address, chromium.new_context(base_url=address) as context:
        (server,) = set(psutil.Process().children()) - others
        context.set_default_timeout(60_000)
        page = context.new_page()
        page.goto("/intervals")
        expect(headline(page)).to_contain_text("10% fail by")
        unfold(page, "Options")
        choose(page, "Model", "Gamma", exact=True)
        page.get_by_role("spinbutton", name="Replicates").first.fill("100000")
        page.keyboard.press("Enter")
        expect(page.get_by_text("Refitting simulated samples")).to_be_visible()
        page.get_by_role("button", name="Cancel").click()
        expect(page.get_by_role("button", name="Start again")).to_be_visible()
        expect(headline(page)).to_have_count(0)

        visit(page, "Simulation")
        choose(page, "Designs", "all 20 designs")
        page.get_by_role("button", name="Run the study").click()
        expect(page.get_by_text(RUNNING)).to_be_visible()
        page.reload()
        expect(page.get_by_text(RUNNING)).to_be_visible()
        while len(server.children()) < 2:  # a worker, beside Python's tracker of resources
            expect(page.get_by_text(RUNNING)).to_be_visible()
            page.wait_for_timeout(100)
        visit(page, "Report")
        expect(page.get_by_text("Refitting simulated samples")).to_be_visible()
        expect(page.get_by_test_id("stSidebar")).to_contain_text("Study: ")

        workers = server.children()
        server.send_signal(signal.SIGINT)
        assert server.wait(timeout=30) == 0  # the study alone needs minutes
        _, left = psutil.wait_procs(workers, timeout=10)
        assert [each for each in left if each.status() != psutil.STATUS_ZOMBIE] == []
