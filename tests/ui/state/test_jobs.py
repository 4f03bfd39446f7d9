"""Jobs take turns, and stop when nobody wants them. No test here waits for a length of time."""

import threading
import time
from concurrent.futures import CancelledError

import pytest

from core.examples import example_project
from core.memo import Memo
from core.watching import checkpoint
from ui.state import jobs, turns
from ui.state.jobs import Jobs
from ui.state.workspace import Workspace

LONG = 60


class Endless:
    """Work that passes checkpoints until it is released."""

    def __init__(self):
        self.started, self.released = threading.Event(), threading.Event()

    def __call__(self, job=None):
        self.started.set()
        while not self.released.wait(0.005):
            checkpoint()
        return "done"


def until(condition):
    deadline = time.monotonic() + LONG
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def reason(job):
    error = job.outcome.exception(LONG)
    assert isinstance(error, CancelledError)
    return str(error)


def running(tab, name="study", **options):
    """Once it has its place in the queue, or has been refused one."""
    tab.start(name, None, work := Endless(), **options)
    until(lambda: work.started.is_set() or tab[name].ahead or tab[name].stopped)
    return work


@pytest.fixture(autouse=True)
def _small_queue(monkeypatch):
    monkeypatch.setattr(turns, "QUEUE", turns.JobQueue(turns=1, places=6))
    monkeypatch.setattr(turns, "FIRST_TURN", 1e6)
    yield
    jobs._stop_all()


def test_jobs_wait_in_order_and_a_quick_page_does_not():
    tabs = [Jobs() for _ in range(3)]
    first, second, third = map(running, tabs)
    assert [tab["study"].ahead for tab in tabs] == [0, 1, 2]
    assert Jobs().for_page("fit", 1, lambda: "quick").outcome.result(LONG) == "quick"
    first.released.set()
    assert second.started.wait(LONG) and not third.started.is_set()


def test_a_slow_page_joins_the_queue(monkeypatch):
    monkeypatch.setattr(jobs, "HEAD_START", 0.001)
    running(Jobs())
    job = Jobs().for_page("fit", 1, work := Endless())
    until(lambda: job.ends_within(0) or job.ahead)
    assert work.started.is_set() and job.ahead == 1


def test_a_short_job_does_not_wait_for_the_end_of_a_long_one(monkeypatch):
    monkeypatch.setattr(turns, "FIRST_TURN", 0.05)
    running(long := Jobs())
    (short := Jobs()).start("study", None, lambda job: "short")
    assert short["study"].outcome.result(LONG) == "short" and long["study"].is_running


def test_a_job_that_needs_the_result_of_a_paused_one_gets_it(monkeypatch):
    monkeypatch.setattr(turns, "FIRST_TURN", 0.05)
    memo, work, tab = Memo(1), Endless(), Jobs()
    tab.start("first", None, lambda job: memo("fit", work))
    assert work.started.wait(LONG)
    tab.start("second", None, lambda job: memo("fit", lambda: "again"))
    until(lambda: tab["first"].ahead)
    work.released.set()
    assert tab["second"].outcome.result(LONG) == "done"


def test_work_that_was_cancelled_leaves_nothing_cached_and_is_taken_over():
    memo, work, tab = Memo(1), Endless(), Jobs()
    tab.start("first", None, lambda job: memo("fit", work))
    assert work.started.wait(LONG)
    second = tab.for_page("second", None, lambda: memo("fit", lambda: "again"))
    tab["first"].cancel()
    assert second.outcome.result(LONG) == "again"


def test_one_visitor_cannot_fill_the_queue_and_a_full_one_says_so():
    greedy = [Jobs() for _ in range(5)]
    for tab in greedy:
        tab.attend("one browser", lambda: True)
        running(tab)
    assert "the most for one visitor" in reason(greedy[-1]["study"])
    others = [Jobs() for _ in range(3)]
    for tab in others:
        running(tab)
    assert others[1]["study"].is_running and "is full" in reason(others[2]["study"])
    others[1]["study"].cancel()
    reason(others[1]["study"])
    running(others[2])
    assert others[2]["study"].is_running


def test_work_stops_with_its_tab_its_settings_or_the_open_work(monkeypatch):
    state = {"connected": False, "current": True}
    space = Workspace()
    space.jobs.attend("someone", lambda: state["connected"])
    running(space.jobs, is_current=lambda: state["current"])  # as during a refresh
    state["current"] = False
    assert reason(space.jobs["study"]) == jobs.SETTINGS_CHANGED
    running(space.jobs)
    space.open(example_project("mice"))
    assert reason(space.jobs["study"]) == jobs.WORK_REPLACED
    running(space.jobs)
    monkeypatch.setattr(jobs, "UNATTENDED_SECONDS", 0.01)
    assert reason(space.jobs["study"]) == jobs.TAB_CLOSED


def test_a_pages_work_stops_when_the_page_moves_on_and_restarts_with_it(monkeypatch):
    tab = Jobs()
    first = tab.for_page("fit", 1, Endless())
    assert tab.for_page("fit", 1, Endless()) is first
    second = tab.for_page("fit", 2, Endless())
    third = tab.for_page("groups", 1, Endless())
    assert reason(first) == reason(second) == jobs.PAGE_LEFT
    monkeypatch.setattr(jobs, "UNWATCHED_SECONDS", 0.01)
    assert reason(third) == jobs.PAGE_LEFT
    assert tab.for_page("groups", 1, Endless()) is not third
