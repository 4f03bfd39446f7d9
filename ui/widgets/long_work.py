"""Progress and Cancel: for what a page waits for, and for long work that a button starts."""

import time
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

import streamlit as st

from core.errors import AnalysisError
from core.phrases import counted
from ui.state.jobs import CANCELLED, SETTINGS_CHANGED, Job
from ui.state.workspace import Workspace
from ui.widgets.text import plain, show_error, show_info, show_note

T = TypeVar("T")
MOMENT = 1.0  # seconds; quicker work shows no progress, which would only flicker
BETWEEN_UPDATES = 0.5


def awaited(
    space: Workspace, name: str, inputs: object, work: Callable[[], T], doing: str = "Working"
) -> T | None:
    """The result of `work`, or None if it was stopped. It is kept while the `inputs` are equal.

    The script waits here, so a page ends up the same however long the work took. Any click
    starts the script again, which finds the job still running.
    """
    name = f"page.{name}"
    job, place = space.jobs.for_page(name, inputs, work), st.empty()
    if not job.ends_within(MOMENT):
        with place.container(horizontal=True, vertical_alignment="bottom"):
            bar = st.progress(*_progress(job, doing))
            st.button("Cancel", key=f"{name}.cancel", on_click=job.cancel)
        while not job.ends_within(BETWEEN_UPDATES):
            bar.progress(*_progress(job, doing))
        place.empty()
    if job.stopped is None:
        return job.outcome.result()
    with place.container():
        show_info(job.stopped)
        st.button("Start again", key=f"{name}.again", on_click=space.jobs.forget, args=(name,))
    return None


def long_work(
    space: Workspace,
    name: str,
    label: str,
    inputs: Hashable,
    work: Callable[[Job[T]], T],
    show_so_far: Callable[[T], None] | None = None,
    *,
    inputs_now: Callable[[], Hashable] | None = None,
    keep: Callable[[T], None] | None = None,
) -> T | None:
    """The result of `work` for these `inputs`, once the user has asked for it and it is done.

    Whichever page is open by then, the work stops when `inputs_now` gives others, and `keep`
    gets its result to put in the project.
    """

    def start() -> None:
        space.jobs.start(name, inputs, work, lambda: not inputs_now or inputs_now() == inputs, keep)

    job = space.jobs.get(name)
    if job and job.inputs != inputs:
        job.cancel(SETTINGS_CHANGED)
    if job and job.is_running:
        _watch(space, name, show_so_far)
        return None
    if job and job.stopped:
        if job.stopped != CANCELLED:
            show_info(job.stopped)
    elif job and job.inputs == inputs:
        try:
            result = job.outcome.result()
        except AnalysisError as error:
            show_error(str(error))
        else:
            if keep:
                keep(result)
            return result
    st.button(label, key=f"{name}.start", type="primary", on_click=start)
    return None


@st.fragment(run_every=BETWEEN_UPDATES)
def _watch(space: Workspace, name: str, show_so_far: Callable[[T], None] | None) -> None:
    job = space.jobs.get(name)
    if job is None or not job.is_running:
        st.rerun()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.progress(*_progress(job, "Working"))
        st.button("Cancel", key=f"{name}.cancel", on_click=space.jobs.forget, args=(name,))
    show_note("It goes on while you look at other pages, and stops if you change its settings.")
    if show_so_far and job.so_far is not None:
        show_so_far(job.so_far)


def show_jobs_under_way(space: Workspace) -> None:
    if space.jobs.undelivered():
        _follow(space)


@st.fragment(run_every=4 * BETWEEN_UPDATES)
def _follow(space: Workspace) -> None:
    """The run that follows the end of a job saves its result, whichever page is open."""
    for name, job in space.jobs.undelivered().items():
        if job.outcome.done():
            st.rerun()
        done = min(job.fraction or 0.0, 1.0)
        st.progress(done, plain(f"{name.replace('-', ' ').capitalize()}: {done:.0%}"))


def _progress(job: Job[Any], doing: str) -> tuple[float, str]:
    """The bar's length and its text."""
    now = time.monotonic()
    steps = [each for each in list(job.watch.steps) if now - each.began > BETWEEN_UPDATES]
    if job.fraction is not None:
        done, said = job.fraction, [f"{job.fraction:.0%} done"]
    else:
        moving = next((each for each in reversed(steps) if each.done), None)
        done = moving.done if moving else 0.0
        said = [each.what + f": {done:.0%}" * (each is moving) for each in steps] or [f"{doing}…"]
    if job.ahead:
        said.append(f"waiting for its turn, behind {counted(job.ahead, 'other job')}")
    return min(done, 1.0), plain(" · ".join([*said, f"{now - job.began:.0f} s"]))
