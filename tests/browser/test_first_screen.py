"""What a laptop's screen shows of each page without scrolling."""

from playwright.sync_api import expect

from tests.browser.serving import go_to, headline, settle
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
