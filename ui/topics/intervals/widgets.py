"""The Intervals page and its options, and its coverage check."""

from functools import partial

import streamlit as st

from core.errors import AnalysisError
from core.intervals.methods import METHODS
from core.models import Fit
from core.studies.check import other_truths
from ui.results.section import Section
from ui.settings.modelling import modelled
from ui.state.jobs import Job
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
from ui.widgets.results import show_analysis, show_charts, show_details, show_summary
from ui.widgets.text import plain


def show(space: Workspace) -> None:
    show_analysis(space, ANALYSIS, _options)


def _options(form: Form[Settings]) -> None:
    space = form.space
    settings = ANALYSIS.chosen(space.project)
    try:
        fit = modelled(space.dataset, settings.fit, settings.design).fit
        offered = offered_quantities(space.dataset, fit.model, settings.fit)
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
            _check_coverage(space, fit)


def _check_coverage(space: Workspace, fit: Fit) -> None:
    form = Form(space, coverage.ANALYSIS.name, CoverageSettings)
    dataset, settings = space.dataset, coverage.ANALYSIS.chosen(space.project)
    st.markdown(
        "**How often does each method contain the truth?** Repeat this test on a fitted model to "
        "see."
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        truths = {name: each.model.label for name, each in other_truths(fit).items()}
        if truths or form.values.truth:
            in_use = {"": f"{fit.model.label} (in use)"}
            form.select("truth", "Take as the truth", in_use | truths, width=260)
        with st.popover("Size of the check"):
            form.number("samples", "Simulated tests", step=500)
            form.number("replicates", "Replicates in each", step=200)
            tip = "The slower methods get fewer of the tests. Without this, it can take minutes."
            form.toggle("bounded", "Keep to about 10 seconds", help=tip)

    def work(job: Job[Section]) -> Section:
        return coverage.analyse(dataset, settings, job, partial(setattr, job, "so_far"))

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
        work,
        _show_so_far,
    )
    if section:
        space.change(coverage.ANALYSIS.name)  # a check that was run belongs in the report
        space.change(LAST_RUN, **coverage.run_of(space.project).model_dump(mode="json"))
        show_summary(coverage.ANALYSIS.checked(space.project, section))
        show_details(section, "coverage")


def _show_so_far(section: Section) -> None:
    st.markdown(f"So far: {plain(section.findings[0])}")
    show_charts(section.charts, "coverage.so_far")
