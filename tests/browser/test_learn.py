import contextlib
import re

import pytest
from playwright.sync_api import TimeoutError, expect

from tests.browser.serving import TRIES, headline, press, settle

pytestmark = pytest.mark.thorough


def test_from_a_teachers_address_bar_to_the_real_page_and_back(page):
    page.set_viewport_size({"width": 1366, "height": 768})
    page.goto("/learn?lesson=inspection&spacing=500&inspections=4&units=100&work=0123456789abcdef")
    expect(headline(page)).to_contain_text("4 inspections, 500 hours apart, keep 84.7%")
    expect(page.locator(".js-plotly-plot", has_text="84.7%")).to_be_in_viewport(ratio=1)
    expect(page.get_by_test_id("stAlert")).to_have_count(0)

    for _ in range(TRIES):
        settle(page)
        page.get_by_role("slider").nth(1).press("Home")
        with contextlib.suppress(TimeoutError):
            page.get_by_text("One inspection, at 500 hours").wait_for(timeout=20_000)
            break
    changed = re.compile(r"lesson=inspection&spacing=500&inspections=1&units=100&work=\w+$")
    expect(page).to_have_url(changed)

    hand_over = page.get_by_role("button", name="Open these data in Fit").first
    press(hand_over, page.get_by_text("10% fail by"))
    expect(page.get_by_test_id("stSidebar")).to_contain_text("Lesson: Inspection (Guo)")
    expect(page).to_have_url(re.compile(r"/fit\?work=\w+$"))
    page.go_back()
    expect(headline(page)).to_contain_text("One inspection, at 500 hours")
    settle(page)
    expect(page).to_have_url(changed)
