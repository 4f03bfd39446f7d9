"""From an upload to a failure-rate verdict, a target and the published charts."""

import pytest
from playwright.sync_api import expect

from tests.browser.serving import choose, go_to, headline, settle

pytestmark = pytest.mark.thorough

BATHTUB = "time,failed,censored\n1,90,0\n2,30,0\n3,8,0\n4,9,0\n5,8,0\n6,25,0\n7,70,260\n"


def test_a_life_table_is_found_to_be_a_bathtub(page):
    page.goto("/data")
    file = {"name": "relays.csv", "mimeType": "text/csv", "buffer": BATHTUB.encode()}
    page.locator("input[type=file]").set_input_files(file)
    expect(page.get_by_test_id("stSidebar")).to_contain_text("500 units, 240 failures")
    go_to(page, "Failure rate")
    expect(headline(page)).to_contain_text("The failure rate is a bathtub")
    expect(page.locator(".legendtext", has_text="Above the limit")).to_be_visible()

    page.get_by_role("tab", name="FRCC2").click()
    expect(page.locator(".legendtext", has_text="FRCC2 signal")).to_be_visible()

    page.get_by_text("Options: period width").click()
    settle(page)
    choose(page, "Draw a fitted model's rate", "Geometric")
    page.get_by_role("spinbutton", name="Target rate per period").fill("0.02")
    page.keyboard.press("Enter")
    expect(headline(page)).to_contain_text("Alarm in period 1: the failure rate has run above")

    page.reload()
    expect(headline(page)).to_contain_text("Alarm in period 1: the failure rate has run above")
    expect(page.locator(".legendtext", has_text="Alarm above")).to_be_visible()
