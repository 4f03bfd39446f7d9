import pytest
from playwright.sync_api import expect

from tests.browser.serving import enter, headline

pytestmark = pytest.mark.thorough


def test_a_requirement_gets_its_verdict_and_its_mark_on_the_first_screen(page):
    page.set_viewport_size({"width": 1366, "height": 768})
    page.goto("/fit")
    chart = page.locator(".js-plotly-plot").first  # the old one lingers, hidden, after a redraw
    expect(chart).to_contain_text("B10: 6,410 hours")
    expect(chart).to_be_in_viewport(ratio=1)

    box = page.get_by_role("textbox", name="Requirement")
    enter(box, "B10 of at least 3,000 hours", page.get_by_text("Shown with 95% confidence"))
    expect(chart).to_contain_text("Requirement: shown")
    expect(chart).to_be_in_viewport(ratio=1)
    expect(headline(page)).to_be_in_viewport(ratio=1)
