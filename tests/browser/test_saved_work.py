"""Work outlasts the server, and is never mixed up between browsers or tabs."""

import json
from contextlib import closing

import pytest
from playwright.sync_api import expect

from tests.browser.light_client import LightClient
from tests.browser.serving import TRIES, free_port, go_to, headline, server_on, settle, upload


def table(units):
    return "hours\n" + "".join(f"{100 + 7 * unit**2}\n" for unit in range(units))


def sidebar(page):
    return page.get_by_test_id("stSidebar")


def load(page, name, units):
    upload(page, name, table(units))
    expect(headline(page)).to_contain_text(f"{units} units")
    settle(page)


def click_until(button, outcome):
    """A redraw can swallow a click."""
    for _ in range(TRIES - 1):
        if not outcome.count():
            button.click()
        try:
            return expect(outcome).to_be_visible(timeout=15_000)
        except AssertionError:
            continue
    return expect(outcome).to_be_visible()


def saved_table(page):
    settle(page)
    with page.expect_download() as started:
        sidebar(page).get_by_role("button", name="Save project").click()
    return json.loads(started.value.path().read_bytes())["table"]["name"]


def test_an_open_tab_carries_on_after_the_server_is_killed(chromium, tmp_path, monkeypatch):
    monkeypatch.setenv("HAZARDLAB_HOME", str(tmp_path))
    port = free_port()
    with chromium.new_context(base_url=f"http://127.0.0.1:{port}") as context:
        context.set_default_timeout(60_000)
        page, later = context.new_page(), context.new_page()
        with server_on(port):
            page.goto("/data")
            load(page, "seals.csv", 11)
            later.goto("/data")
            load(later, "valves.csv", 7)  # the browser's latest work is not the first tab's
            later.close()
            page.evaluate("window.beforeRestart = true")
        with server_on(port):
            page.wait_for_function("window.beforeRestart === undefined", timeout=120_000)
            expect(headline(page)).to_contain_text("11 units")
            assert saved_table(page) == "seals.csv"
            go_to(page, "Groups")
            expect(sidebar(page)).to_contain_text("11 units")

            go_to(page, "Data")
            valves = page.locator('[class*="st-key-data-piece"]', has_text="valves")
            click_until(page.get_by_role("tab", name="recent work"), valves)
            reopened = headline(page).filter(has_text="7 units")
            click_until(valves.get_by_role("button", name="Reopen"), reopened)


@pytest.mark.thorough
def test_a_pasted_address_shows_nothing_and_a_shared_link_gives_a_copy(page, chromium):
    page.goto("/data")
    load(page, "private.csv", 9)
    (secret,) = [each["value"] for each in page.context.cookies() if "hazardlab" in each["name"]]
    assert "work=" in page.url and secret not in page.url

    with chromium.new_context() as context:
        context.set_default_timeout(60_000)
        other = context.new_page()
        other.goto(page.url)
        expect(other.get_by_text("belongs to another browser")).to_be_visible()
        expect(sidebar(other)).to_contain_text("Pumps in the field")
        expect(other.locator("body")).not_to_contain_text("private")

        share, link = page.get_by_role("button", name="Make a link"), page.get_by_text("?share=")
        click_until(sidebar(page).get_by_role("button", name="Share"), share)
        click_until(share, link)
        address = link.inner_text()
        other.goto(address)
        expect(sidebar(other)).to_contain_text("private")
        load(other, "theirs.csv", 5)
        assert "share=" not in other.url

        page.get_by_role("button", name="Withdraw").click()
        expect(link).to_have_count(0)
        expect(sidebar(page)).not_to_contain_text("theirs")
        other.goto(address)
        expect(other.get_by_text("it was withdrawn")).to_be_visible()
        expect(sidebar(other)).to_contain_text("5 units")


@pytest.mark.thorough
def test_two_tabs_at_one_address_part_and_back_retraces_the_pages(page):
    page.goto("data:text/html,<h1>Before</h1>")
    page.goto("/")
    expect(headline(page)).to_contain_text("10% fail by")
    go_to(page, "Data")
    load(page, "first.csv", 6)

    twin = page.context.new_page()
    twin.goto(page.url)
    expect(headline(twin)).to_contain_text("6 units")
    load(twin, "second.csv", 8)
    assert (saved_table(page), saved_table(twin)) == ("first.csv", "second.csv")
    twin.close()
    page.reload()
    expect(headline(page)).to_contain_text("6 units")

    fitted = headline(page).filter(has_text="10% fail by")
    click_until(page.get_by_role("button", name="Fit a life distribution"), fitted)
    for shown in ("6 units", "10% fail by"):
        page.evaluate("history.back()")
        expect(headline(page)).to_contain_text(shown)
        expect(sidebar(page)).to_contain_text("first")
    page.evaluate("history.back()")
    expect(page.get_by_role("heading")).to_have_text("Before")


def test_a_widget_is_told_its_value_until_the_browser_has_it(address):
    """Or it would show its default, and report that as a change with the next click."""
    with closing(LightClient(int(address.rpartition(":")[2]))) as client:
        client.connect("data")
        client.go_to("data")  # before the browser has drawn anything
        unit = client.widget("data.unit")
        assert (unit.set_value, unit.value) == (True, "hours")
        client.type("data.unit", "hours")
        assert not client.widget("data.unit").set_value  # which would wipe out what is being typed
