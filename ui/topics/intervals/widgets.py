"""The Intervals page and its options, and its coverage check."""

from concurrent.futures import CancelledError

import streamlit as st

from core.errors import AnalysisError
from core.intervals.methods import METHODS
from ui.settings.modelling import modelled
from ui.state.workspace import Workspace
from ui.topics.intervals.findings import ANALYSIS, coverage, joint, offered_quantities
from ui.topics.intervals.settings import JointSettings, Settings
from ui.widgets.coverage import check_coverage
from ui.widgets.form import Form
from ui.widgets.model_options import (
    choose_level,
    choose_model,
    choose_quantities,
    choose_resampling,
    fit_form,
)
from ui.widgets.results import show_analysis


def show(space: Workspace) -> None:
    show_analysis(space, ANALYSIS, _options)
    title = joint.ANALYSIS.title
    fold = st.expander(title, icon=":material/blur_circular:", key="joint.fold", on_change="rerun")
    if fold.open:
        with fold:
            show_analysis(space, joint.ANALYSIS, _choose_pair)


def _choose_pair(form: Form[JointSettings]) -> None:
    settings = joint.ANALYSIS.chosen(form.space.project)
    try:
        names = list(modelled(form.space.dataset, settings.fit, settings.design).fit.parameters)
    except AnalysisError:  # the page has already said why
        return
    if len(names) > 2:
        labels = {"": "Automatic"} | {name: name for name in names}
        with st.container(horizontal=True):
            form.select("first", "Parameter across", labels, width=260)
            form.select("second", "Parameter up", labels, width=260)


def _options(form: Form[Settings]) -> None:
    space = form.space
    settings = ANALYSIS.chosen(space.project)
    try:
        fit = modelled(space.dataset, settings.fit, settings.design).fit
        offered = offered_quantities(space.dataset, fit.model, settings.fit)
    except (AnalysisError, CancelledError):  # the page has already said why
        offered = {}
    with st.expander("Options", key="intervals.options", icon=":material/tune:"):
        choose_model(fit_form(space))
        choose_quantities(form, offered, "Those asked for on the Fit page")
        labels = {name: each.label for name, each in METHODS.items()}
        form.several("methods", "Methods beside the recommended one", labels, placeholder="All")
        with st.container(horizontal=True):
            choose_level(form)
            choose_resampling(form)
    if offered:
        with st.container(border=True):
            check_coverage(space, coverage.CHECK, fit)
