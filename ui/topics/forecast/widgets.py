"""The Forecast page and its options."""

from dataclasses import replace

import streamlit as st

from core.triangle import AGE_LABELS, Ages, Triangle
from ui.state.workspace import Workspace
from ui.topics.forecast.findings import ANALYSIS
from ui.topics.forecast.settings import Settings
from ui.widgets.form import Form, bound
from ui.widgets.model_options import choose_by_cause, choose_level, choose_model, fit_form
from ui.widgets.results import show_analysis
from ui.widgets.text import plain

WIDTH = 220


def show(space: Workspace) -> None:
    show_analysis(space, ANALYSIS, _options, _span)


def _in_unit(form: Form[Settings], label: str) -> str:
    unit = form.space.dataset.unit
    return plain(f"{label} ({unit})") if unit else label


def _span(form: Form[Settings]) -> None:
    """A value that no longer suits the data stays on show, so that it can be cleared."""
    triangle, values = form.space.dataset.sample.triangle, form.values
    if not triangle or values.horizon is not None:
        tip = "The further use of each unit that is still running."
        form.number("horizon", _in_unit(form, "Horizon"), placeholder="Automatic", help=tip)
    label = f"{triangle.calendar.unit.capitalize()} ahead" if triangle else "Periods"
    form.number("periods", label, placeholder="Automatic")
    if not triangle or values.rate is not None:
        tip = "Such as the hours that a unit runs in a month. Give any two of these three."
        form.number("rate", _in_unit(form, "Use per period"), placeholder="Automatic", help=tip)
    if triangle:
        _warranty(form)
        _choose_ages(form.space, triangle)


def _warranty(form: Form[Settings], width: int | str = "stretch") -> None:
    label, tip = _in_unit(form, "Warranty limit"), "Failures past this age do not count."
    form.number("warranty", label, placeholder="None", help=tip, width=width)


def _choose_ages(space: Workspace, triangle: Triangle) -> None:
    def store(ages: Ages) -> None:
        space.revise(replace(space.project, options=space.project.options.changed(ages=ages)))

    bound(
        st.selectbox,
        "Ages of returns",
        "forecast.ages",
        triangle.convention.ages,
        store,
        options=list(AGE_LABELS),
        format_func=AGE_LABELS.get,
        help=f"{triangle.convention.describe(triangle.calendar.period)} It holds on every page.",
    )


def _options(form: Form[Settings]) -> None:
    triangle, fit = form.space.dataset.sample.triangle, fit_form(form.space)
    with (
        st.expander(
            "Shipments, costs and spares", key="forecast.costs", icon=":material/payments:"
        ),
        st.container(horizontal=True),
    ):
        tip = "The new units of each period, apart by spaces, or one number for every period."
        form.text("shipments", "Future shipments", placeholder="500 500 800", help=tip, width=WIDTH)
        form.number("cost", "Cost per failure", width=WIDTH)
        tip = "The chance that the spares are enough."
        form.number("service_level", "Service level (%)", help=tip, width=WIDTH)
        if not triangle:
            _warranty(form, WIDTH)
    with (
        st.expander("Best age to replace", key="forecast.replace", icon=":material/build:"),
        st.container(horizontal=True),
    ):
        form.number("planned_cost", "Cost of a planned replacement", width=280)
        tip = "The whole cost: the part, the labour and what the failure loses."
        form.number("unplanned_cost", "Cost of an unplanned replacement", help=tip, width=280)
    with st.expander("Model, limits and back-test", key="forecast.options", icon=":material/tune:"):
        choose_model(fit)
        choose_by_cause(fit)
        with st.container(horizontal=True):
            choose_level(fit)
            tip = "Hides this many of the latest periods, and forecasts them. 0 turns it off."
            usual = "Automatic" if triangle else "None"
            form.number("back_test", "Back-test periods", placeholder=usual, help=tip, width=200)
            form.number("replicates", "Replicates", placeholder="Automatic", step=1000, width=160)
            fit.number("seed", "Seed", width=140)
