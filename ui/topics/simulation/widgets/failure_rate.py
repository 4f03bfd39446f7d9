"""The options of a failure-rate study on the Simulation page."""

import streamlit as st

from core.distributions import DISTRIBUTIONS
from core.studies.failure_rate_presets import PRESETS
from ui.results.rate_tests import SMOOTHINGS
from ui.topics.simulation.settings.failure_rate import OWN, RATES, Settings
from ui.widgets.form import Form
from ui.widgets.model_options import DISCRETE_LABELS


def options(form: Form[Settings]) -> None:
    presets = {name: study["title"] for name, study in PRESETS.items()} | {OWN: "My own design"}
    own = form.select("preset", "Design", presets) == OWN
    if own:
        _own_design(form)
    with st.container(horizontal=True):
        form.number("samples", "Samples for each design", step=100)
        form.number("seed", "Seed")
        if own:
            form.select(
                "smoothing", "Smoothing", {key: SMOOTHINGS[key] for key in ("grid", "free")}
            )


def _own_design(form: Form[Settings]) -> None:
    with st.container(horizontal=True):
        name = form.select(
            "model", "True failure rate", DISCRETE_LABELS | {RATES: "Rates that I type"}
        )
        if name in DISTRIBUTIONS:
            names = " ".join(each.name for each in DISTRIBUTIONS[name].parameters)
            form.text("parameters", f"Parameters ({names})")
        else:
            form.text("rates", "Rate in each period (the last goes on)")
        form.text("sizes", "Sample sizes")
    with st.container(horizontal=True):
        form.number("withdrawal", "Withdrawn per period", step=0.05, help="0.1 means 10%.")
        form.number("stop", "Stop after period", placeholder="never")
        form.number("latest_entry", "Latest age at entry")
        form.number("target", "Target rate to monitor", placeholder="none", step=0.01)
    form.toggle("part_periods", "Units enter and leave part-way through periods")
