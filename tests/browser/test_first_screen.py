"""What a laptop's screen shows of each page without scrolling."""

import pytest
from playwright.sync_api import expect

from core.examples import EXAMPLES
from tests.browser.serving import choose, go_to, headline, open_example, settle
from ui.catalogue import TOPICS

WITHOUT_A_CHART = ("report", "simulation")  # until they are asked for one


def test_each_page_shows_its_sentence_and_its_whole_first_chart(page):
    page.set_viewport_size({"width": 1366, "height": 768})
    page.goto("/fit")
    expect(headline(page)).to_be_visible()
    cut_off = {}
    for name, topic in TOPICS.items():
        if name in WITHOUT_A_CHART:
            continue
        go_to(page, topic.title)
        expect(page.get_by_role("heading", level=1)).to_contain_text(topic.heading)
        chart = page.locator(".js-plotly-plot").first
        example = page.get_by_role("button", name="Try an example")
        expect(chart.or_(example).first).to_be_visible()
        if example.count():
            example.click()
            expect(example).to_have_count(0)
        expect(chart).to_be_visible()
        settle(page)
        expect(headline(page)).to_be_in_viewport()
        box = chart.bounding_box()
        if (bottom := box["y"] + box["height"]) > 768:
            cut_off[name] = bottom
    assert cut_off == {}


def test_three_long_doubts_stand_beside_the_chart_and_on_a_phone_above_it(page):
    page.set_viewport_size({"width": 1366, "height": 768})
    open_example(page, EXAMPLES["catheters"].title)
    go_to(page, "Fit")
    choose(page, "Causes", "A distribution for each cause")
    chart, doubts = page.locator(".js-plotly-plot"), page.get_by_test_id("stAlertContentWarning")
    expect(chart).to_contain_text("site 1 alone")
    expect(doubts).to_have_count(3)
    page.get_by_role("heading", level=1).scroll_into_view_if_needed()
    for each in (headline(page), chart, *doubts.all()):
        expect(each).to_be_in_viewport(ratio=1)
    page.set_viewport_size({"width": 390, "height": 768})
    settle(page)
    assert doubts.last.bounding_box()["y"] < chart.bounding_box()["y"]


@pytest.mark.thorough
@pytest.mark.parametrize("example", ["weak_capacitors", "two_risks_35"])
def test_the_tallest_first_chart_fits_under_a_long_sentence_or_beside_a_doubt(page, example):
    page.set_viewport_size({"width": 1366, "height": 768})
    open_example(page, EXAMPLES[example].title)
    go_to(page, "Failure rate")
    expect(page.locator(".js-plotly-plot")).to_be_in_viewport(ratio=1)


def test_a_chart_is_saved_as_png_and_svg(page):
    page.goto("/fit")
    expect(page.locator(".js-plotly-plot")).to_contain_text("Weibull paper")
    saved = {}
    for kind in ("PNG", "SVG"):
        with page.expect_download() as started:
            page.get_by_role("button", name=kind).click()
        saved[started.value.suggested_filename] = started.value.path().read_bytes()
    assert saved["probability-plot.png"].startswith(b"\x89PNG")
    assert b"B10: 6,410 hours" in saved["probability-plot.svg"]
