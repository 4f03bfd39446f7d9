"""The report's downloads, while the page is still preparing it."""

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.browser.serving import go_to, headline, settle, upload

pytestmark = pytest.mark.thorough


def test_a_download_waits_for_a_slow_section_that_was_just_ticked(page):
    rng = np.random.default_rng(1)
    lives, ages = 1000 * rng.gamma(3, size=1500), rng.uniform(0, 6000, 1500)
    rows = (f"{min(a, b):.1f},{'F' if a < b else 'S'}" for a, b in zip(lives, ages, strict=True))
    page.goto("/data")
    upload(page, "field.csv", "\n".join(["hours,status", *rows]))
    expect(headline(page)).to_contain_text("1,500 units")
    go_to(page, "Report")
    button = page.get_by_role("button", name="Download the report")
    expect(button).to_be_visible()
    settle(page)
    with page.expect_download(timeout=90_000) as started:
        page.get_by_test_id("stCheckbox").get_by_text("Intervals").click()
        button.click()
    assert "<h2>Intervals</h2>" in started.value.path().read_text("utf-8")
