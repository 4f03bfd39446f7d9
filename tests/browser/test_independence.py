import pytest
from playwright.sync_api import expect

from tests.browser.serving import choose, headline, settle

pytestmark = pytest.mark.thorough


def test_from_an_explanation_to_a_verdict_and_one_periods_table(page):
    page.goto("/independence")
    expect(page.get_by_text("No test is possible")).to_be_visible()
    page.get_by_role("button", name="Try an example").click()
    expect(headline(page)).to_contain_text("The causes do not act alone")
    expect(page.get_by_text("Expected if independent", exact=True)).to_be_visible()
    settle(page)

    page.get_by_role("tab", name="One period").click()
    choose(page, "Period ending at", "4 days")
    expect(page.get_by_text("with 70 units at risk")).to_be_visible()

    page.get_by_text("Options", exact=True).click()
    page.get_by_label("Only after time").fill("5")
    page.keyboard.press("Enter")
    expect(headline(page)).to_contain_text("1 unit failed from")
    page.reload()
    expect(headline(page)).to_contain_text("1 unit failed from")


def test_a_study_of_ones_own_design(page):
    page.goto("/simulation")
    choose(page, "Question", "tests of independence")
    choose(page, "Designs", "Your own design")
    page.get_by_label("Samples per design").fill("40")
    page.keyboard.press("Enter")
    settle(page)
    page.get_by_role("button", name="Run the study").click()
    expect(headline(page)).to_contain_text("the recommended test raises a false alarm in")
    expect(page.get_by_text("2 × G(0.25), own delay for 2, n = 200")).to_be_visible()
