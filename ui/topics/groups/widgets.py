"""The Groups page and its options, which are those of the fit."""

import streamlit as st

from ui.state.workspace import Workspace
from ui.topics.groups.findings import ANALYSIS
from ui.topics.groups.settings import Settings
from ui.widgets.form import Form
from ui.widgets.model_options import choose_level, choose_model, fit_form
from ui.widgets.results import show_analysis


def show(space: Workspace) -> None:
    show_analysis(space, ANALYSIS, _options)


def _options(page: Form[Settings]) -> None:
    if len(page.space.dataset.sample.groups) > 1:
        form = fit_form(page.space)
        with st.expander("Options", key="groups.options", icon=":material/tune:"):
            choose_model(form, causes=False)
            with st.container(horizontal=True):
                form.text("b_lives", "B-lives (% failed)", placeholder="1 10 50", width=200)
                choose_level(form)
