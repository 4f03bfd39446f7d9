import multiprocessing
import os
import sys
import time
from concurrent.futures import CancelledError

import numpy as np
import pandas as pd
import pytest

from core.errors import AnalysisError
from core.studies import cluster, runner
from core.studies.kept import KeptResult
from core.studies.runner import run_study
from core.studies.study import StudyResult
from core.studies.workers import Workers
from core.watching import patience, watched
from tests.core.studies.test_coverage import SMALL, assert_same


def test_shared_workers_change_nothing(monkeypatch):
    monkeypatch.setattr(runner, "WORTH_A_WORKER", 0)
    assert_same(run_study(SMALL), run_study(SMALL, workers=Workers(1)))


def test_workers_end_in_the_middle_of_a_chunk_and_a_lost_one_is_reported():
    workers, before = Workers(1), set(multiprocessing.active_children())
    with watched(patience(0)), pytest.raises(CancelledError):
        list(workers.map(time.sleep, [3600]))
    for child in set(multiprocessing.active_children()) - before:
        assert multiprocessing.connection.wait([child.sentinel], 120)
    with pytest.raises(AnalysisError, match="worker process ended"):
        list(workers.map(os._exit, [1]))


def test_windows_gets_no_more_workers_than_it_can_wait_on(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    assert Workers(128).count == 61


def test_a_dask_cluster_changes_nothing_but_must_have_workers_of_this_version(monkeypatch):
    from distributed import LocalCluster

    with LocalCluster(
        n_workers=1, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as local:
        address = local.scheduler_address
        assert_same(run_study(SMALL), run_study(SMALL, scheduler=address))
        monkeypatch.setattr(cluster, "VERSION", "9.9")
        with pytest.raises(AnalysisError, match=r"A worker has Hazardlab 0\..*this is 9\.9"):
            run_study(SMALL, scheduler=address)
        local.scale(0)
        while local.scheduler.workers:
            time.sleep(0.02)
        monkeypatch.setattr(cluster, "NO_WORKER_SECONDS", 0)
        with pytest.raises(AnalysisError, match="has no workers"):
            run_study(SMALL, scheduler=address)


def test_a_kept_result_is_exact_and_only_for_its_own_inputs():
    frame = pd.DataFrame(
        {"z": ["=a", "b", "c"], "x": [0.1 + 0.2, np.nan, np.inf], "n": [1, 2, 3], "f": [1.0, 2, 3]}
    )
    result = StudyResult({"Second": frame, "First": frame.head(1)}, ("A note.",))
    kept = KeptResult.model_validate_json(KeptResult.of(result, {"seed": 1}).model_dump_json())
    again = kept.result_for({"seed": 1})
    assert_same(result, again)
    assert list(again.tables) == ["Second", "First"] and again.notes == result.notes
    assert kept.result_for({"seed": 2}) is None
    damaged = kept.model_copy(update={"tables": kept.tables.replace("0.3", "0.4")})
    assert damaged.result_for({"seed": 1}) is None
