"""Saved projects, opened as a user would open them."""

import json

import pytest
from playwright.sync_api import expect

from tests.browser.serving import go_to, headline, upload
from tests.projects import fixture

pytestmark = pytest.mark.thorough


def test_a_project_keeps_its_choices_until_one_click_and_says_what_differs(page):
    stored = json.loads(fixture("five-causes", version=2))
    stored["results"]["fit"]["B10"] = 50
    page.goto("/report")
    upload(page, "five.json", json.dumps(stored))
    expect(page.get_by_role("alert").filter(has_text="was 50 and is now 43.43")).to_be_visible()

    go_to(page, "Fit")
    expect(headline(page)).to_have_text("10% fail by 43.4 hours (95% interval 29.1 to 64.8).")
    page.get_by_role("button", name="Use today's defaults").click()
    expect(page.locator("body")).to_contain_text("Limits: Adjusted profile")
    expect(page.locator("body")).not_to_contain_text("was 50")
