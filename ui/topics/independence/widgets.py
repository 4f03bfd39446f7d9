"""The independence page and its options."""

import streamlit as st

from core.errors import AnalysisError
from core.independence.counting import is_continuous
from ui.state.workspace import Workspace
from ui.topics.independence.findings import (
    ANALYSIS,
    ODDS_CHART,
    PERIOD_CHART,
    TIES_CHART,
    assess,
)
from ui.topics.independence.findings.verdict import pair_name
from ui.topics.independence.settings import ANY_CAUSES, Settings
from ui.widgets.form import Form
from ui.widgets.results import show_analysis


def show(space: Workspace) -> None:
    show_analysis(space, ANALYSIS, _options)


def _options(form: Form[Settings]) -> None:
    dataset, sample = form.space.dataset, form.space.dataset.sample
    if len(sample.causes) < 2 or dataset.cached("continuous", lambda: is_continuous(sample)):
        return
    with st.expander("Options", icon=":material/tune:"):
        _data_options(form)
        _test_options(form)
    _view_options(form)


def _data_options(form: Form[Settings]) -> None:
    sample = form.space.dataset.sample
    causes, after, until = st.columns([2, 1, 1])
    with causes:
        form.several(
            "causes",
            "Causes to test",
            {name: name for name in sample.causes},
            placeholder="All",
            help="Units that fail from the other causes stay in the tables. "
            "To merge causes, use the Data page.",
        )
    with after:
        form.number("after", "Only after time", placeholder="the start")
    with until:
        form.number("until", "Last time to test", placeholder="the end")
    if not sample.ties_recorded:
        form.toggle(
            "ties_recorded",
            "A second cause in the same period would have been recorded",
            help="Then seeing none is evidence. If your records allow only one cause, leave "
            "this off: the causes would seem to avoid each other.",
        )


def _test_options(form: Form[Settings]) -> None:
    resamples, seed = st.columns(2)
    with resamples:
        form.number("resamples", "Resamples", placeholder="1,999, or fewer if slow", step=1000)
    with seed:
        form.number("seed", "Seed")
    st.caption("Continuity correction of the modified Crowder test. The verdict does not use it.")
    added, in_variance, empty = st.columns(3)
    with added:
        form.number("added", "Added to each count", step=0.1)
    with in_variance:
        form.number("added_in_variance", "Added in the variance", step=0.1, placeholder="the same")
    with empty:
        form.number(
            "empty_variance", "Variance of an empty cell", step=0.1, placeholder="1 / added"
        )


def _view_options(form: Form[Settings]) -> None:
    """The choice that belongs to a chart is offered while that chart is open."""
    dataset = form.space.dataset
    try:
        result = assess(dataset, form.values)
    except AnalysisError:
        return
    left, right = st.columns(2, vertical_alignment="bottom")
    if result.tables.cells is not None and (len(result.pairs) > 1 or form.values.structure):
        with left:
            form.toggle("structure", "Compare structures: which causes are linked?")
    open_chart = st.session_state.get(f"{form.section}.chart") or TIES_CHART
    names = {pair_name(pair): pair_name(pair) for pair in result.pairs}
    with right:
        if open_chart == TIES_CHART and len(names) > 1:
            usual = {"": "The most linked pair, if any", ANY_CAUSES: "Any two or more causes"}
            form.select("ties", "Ties of", usual | names)
        elif open_chart == ODDS_CHART and len(names) > 1:
            form.select("pair", "Pair", {"": "The one that departs most"} | names)
        elif open_chart == PERIOD_CHART:
            times = {time: dataset.time(time, 12) for time in result.tables.time.tolist()}
            form.select("period", "Period ending at", {0.0: "The one that departs most"} | times)
