"""From the warning about a two-population sample to the mixture's sentence."""

import pytest
from playwright.sync_api import expect

from tests.browser.serving import choose, go_to, headline, settle, upload
from tests.core.goodness.lives import two_populations

pytestmark = pytest.mark.thorough


def test_one_click_leads_from_a_misfit_to_the_model_that_fits(page):
    page.goto("/data")
    upload(page, "valves.csv", two_populations())
    expect(page.get_by_test_id("stSidebar")).to_contain_text("150 units")
    go_to(page, "Fit")
    expect(page.get_by_test_id("stAlert").filter(has_text="Automatic moved to")).to_be_visible()
    choose(page, "Model", "Weibull", exact=True)
    expect(headline(page)).to_contain_text("But the model does not fit.")
    warning = page.get_by_test_id("stAlert").filter(has_text="does not fit these data")
    expect(warning).to_contain_text("some weak units")
    expect(warning).to_be_in_viewport()
    expect(page.locator(".finding", has_text="failure rate")).to_have_count(0)

    page.get_by_role("button", name="Fit this model instead").click()
    expect(page.locator(".finding", has_text="are weak, and fail around")).to_be_visible()
    expect(warning).to_have_count(0)
    settle(page)
    page.get_by_role("tab", name="All models").click()
    expect(page.locator(".annotation-text", has_text="Lognormal")).to_be_visible()
