"""The Intervals page and its options, and its coverage check."""

from collections.abc import Hashable
from concurrent.futures import CancelledError
from functools import partial

import streamlit as st

from core.errors import AnalysisError
from core.intervals.methods import METHODS
from core.models import Fit
from core.studies.check import other_truths
from core.studies.kept import KeptResult
from core.studies.study import StudyResult
from ui.settings.modelling import modelled
from ui.state.jobs import Job
from ui.state.workspace import Workspace
from ui.topics.intervals.findings import ANALYSIS, coverage, offered_quantities
from ui.topics.intervals.settings import LAST_RUN, RESULT, CoverageSettings, Settings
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
            _check_coverage(space, fit)


def _check_coverage(space: Workspace, fit: Fit) -> None:
    form = Form(space, coverage.ANALYSIS.name, CoverageSettings)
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

    if _is_kept(space) or _run_check(space):
        section = coverage.ANALYSIS.section(space.project, space.dataset)
        show_summary(section)
        show_details(section, "coverage")


def _is_kept(space: Workspace) -> bool:
    project, dataset = space.project, space.dataset
    return coverage.is_current(project) and not coverage.ANALYSIS.needs_long_work(project, dataset)


def _run_check(space: Workspace) -> bool:
    """Whether it has finished."""
    dataset, settings = space.dataset, coverage.ANALYSIS.chosen(space.project)

    def inputs_now() -> Hashable:
        chosen = coverage.ANALYSIS.chosen(space.project)
        return space.dataset.sample.digest, bool(space.project.record), chosen.model_dump_json()

    def work(job: Job[StudyResult]) -> StudyResult:
        return coverage.outcome(dataset, settings, job, partial(setattr, job, "so_far"))

    def show_so_far(result: StudyResult) -> None:
        section = coverage.section(dataset, settings, result)
        st.markdown(f"So far: {plain(section.findings[0])}")
        show_charts(section.charts, "coverage.so_far")

    def keep(result: StudyResult) -> None:
        kept = KeptResult.of(result, coverage.inputs_of(dataset, settings))
        space.change(coverage.ANALYSIS.name)  # a check that was run belongs in the report
        space.change(LAST_RUN, **coverage.run_of(space.project).model_dump(mode="json"))
        space.change(RESULT, **kept.model_dump(mode="json"))

    check = "coverage", "Check coverage", inputs_now(), work, show_so_far
    return bool(long_work(space, *check, inputs_now=inputs_now, keep=keep))
