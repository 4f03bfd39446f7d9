"""The Stress page: which columns are stresses, the use condition, the options, and the check."""

from functools import partial

import streamlit as st

from core.conditions.relationships import (
    ARRHENIUS,
    CATEGORY,
    DEGREES,
    RELATIONSHIPS,
    UnclearTemperature,
)
from core.conditions.usual import categories_of, first_relationship
from core.distributions import DISTRIBUTIONS
from core.models.accelerated import ACCELERATED
from core.models.automatic import AUTOMATIC
from ui.results.wording import METHOD_LABELS
from ui.settings.requirement import RequirementSettings
from ui.state.workspace import Workspace
from ui.topics.stress.findings import ANALYSIS, CHECK
from ui.topics.stress.settings import SKIP_MISSING, Settings
from ui.widgets.coverage import check_coverage
from ui.widgets.form import Form, bound
from ui.widgets.model_options import choose_level, choose_resampling
from ui.widgets.requirement import choose_requirement
from ui.widgets.results import show_analysis
from ui.widgets.text import plain, show_info

MODELS = {"auto": AUTOMATIC["auto"]} | {name: DISTRIBUTIONS[name].label for name in ACCELERATED}
LABELS = {name: each.label for name, each in RELATIONSHIPS.items()}


def show(space: Workspace) -> None:
    form = Form(space, ANALYSIS.name, Settings)
    stresses = form.values.stresses_of(space.dataset.sample)
    if stresses and form.values.stresses is None:  # a saved project must not rest on a header rule
        form.set(stresses=stresses)
    if unclear := [column for column, kind in stresses.items() if kind == ARRHENIUS]:
        _ask_for_the_unit(form, unclear[0])
        _choose_stresses(form)
    elif not stresses:
        show_analysis(space, ANALYSIS, _choose_stresses)
    elif show_analysis(space, ANALYSIS, _options, _questions):
        with st.container(border=True):
            check_coverage(space, CHECK, form.values.modelled(space.dataset).fit)


def _ask_for_the_unit(form: Form[Settings], column: str) -> None:
    show_info(UnclearTemperature(column).problem)
    with st.container(horizontal=True):
        for unit in DEGREES.values():
            st.button(
                f"{unit.name.capitalize()} ({unit.symbol})",
                key=f"stress.unit.{unit.name}",
                on_click=_relate,
                args=(form, column, f"{ARRHENIUS}-{unit.name}"),
            )


def _relate(form: Form[Settings], column: str, relationship: str) -> None:
    form.set(stresses=(form.values.stresses or {}) | {column: relationship})


def _choose_stresses(form: Form[Settings]) -> None:
    sample, chosen = form.space.dataset.sample, form.values.stresses or {}

    def store(columns: list[str]) -> None:
        form.set(stresses={e: chosen.get(e) or first_relationship(sample, e) for e in columns})

    if columns := list(dict.fromkeys([*sample.covariates.columns, *chosen])):
        key = "stress.stresses"
        bound(st.multiselect, "Stresses", key, list(chosen), store, options=columns, width=400)


def _questions(form: Form[Settings]) -> None:
    _choose_stresses(form)
    for column, kind in (form.values.stresses or {}).items():
        left, right = st.columns([3, 2], gap="xsmall", vertical_alignment="bottom")
        with left:
            bound(
                st.selectbox,
                plain(column),
                f"stress.stresses.{column}",
                kind,
                partial(_relate, form, column),
                options=list(dict.fromkeys([*LABELS, kind])),
                format_func=lambda name: LABELS.get(name, name),
            )
        with right:
            _choose_use(form, column, kind)
    if causes := form.space.dataset.sample.causes:
        form.select("cause", "Cause", {"": "All, pooled"} | {each: each for each in causes})
    choose_requirement(Form(form.space, "stress_requirement", RequirementSettings))


def _choose_use(form: Form[Settings], column: str, kind: str) -> None:
    names = categories_of(form.space.dataset.sample, column) if kind == CATEGORY.name else []
    if not names:
        form.entry(st.text_input, "use", column, "", "In use", placeholder="value")
        return
    options = list(dict.fromkeys(["", *names, form.values.use.get(column, "")]))
    form.entry(st.selectbox, "use", column, "", "In use", options=options)


def _options(form: Form[Settings]) -> None:
    with st.expander("Options", key="stress.options", icon=":material/tune:"):
        with st.container(horizontal=True):
            form.select("model", "Model", MODELS, width=200)
            form.text("b_lives", "B-lives (% failed)", placeholder="1 10 50", width=200)
            form.text("times", "Reliability at", placeholder="times, such as 500 1000", width=260)
        with st.container(horizontal=True):
            choose_level(form)
            form.select("method", "Interval method", METHOD_LABELS, width=220)
        with st.container(horizontal=True, vertical_alignment="bottom"):
            choose_resampling(form)
            form.toggle("skip_missing", SKIP_MISSING)
