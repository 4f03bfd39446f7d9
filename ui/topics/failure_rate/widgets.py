"""The Failure rate page and its options."""

import streamlit as st

from core.distributions import DISTRIBUTIONS
from ui.results.rate_tests import SMOOTHINGS
from ui.state.workspace import Workspace
from ui.topics.failure_rate.findings import ANALYSIS
from ui.topics.failure_rate.settings import Settings
from ui.widgets.form import Form
from ui.widgets.model_options import DISCRETE_LABELS, MODEL_LABELS
from ui.widgets.results import show_analysis
from ui.widgets.text import plain

MODELS = {"": "None"} | DISCRETE_LABELS | MODEL_LABELS


def show(space: Workspace) -> None:
    show_analysis(space, ANALYSIS, _options)


def _options(form: Form[Settings]) -> None:
    with st.expander(
        "Options: period width, target, model, published charts", icon=":material/tune:"
    ):
        chart, published, theory = st.tabs(["Chart and test", "Published charts", "Exact theory"])
        with chart:
            _chart_options(form)
        with published:
            _published_options(form)
        with theory:
            _theory_options(form)


def _chart_options(form: Form[Settings]) -> None:
    unit = form.space.dataset.unit
    with st.container(horizontal=True):
        label = plain(f"Period width ({unit})") if unit else "Period width"
        form.number("width", label, placeholder="automatic")
        form.number(
            "target",
            "Target rate per period",
            placeholder="such as 0.02 for 2%",
            step=0.01,
            help="A known chance to fail in one period, to watch against as periods are added.",
        )
        form.select("model", "Draw a fitted model's rate", MODELS)
    with st.container(horizontal=True):
        form.number("replicates", "Replicates", step=1000)
        form.number("seed", "Seed")


def _published_options(form: Form[Settings]) -> None:
    if form.toggle("published", "Show Alghamdi's control charts and tests"):
        with st.container(horizontal=True):
            if form.select("smoothing", "Smoothing", SMOOTHINGS) == "chosen":
                form.number("factor", "Smoothing factor", step=0.05)
    if form.toggle("simulate", "Simulate each test's false alarms for these data"):
        form.number("samples", "Simulated experiments", step=100)


def _theory_options(form: Form[Settings]) -> None:
    if not form.toggle("theory", "Show why the plot seems to rise, and the rate's exact spread"):
        return
    with st.container(horizontal=True):
        model = DISTRIBUTIONS.get(form.select("theory_model", "True distribution", DISCRETE_LABELS))
        names = " ".join(each.name for each in model.parameters) if model else ""
        form.text("theory_parameters", f"Parameters ({names})", placeholder="fitted to the data")
    with st.container(horizontal=True):
        form.number("theory_units", "Units", placeholder="as in the data")
        form.number("theory_last", "Last period", placeholder="as in the data")
        form.number("theory_period", "Period to look at")
