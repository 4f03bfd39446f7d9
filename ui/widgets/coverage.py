"""Check coverage, for the pages that fit a model."""

from collections.abc import Hashable
from functools import partial
from typing import Any

import streamlit as st

from core.models import Fit
from core.studies.check import other_truths
from core.studies.kept import KeptResult
from core.studies.study import StudyResult
from ui.findings.coverage_check import CoverageCheck
from ui.state.jobs import Job
from ui.state.workspace import Workspace
from ui.widgets.form import Form
from ui.widgets.long_work import long_work
from ui.widgets.results import show_charts, show_details, show_summary
from ui.widgets.text import plain


def check_coverage(space: Workspace, check: CoverageCheck[Any], fit: Fit) -> None:
    form = Form(space, check.name, check.settings)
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

    if _is_kept(space, check) or _run_check(space, check):
        section = check.analysis.section(space.project, space.dataset)
        show_summary(section)
        show_details(section, check.name)


def _is_kept(space: Workspace, check: CoverageCheck[Any]) -> bool:
    project, dataset = space.project, space.dataset
    return check.is_current(project) and not check.analysis.needs_long_work(project, dataset)


def _run_check(space: Workspace, check: CoverageCheck[Any]) -> bool:
    """Whether it has finished."""
    dataset, settings = space.dataset, check.analysis.chosen(space.project)

    def inputs_now() -> Hashable:
        chosen = check.analysis.chosen(space.project)
        data = space.dataset.sample.digest, space.project.source.checksum
        return *data, bool(space.project.record), chosen.model_dump_json()

    def work(job: Job[StudyResult]) -> StudyResult:
        return check.outcome(dataset, settings, job, partial(setattr, job, "so_far"))

    def show_so_far(result: StudyResult) -> None:
        section = check.section(dataset, settings, result)
        st.markdown(f"So far: {plain(section.findings[0])}")
        show_charts(section.charts, f"{check.name}.so_far")

    def keep(result: StudyResult) -> None:
        kept = KeptResult.of(result, check.inputs_of(dataset, settings))
        space.change(check.name)  # a check that was run belongs in the report
        space.change(check.last_run, **check.run_of(space.project).model_dump(mode="json"))
        space.change(check.last_result, **kept.model_dump(mode="json"))

    asked = check.name, "Check coverage", inputs_now(), work, show_so_far
    return bool(long_work(space, *asked, inputs_now=inputs_now, keep=keep))
