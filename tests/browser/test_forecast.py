import pytest
from playwright.sync_api import expect

from tests.browser.serving import enter, go_to, headline, upload

pytestmark = pytest.mark.thorough

TRIANGLE = """Monat;Verkauft;Feb 25;Mrz 25;Apr 25;Mai 25;Summe
Jan 25;900;4;9;7;12;32
Feb 25;1100;;6;5;11;22
Apr 25;800;;;;3;3
Summe;2800;4;15;12;26;57
"""


def test_from_a_warranty_triangle_to_the_forecast(page):
    page.goto("/data")
    upload(page, "returns.csv", TRIANGLE)
    expect(headline(page)).to_have_text("2,800 units, 57 failures, 2,743 still running.")
    expect(page.get_by_text("A warranty triangle of 3 lots")).to_be_visible()

    go_to(page, "Forecast")
    expect(headline(page)).to_contain_text("returns in the next 4 months (95% prediction limits")
    expect(page.locator(".xtick:visible", has_text="Sep 2025")).to_be_visible()

    shorter = page.get_by_text("returns in the next 2 months")
    enter(page.get_by_role("spinbutton", name="Months ahead"), "2", shorter)
    expect(headline(page)).to_contain_text("from the 2,743 units still running")
