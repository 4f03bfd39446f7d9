"""The options of the Intervals page, and its coverage check."""

import streamlit as st

from core.errors import AnalysisError
from core.intervals.methods import METHODS
from ui.analyses import coverage
from ui.analyses.intervals import ANALYSIS, Settings, offered_quantities
from ui.analyses.modelling import modelling
from ui.panels.form import Form
from ui.panels.long_work import long_work
from ui.panels.model_options import (
    choose_level,
    choose_model,
    choose_quantities,
    choose_resampling,
    fit_form,
)
from ui.panels.results import show_details, show_summary
from ui.workspace import Workspace


def options(form: Form[Settings]) -> None:
    space = form.space
    settings = ANALYSIS.chosen(space.project)
    try:
        model = modelling(space.dataset, settings.fit, settings.design).fit.model
        offered = offered_quantities(space.dataset, model, settings.fit)
    except AnalysisError:  # the page has already said why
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
            _check_coverage(space)


def _check_coverage(space: Workspace) -> None:
    form = Form(space, coverage.ANALYSIS.name, coverage.Settings)
    dataset, settings = space.dataset, coverage.ANALYSIS.chosen(space.project)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(
            "**How often does each method contain the truth?** Repeat this test on the fitted "
            "model to see."
        )
        with st.popover("Size of the check"):
            form.number("samples", "Simulated tests", step=500)
            form.number("replicates", "Replicates in each", step=200)
    section = long_work(
        space,
        "coverage",
        "Check coverage",
        (dataset.sample.digest, dataset.unit, settings.model_dump_json()),
        lambda progress: coverage.analyse(dataset, settings, progress),
    )
    if section:
        space.change(coverage.ANALYSIS.name)  # a check that was run belongs in the report
        space.change(coverage.LAST_RUN, **coverage.run_of(space.project).model_dump(mode="json"))
        show_summary(section)
        show_details(section, "coverage")
