"""What only a browser can show: the editable table, and a refresh."""

import contextlib
import math
import random

import pytest
from playwright.sync_api import TimeoutError, expect
from scipy import stats

from tests.browser.serving import TRIES, choose, go_to, headline, settle, upload

pytestmark = pytest.mark.thorough

ROW_HEIGHT = 35


def open_data(page):
    page.goto("/data")
    expect(headline(page)).to_contain_text("60 units")
    settle(page)


def click_cell(page, row, across):
    """`row` counts from 1 under the header; `across` is a fraction of the table's width."""
    settle(page)
    grid = page.locator("details", has_text="View and edit").get_by_test_id("data-grid-canvas")
    grid.scroll_into_view_if_needed()
    box = grid.bounding_box()
    page.mouse.click(box["x"] + across * box["width"], box["y"] + ROW_HEIGHT * (row + 0.5))
    settle(page)


def type_into(page, row, across, text):
    """The foot of the table adds a row. A redraw can close a cell, and it is then opened again."""
    cell = page.locator("#portal textarea")
    for _ in range(TRIES):
        click_cell(page, row, across)
        if not cell.count():
            page.keyboard.press("Enter")
        with contextlib.suppress(TimeoutError):
            cell.fill(text, timeout=3000)
            page.keyboard.press("Enter")
            return settle(page)
    raise AssertionError(f"the cell in row {row} did not open")


def test_a_bad_row_outlasts_a_refresh_and_is_mended_in_place(page):
    open_data(page)
    upload(page, "field.csv", "hours;status\n410,5;F\nsoon;F\n1600;S\n")
    expect(headline(page)).to_have_text("field.csv is not in use yet.")
    page.reload()
    expect(page.get_by_text("1 row cannot be used")).to_be_visible()
    type_into(page, 2, 0.5, "2500,25")
    expect(headline(page)).to_have_text("3 units, 2 failures, 1 still running.")
    type_into(page, 1, 0.9, "S")
    expect(headline(page)).to_have_text("3 units, 1 failure, 2 still running.")
    page.reload()
    expect(page.get_by_text("The longest time is 2,500.25 hours.")).to_be_visible()


def test_one_cell_deep_in_a_large_table_changes_the_result(page):
    open_data(page)
    upload(page, "large.csv", "time,status\n" + "5,F\n" * 60_000)
    expect(headline(page)).to_contain_text("60,000 failures")
    page.get_by_text("View and edit the table").click()
    page.get_by_label("Start at row").fill("51234")
    page.keyboard.press("Enter")
    type_into(page, 1, 0.9, "S")
    expect(headline(page)).to_have_text("60,000 units, 59,999 failures, 1 still running.")


def test_a_table_is_typed_from_nothing(page):
    open_data(page)
    page.get_by_role("tab", name="Type").click()
    choose(page, "Layout", "List")
    page.get_by_role("button", name="Type into an empty table").click()
    expect(page.get_by_text("Type the first row")).to_be_visible()
    for row, text in enumerate(("120", "300+"), start=1):
        type_into(page, row, 0.8, text)
    expect(headline(page)).to_have_text("2 units, 1 failure, 1 still running.")


def test_a_click_while_the_page_redraws_changes_no_option(page):
    open_data(page)
    page.evaluate(
        """() => new MutationObserver((_, observer) => {
            if (!document.querySelector('.finding')?.innerText.includes('60,000')) return;
            observer.disconnect();
            [...document.querySelectorAll('summary')]
                .find(s => s.innerText.includes('View')).click();
        }).observe(document.body, {subtree: true, childList: true, characterData: true})"""
    )
    upload(page, "large.csv", "time,status\n" + "5,F\n" * 60_000)
    expect(page.get_by_label("Start at row")).to_be_visible()
    settle(page)
    expect(headline(page)).to_contain_text("60,000 failures")
    expect(page.get_by_label("Time unit")).to_have_value("")


def test_a_maintenance_export_is_taken_to_the_right_b10(page):
    chance, failures, survivors = random.Random(3), [], []
    lines = ["Asset,Meter at install,Meter at removal,Reason for removal,Cost"]
    for asset in range(60):
        life, due = round(chance.weibullvariate(9000, 2.5)), chance.randrange(4000, 14_000)
        (failures if life < due else survivors).append(min(life, due))
        reasons = ["Seal leak", "Cam"] if life < due else ["Scheduled", "No fault found", "Loan"]
        start, reason = chance.randrange(30_000), chance.choice(reasons)
        lines.append(f"P-{asset},{start},{start + min(life, due)},{reason},{chance.randrange(900)}")
    shape, _, scale = stats.weibull_min.fit(stats.CensoredData(failures, right=survivors), floc=0)
    b10 = scale * (-math.log(0.9)) ** (1 / shape)

    open_data(page)
    upload(page, "removals.csv", "\n".join(lines))
    expect(page.get_by_text("4 questions are open")).to_be_visible()
    settle(page)
    page.get_by_role("button", name="Take the likeliest answers").click()
    expect(headline(page)).to_contain_text("from 3 causes")
    expect(page.get_by_text("Row 2: 1 unit")).to_be_visible()
    choose(page, "Loan", "Still running")
    expect(headline(page)).to_contain_text(f"{len(failures)} failures from 2 causes")
    go_to(page, "Fit")
    choose(page, "Model", "Weibull", exact=True)
    expect(headline(page)).to_contain_text(f"10% fail by {round(b10, -1):,.0f}")
