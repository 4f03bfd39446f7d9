"""The Intervals page and its options, and its coverage check."""

import streamlit as st

from core.errors import AnalysisError
from core.intervals.methods import METHODS
from ui.settings.modelling import modelled
from ui.state.workspace import Workspace
from ui.topics.intervals.findings import ANALYSIS, coverage, offered_quantities
from ui.topics.intervals.settings import LAST_RUN, CoverageSettings, Settings
from ui.widgets.form import Form
from ui.widgets.long_work import long_work
from ui.widgets.model_options import (
    choose_level,
    choose_model,
    choose_quantities,
    choose_resampling,
    fit_form,
)
from ui.widgets.results import show_analysis, show_details, show_summary


def show(space: Workspace) -> None:
    show_analysis(space, ANALYSIS, _options)


def _options(form: Form[Settings]) -> None:
    space = form.space
    settings = ANALYSIS.chosen(space.project)
    try:
        model = modelled(space.dataset, settings.fit, settings.design).fit.model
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
    form = Form(space, coverage.ANALYSIS.name, CoverageSettings)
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
        (
            dataset.sample.digest,
            dataset.unit,
            bool(space.project.record),
            settings.model_dump_json(),
        ),
        lambda progress: coverage.analyse(dataset, settings, progress),
    )
    if section:
        space.change(coverage.ANALYSIS.name)  # a check that was run belongs in the report
        space.change(LAST_RUN, **coverage.run_of(space.project).model_dump(mode="json"))
        show_summary(coverage.ANALYSIS.checked(space.project, section))
        show_details(section, "coverage")
