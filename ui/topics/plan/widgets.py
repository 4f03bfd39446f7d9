"""The Plan page: its four questions, and what each is asked with."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import streamlit as st

from core.errors import AnalysisError
from core.planning.aims import PARAMETERS
from ui.settings.requirement import RequirementSettings
from ui.state.workspace import Workspace
from ui.topics.plan.findings import ANALYSES
from ui.topics.plan.findings.starts import planning_values
from ui.topics.plan.settings import (
    DemonstrationSettings,
    InspectionSettings,
    PrecisionSettings,
    SchemeSettings,
    Settings,
    StartSettings,
)
from ui.widgets.experiment import SCHEME_HELP, choose_truth
from ui.widgets.form import Form, bound
from ui.widgets.results import show_analysis

QUESTIONS = {
    "demonstration": "Demonstration",
    "precision": "Precision",
    "scheme": "Withdrawals",
    "inspection": "Inspections",
}
STARTS = {"fit": "From the open fit", "own": "From no data"}
FINDS = {"units": "The units", "duration": "The duration", "failures": "The failures allowed"}
STOPS = {
    "type-1": "Type I: a set time",
    "type-2": "Type II: set failures",
    "inspection": "Inspections",
}
LOOKS = {
    "inspection": "Numbers withdrawn",
    "inspection-fractions": "Shares withdrawn",
    "one-inspection": "Each unit once",
}
BY_NAME = {each.name: each for each in ANALYSES}


def show(space: Workspace) -> None:
    with st.container(horizontal=True, horizontal_alignment="distribute"):
        question = _radio(Form(space, "plan", Settings), "question", "Question", QUESTIONS)
        _radio(Form(space, "planning", StartSettings), "start", "Start", STARTS)
    beside: Any = {
        "demonstration": _demonstration,
        "precision": _precision,
        "scheme": _scheme,
        "inspection": _inspection,
    }[question]
    show_analysis(space, BY_NAME[question], _options, beside)


def _radio(form: Form[Any], field: str, label: str, options: Mapping[str, str]) -> str:
    value: str = getattr(form.values, field)
    bound(
        st.radio,
        label,
        f"{form.section}.{field}",
        value,
        lambda new: form.set(**{field: new}),
        options=list(options),
        format_func=options.get,
        horizontal=True,
        label_visibility="collapsed",
    )
    return value


def _pair(form: Form[Any], **fields: tuple[str, dict[str, Any]]) -> None:
    """Number boxes side by side."""
    for column, field in zip(st.columns(len(fields)), fields, strict=True):
        label, extra = fields[field]
        with column:
            form.number(field, label, **extra)


def _demonstration(form: Form[DemonstrationSettings]) -> None:
    from_fit = form.space.settings("planning", StartSettings).start == "fit"
    find = form.select("find", "Find", FINDS)
    _pair(form, reliability=("Reliability (%)", {}), confidence=("Confidence (%)", {}))
    shape = {"placeholder": "as fitted" if from_fit else ""}
    _pair(form, life=("At a life of", {"placeholder": "any"}), shape=("Weibull shape", shape))
    given = {
        "units": ("Units", {}),
        "duration": ("Duration", {"placeholder": "the life"}),
        "failures": ("Failures allowed", {}),
    }
    _pair(form, **{field: each for field, each in given.items() if field != find})
    if from_fit:
        _offer_requirement(form)


def _offer_requirement(form: Form[DemonstrationSettings]) -> None:
    space, stated = form.space, None
    with suppress(AnalysisError):  # the Fit page says what is amiss with it
        stated = space.settings("requirement", RequirementSettings).required(space.dataset.unit)
    if stated is None:
        return
    values = {
        name: round(100 * getattr(stated, name), 10) for name in ("reliability", "confidence")
    }
    values["life"] = stated.life
    if any(getattr(form.values, name) != value for name, value in values.items()):
        label = "Use the requirement from Fit"
        st.button(label, key="plan.requirement", on_click=lambda: form.set(**values))


def _aim(form: Form[Any]) -> None:
    aims = {"b-life": "A B-life", "mean": "Mean life", PARAMETERS: "All parameters"}
    with suppress(AnalysisError):  # the page has already said why
        settings = BY_NAME[form.section].chosen(form.space.project)
        parameters = planning_values(form.space.dataset, settings).truth.model.parameters
        aims |= {each.name: each.name for each in parameters if each.scale.lowest == 0}
    if form.values.aim != "b-life":
        form.select("aim", "Aim", aims)
        return
    kind, share = st.columns([3, 2])
    with kind:
        form.select("aim", "Aim", aims)
    with share:
        form.number("b_life", "% failed")


def _precision(form: Form[PrecisionSettings]) -> None:
    _aim(form)
    form.number("factor", "Within a factor of", step=0.1)
    design = form.select("design", "Test", STOPS)
    end = "Duration", {"placeholder": "half fail"}
    if design == "type-2":
        form.number("failing", "Stop when this % has failed", step=10.0)
    elif design == "type-1":
        _pair(form, end=end)
    else:
        _pair(form, end=end, inspections=("Inspections", {}))


def _scheme(form: Form[SchemeSettings]) -> None:
    _aim(form)
    _pair(form, units=("Units", {}), failures=("Failures", {}))
    form.number("longest", "Longest expected duration", placeholder="no limit")
    form.text("own", "Your scheme, to compare", placeholder="such as 0*19, 10", help=SCHEME_HELP)


def _inspection(form: Form[InspectionSettings]) -> None:
    _aim(form)
    _pair(form, units=("Units", {}), inspections=("Inspections", {}))
    design = form.select("design", "Design", LOOKS)
    leaving: dict[str, Any] = {
        "inspection": {"withdrawn": ("Withdrawn", {})},
        "inspection-fractions": {"withdrawn_percent": ("Withdrawn (%)", {})},
    }.get(design, {})
    _pair(form, **leaving, end=("No later than", {"placeholder": "no limit"}))


def _options(form: Form[Any]) -> None:
    start = Form(form.space, "planning", StartSettings)
    demonstration = form.section == "demonstration"
    if start.values.start == "own" and not demonstration:
        with st.container(border=True):
            st.markdown("**Planning values:** your best guess of the life")
            choose_truth(start)
    with (
        st.expander("Options", key="plan.options", icon=":material/tune:"),
        st.container(horizontal=True),
    ):
        if demonstration:
            tip = "Of the product at the required life. It gives the chance to pass."
            form.number("expected", "Expected reliability (%)", width=220, help=tip)
        else:
            form.number("level", "Confidence level (%)", width=200)
        if form.section == "inspection":
            form.text("own", "Your times, to compare", placeholder="50, 100, 150", width=260)
        if start.values.start == "own":
            start.text("unit", "Unit of time", width=160)
        form.number("seed", "Seed", width=140)
