import pytest
from playwright.sync_api import expect

from tests.browser.serving import headline, settle

pytestmark = pytest.mark.thorough


def test_from_the_verdict_to_the_probability_plot_and_another_b_life(page):
    page.goto("/groups")
    expect(headline(page)).to_contain_text("do not show a difference between the groups")
    expect(page.get_by_text("1.53 times as long (95% interval")).to_be_visible()
    settle(page)

    page.get_by_role("tab", name="Probability plot by group").click()
    expect(page.get_by_text("Failed (Weibull paper)")).to_be_visible()
    expect(page.locator(".legendtext:visible")).to_have_text(["North", "South"])

    page.get_by_text("Options", exact=True).click()
    page.get_by_label("B-lives (% failed)").fill("50")
    page.keyboard.press("Enter")
    expect(page.get_by_text("The B50 life runs from")).to_be_visible()
    page.reload()
    expect(page.get_by_text("The B50 life runs from")).to_be_visible()
