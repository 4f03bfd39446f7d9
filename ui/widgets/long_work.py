"""A button that starts long work, with its progress and a way to cancel."""

from collections.abc import Callable, Hashable
from typing import TypeVar

import streamlit as st

from core.errors import AnalysisError
from ui.state.jobs import Job
from ui.state.workspace import Workspace
from ui.widgets.text import show_error

T = TypeVar("T")


def long_work(
    space: Workspace,
    name: str,
    label: str,
    inputs: Hashable,
    work: Callable[[Job[T]], T],
    show_so_far: Callable[[T], None] | None = None,
) -> T | None:
    """The result of `work` for these `inputs`, once the user has asked for it and it is done."""

    def start() -> None:
        _forget(space, name)
        space.jobs[name] = Job(inputs, work)

    job = space.jobs.get(name)
    if job and not job.outcome.done():
        if job.inputs != inputs:
            st.caption("Still running with the earlier settings.")
        _watch(space, name, show_so_far if job.inputs == inputs else None)
        return None
    if job and job.inputs == inputs:
        try:
            return job.outcome.result()
        except AnalysisError as error:
            show_error(str(error))
    st.button(label, key=f"{name}.start", type="primary", on_click=start)
    return None


@st.fragment(run_every=0.5)
def _watch(space: Workspace, name: str, show_so_far: Callable[[T], None] | None) -> None:
    job = space.jobs.get(name)
    if job is None or job.outcome.done():
        st.rerun()
    st.progress(min(job.fraction, 1.0), text=f"{job.fraction:.0%} done")
    st.button("Cancel", key=f"{name}.cancel", on_click=_forget, args=(space, name))
    if show_so_far and job.so_far is not None:
        show_so_far(job.so_far)


def _forget(space: Workspace, name: str) -> None:
    if job := space.jobs.pop(name, None):
        job.cancel()
