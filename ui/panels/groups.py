"""The options of the Groups page, which are those of the fit."""

import streamlit as st

from ui.analyses.groups import Settings
from ui.panels.form import Form
from ui.panels.model_options import choose_level, choose_model, fit_form


def options(page: Form[Settings]) -> None:
    if len(page.space.dataset.sample.groups) > 1:
        form = fit_form(page.space)
        with st.expander("Options", key="groups.options", icon=":material/tune:"):
            choose_model(form, causes=False)
            with st.container(horizontal=True):
                form.text("b_lives", "B-lives (% failed)", placeholder="1 10 50", width=200)
                choose_level(form)
