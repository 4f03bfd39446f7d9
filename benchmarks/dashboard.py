"""Waiting times in a real browser: python -m benchmarks.dashboard"""

import shutil
import statistics
import time

from core.examples import EXAMPLES
from tests.browser.serving import go_to, launch_chromium, serve, settle

CHART_DRAWN = "document.querySelector('.js-plotly-plot .scatterlayer path') !== null"


def main() -> None:
    with launch_chromium(shutil.which("chromium")) as browser:
        starts = []
        for _ in range(7):
            page, began = browser.new_page(), time.perf_counter()
            with serve() as address:
                page.goto(address)
                page.wait_for_function(CHART_DRAWN)
                starts.append(time.perf_counter() - began)
            page.close()
        print(
            f"From the command to the first chart: {statistics.median(starts):.1f} s (median of 7)"
        )

        with serve() as address:
            page = browser.new_page()
            page.goto(address)
            page.wait_for_function(CHART_DRAWN)
            print(f"{'Seconds to the sentence':44}{'choosing it':>12}{'then Fit':>10}")
            for example in reversed(EXAMPLES.values()):
                go_to(page, "Data")
                page.get_by_role("tab", name="Examples").click()
                settle(page)
                page.get_by_role("combobox", name="Example").fill(example.title)
                waits = []
                for target, sign in (
                    (
                        page.get_by_role("option", name=example.title).first,
                        f"{example.title}. {example.good_for[:12]}",
                    ),
                    (page.get_by_role("link", name="Fit"), "95% interval"),
                ):
                    target.hover()
                    began = time.perf_counter()
                    page.mouse.down()
                    page.mouse.up()
                    page.wait_for_function(
                        "sign => document.body.innerText.includes(sign)", arg=sign
                    )
                    waits.append(time.perf_counter() - began)
                    settle(page)
                print(f"{example.title:44}{waits[0]:12.2f}{waits[1]:10.2f}", flush=True)


if __name__ == "__main__":
    main()
