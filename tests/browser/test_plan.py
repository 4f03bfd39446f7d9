import pytest
from playwright.sync_api import expect

from tests.browser.serving import enter, headline, press

pytestmark = pytest.mark.thorough


def test_from_a_demonstration_to_a_scheme_that_is_checked_by_simulation(page):
    page.set_viewport_size({"width": 1366, "height": 768})
    page.goto("/plan")
    expect(headline(page)).to_contain_text("Run 22 units")
    enter(
        page.get_by_role("spinbutton", name="Failures allowed"), "1", page.get_by_text("38 units")
    )

    press(page.get_by_text("Withdrawals", exact=True), page.get_by_text("Withdraw 10 after"))
    chart = page.locator(".js-plotly-plot", has_text="C4").first
    expect(chart).to_contain_text("Best: 1.48")
    expect(chart).to_be_in_viewport(ratio=1)
    check = page.get_by_role("button", name="Check this plan by simulation")
    press(check, page.get_by_text("simulated tests the variance was"))
