"""Simulating data, censoring a complete sample, and choosing the design, on the Data page."""

import numpy as np
import pytest

from core.designs import Plan, simulate
from core.examples import example_sample
from core.models import population
from core.reading import ReadOptions, Source, read
from core.writing import sample_table
from tests.samples import mixed
from tests.ui.driving import open_page, page_text


def on_tab(app, tab):
    app.session_state["data.source"] = tab
    return app.run()


def change(app, tab, widget, key, value):
    getattr(app, widget)(key=key).set_value(value)
    return on_tab(app, tab)


def test_simulate_under_a_typed_scheme():
    app = on_tab(open_page("data"), "Simulate")
    app.session_state["workspace"].change("simulate", scheme="0*9, 20", causes=2)
    on_tab(app, "Simulate").button(key="experiment.Simulate").click()
    text = page_text(on_tab(app, "Simulate"))
    assert "30 units, 10 failures from 2 causes, 20 still running" in text
    assert "30 units run until 10 have failed" in text
    assert "common shape" in page_text(app.switch_page("pages/fit.py").run())


def test_censoring_starts_from_the_complete_sample_each_time():
    app = on_tab(open_page("data", "mice"), "Censor")
    for failures in (35, 50):
        change(app, "Censor", "number_input", "censor.failures", failures)
        app.button(key="experiment.Censor this complete sample").click()
        assert f"99 units, {failures} failures" in page_text(on_tab(app, "Censor"))


def test_censoring_needs_a_complete_sample():
    assert "needs a complete sample" in page_text(on_tab(open_page("data"), "Censor"))


def test_the_design_decides_the_recommended_method():
    app = open_page("data", "mice_type2")
    app.selectbox(key="design.name").set_value("type-1").run()
    assert "Limits: Adjusted profile" in page_text(app.switch_page("pages/fit.py").run())


RARE_TIES = simulate(
    population("geometric", {"p[A]": 0.01, "p[B]": 1e-9}, ties_recorded=True), Plan(units=9)
)


@pytest.mark.parametrize(
    "sample",
    [
        mixed(causes=("x", "y"), masked=0.2),
        example_sample("pumps"),
        example_sample("catheters"),
        RARE_TIES,
    ],
)
def test_a_written_sample_reads_back_the_same(sample):
    text = sample_table(sample).to_csv(index=False)
    again = read(Source("x.csv", text.encode()), ReadOptions(decimal="point")).sample

    def units(each):
        names = [each.cause_name(mask).split("+") for mask in np.repeat(each.cause, each.count)]
        columns = (np.repeat(c, each.count) for c in (each.lower, each.upper, each.entry))
        return sorted(zip(*columns, map(sorted, names), strict=True))

    assert units(again) == units(sample)
    assert (set(again.causes), again.ties_recorded) == (set(sample.causes), sample.ties_recorded)
