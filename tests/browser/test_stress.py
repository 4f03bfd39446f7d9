import io

import numpy as np
import openpyxl
import pytest
from playwright.sync_api import expect
from scipy import stats

from core.phrases import number
from tests.browser.serving import enter, go_to, headline, settle, upload
from tests.browser.test_tasks import download
from tests.core.stress.ovens import arrhenius, column, highest, obvious_loglik, oven_test

pytestmark = pytest.mark.thorough


def oven_spreadsheet():
    """A workbook that leaves the unit of temperature unsaid, and its B10 life at 40 °C by SciPy."""
    sample = oven_test(seed=3, units=12)
    celsius, book = column(sample, "celsius"), openpyxl.Workbook()
    for row in (["Oven test, board rev. C"], [], ["Serial", "Temperature", "Hours", "Result"]):
        book.active.append(row)
    for unit, (heat, hours, failed) in enumerate(
        zip(celsius, sample.lower, sample.failed, strict=True)
    ):
        book.active.append([f"B-{unit}", heat, hours, "Failed" if failed else "Running"])
    book.save(content := io.BytesIO())
    x, law = arrhenius(celsius) - arrhenius(40), stats.gumbel_l
    (mu, _, sigma), _ = highest(
        lambda p: obvious_loglik(sample, law, p[0] + p[1] * x, p[2]), [11, 0.7, 0.5]
    )
    return content.getvalue(), np.exp(mu + sigma * law.ppf(0.1))


def test_from_an_oven_tests_spreadsheet_to_the_report(page, tmp_path):
    content, b10 = oven_spreadsheet()
    page.goto("/data")
    upload(page, "ovens.xlsx", content)
    expect(headline(page)).to_contain_text("36 units")
    go_to(page, "Fit")
    expect(page.get_by_text("The column 'Temperature' is not used, yet it clearly")).to_be_visible()
    settle(page)
    page.get_by_role("link", name="Go to Stress").click()
    expect(page.get_by_text("in °C, °F or K?")).to_be_visible()
    settle(page)
    page.get_by_role("button", name="Celsius").click()
    expect(headline(page)).to_contain_text("At 85 °C, 10% fail by")

    sentence = f"At 40 °C, 10% fail by {number(b10, 3)} hours (95% interval"
    enter(page.get_by_role("textbox", name="In use"), "40", page.get_by_text(sentence))
    expect(page.locator(".js-plotly-plot", has_text="In use: 40 °C").first).to_be_visible()
    highest_stress = page.get_by_text("The highest stress that meets it with 95% confidence is")
    enter(
        page.get_by_role("textbox", name="Requirement"),
        "B10 of at least 5000 hours",
        highest_stress,
    )

    go_to(page, "Report")
    report = download(page, "Download the report", tmp_path)
    page.context.set_offline(True)
    page.goto(report.as_uri())
    expect(page.locator("body")).to_contain_text(sentence)
    expect(page.locator("body")).to_contain_text("Shown with 95% confidence")
    expect(page.locator(".chart", has_text="Arrhenius scale")).to_have_count(1)
