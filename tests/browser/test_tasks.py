"""Three tasks, done as a new user would do them."""

import io
import re

import numpy as np
import openpyxl
import pytest
from playwright.sync_api import expect
from scipy import stats

from core.examples import FOLDER
from tests.browser.serving import choose, go_to, headline, open_example, settle, unfold, upload

SEAL = "<script>seal</script>"


def field_spreadsheet():
    """A workbook with a title above the header, and the B10 life that SciPy finds in it."""
    rng = np.random.default_rng(8)
    life, age = np.round(9000 * rng.weibull(2.2, 45)) + 1, np.round(rng.uniform(2000, 12_000, 45))
    book = openpyxl.Workbook()
    for row in (["Fleet returns, spring"], [], ["Serial", "Hours", "F/S", "Failure mode"]):
        book.active.append(row)
    for unit, failed in enumerate(life < age):
        mode = (SEAL, "![x](http://example.invalid/x.png)")[unit % 2] if failed else None
        book.active.append([f"P-{unit}", min(life[unit], age[unit]), "F" if failed else "S", mode])
    book.save(content := io.BytesIO())
    data = stats.CensoredData.right_censored(np.minimum(life, age), life >= age)
    return content.getvalue(), stats.weibull_min(*stats.weibull_min.fit(data, floc=0)).ppf(0.1)


def download(page, label, folder):
    with page.expect_download() as started:
        page.get_by_role("button", name=label).click()
    started.value.save_as(path := folder / started.value.suggested_filename)
    return path


def test_from_a_field_spreadsheet_to_a_report_and_back(page, chromium, address, tmp_path):
    content, b10 = field_spreadsheet()
    page.goto("/")
    page.get_by_role("link", name="Use your own data").click()
    upload(page, "returns.xlsx", content)
    expect(headline(page)).to_contain_text("45 units")
    page.get_by_role("button", name="Fit a life distribution").click()
    expect(headline(page)).to_contain_text(f"10% fail by {round(b10, -1):,.0f} hours (95% interval")
    expect(page.locator(".js-plotly-plot").first).to_contain_text("Weibull paper")

    choose(page, "Causes", "common shape")
    expect(page.locator(".js-plotly-plot").first).to_contain_text(f"{SEAL} alone")
    sentence = headline(page).inner_text()
    page.reload()
    expect(page.locator(".js-plotly-plot").first).to_contain_text(f"{SEAL} alone")

    page.goto("/intervals")  # a deep link, with no token in it
    expect(headline(page)).to_have_text(sentence)
    go_to(page, "Report")
    page.get_by_role("textbox", name="Title").fill("Spring review")
    page.keyboard.press("Enter")
    settle(page)
    report = download(page, "Download the report", tmp_path)
    project = download(page, "Save the project", tmp_path)
    assert len(openpyxl.load_workbook(download(page, "workbook", tmp_path)).sheetnames) > 5

    page.context.set_offline(True)
    page.goto(report.as_uri())
    expect(page.get_by_role("heading", level=1)).to_have_text("Spring review")
    expect(page.locator("body")).to_contain_text(sentence)
    expect(page.locator(".chart.js-plotly-plot")).to_have_count(14)
    expect(page.locator(".chart").nth(1)).to_contain_text(SEAL)

    # Another browser sees none of this, until it is handed the project.
    with chromium.new_context(base_url=address) as context:
        other = context.new_page()
        other.goto("/fit")
        expect(other.get_by_test_id("stSidebar")).to_contain_text("Pumps in the field")
        go_to(other, "Report")
        upload(other, project.name, project.read_bytes())
        expect(other.get_by_text("Opened spring")).to_be_visible()
        go_to(other, "Fit")
        expect(headline(other)).to_have_text(sentence)


@pytest.mark.thorough
def test_a_lesson_on_why_a_bootstrap_interval_can_miss(page):
    open_example(page, "Personnel carriers")
    page.get_by_role("tab", name="Censor").click()
    settle(page)
    choose(page, "Design", "Type II", exact=True)
    page.get_by_role("spinbutton", name="Failures").fill("12")
    page.keyboard.press("Enter")
    settle(page)
    page.get_by_role("button", name="Censor this complete sample").click()
    expect(headline(page)).to_have_text("19 units, 12 failures, 7 still running.")

    go_to(page, "Intervals")
    expect(page.locator(".js-plotly-plot").first).to_contain_text("Resampled failures")
    page.get_by_role("button", name="Check coverage").click()
    page.get_by_role("tab", name="Bootstrap distribution").click()  # must not stop the check
    verdict = page.get_by_text("These miss too often")
    expect(verdict).to_be_visible(timeout=240_000)
    coverage = re.search(r"Resampled failures ([\d.]+)%", verdict.inner_text())[1]
    assert float(coverage) == pytest.approx(58, abs=7)
    expect(page.get_by_text("Pivotal (recommended) contains")).to_contain_text("keeps its level")


@pytest.mark.thorough
def test_from_a_life_table_to_two_verdicts(page):
    page.goto("/data")
    upload(page, "ward.csv", (FOLDER / "catheters.csv").read_bytes().replace(b",", b";"))
    expect(headline(page)).to_contain_text("334 units, 84 failures from 2 causes")
    go_to(page, "Failure rate")
    expect(headline(page)).to_contain_text("failure rate")
    expect(page.locator(".js-plotly-plot").first).to_be_visible()
    go_to(page, "Independence")
    expect(headline(page)).to_contain_text("do not act alone")


@pytest.mark.thorough
def test_the_transistors_and_the_mice_by_clicking(page):
    open_example(page, "Transistors")
    expect(page.get_by_role("combobox", name="Design")).to_have_value(
        re.compile("Progressive inspection")
    )
    go_to(page, "Fit")
    expect(page.get_by_text("63.7% survive past 150 hours")).to_be_visible()

    open_example(page, "stopped at 35")
    go_to(page, "Fit")
    unfold(page, "Options")
    choose(page, "Interval method", "Wald", exact=True)
    expect(page.get_by_text("The shape is 1.94 (95% interval 1.33 to 2.55)")).to_be_visible()


@pytest.mark.thorough
def test_a_study_runs_and_can_be_cancelled(page):
    page.goto("/simulation")
    choose(page, "Designs", "all 20 designs")
    page.get_by_role("button", name="Run the study").click()
    page.get_by_role("button", name="Cancel").click()
    choose(page, "Designs", "Fauzy")
    page.get_by_role("button", name="Run the study").click()
    expect(headline(page)).to_contain_text("Recommended limits cover 9", timeout=240_000)
