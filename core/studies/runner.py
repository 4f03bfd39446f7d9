"""Runs a study's chunks here, on several cores, or on a Dask cluster.

Each chunk has a random stream of its own, so the result depends on the seed alone.
"""

from __future__ import annotations

import multiprocessing
from collections.abc import Generator, Iterable
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing
from functools import partial
from typing import Any

import numpy as np

from ..arrays import Progress, no_progress
from ..errors import AnalysisError
from .study import Part, Study, StudyResult

CONNECT_SECONDS = 10


def run_study(
    study: Study,
    *,
    workers: int = 1,
    scheduler: str | None = None,
    progress: Progress = no_progress,
) -> StudyResult:
    """`scheduler` is the address of a Dask scheduler whose workers have Hazardlab installed."""
    if workers < 1:
        raise AnalysisError("Give 1 or more workers.")
    chunks, parts = range(study.chunk_count()), []
    if scheduler is not None:
        results = _on_cluster(study, chunks, scheduler)
    elif min(workers, len(chunks)) > 1:
        results = _on_cores(study, chunks, workers)
    else:
        results = (run_chunk(study, index) for index in chunks)
    with closing(results):
        for part in results:
            parts.append(part)
            progress(len(parts) / len(chunks))
    return study.summarise(parts)


def run_chunk(study: Study, index: int) -> Part:
    return study.run_chunk(index, np.random.default_rng([study.seed, index]))


def _on_cores(study: Study, chunks: Iterable[int], workers: int) -> Generator[Part, None, None]:
    # Forking a process that has threads can deadlock.
    pool = ProcessPoolExecutor(workers, mp_context=multiprocessing.get_context("spawn"))
    try:
        yield from pool.map(partial(run_chunk, study), chunks)
    finally:
        pool.shutdown(cancel_futures=True)


def _on_cluster(study: Study, chunks: Iterable[int], address: str) -> Generator[Part, None, None]:
    try:
        from distributed import Client
    except ImportError:
        raise AnalysisError(
            'A scheduler needs Dask. In the project folder, run: pip install ".[dask]"'
        ) from None

    # A nested function travels by value, and with plain data it needs no name from this process:
    # here the package may be `core`, while a worker knows it as `hazardlab.core`.
    def remote(index: int, spec: dict[str, Any]) -> Part | str:
        from importlib import import_module

        names = ("studies.runner", "studies.files", "errors")
        runner, files, errors = (import_module(f"hazardlab.core.{name}") for name in names)
        try:
            return runner.run_chunk(files.study_from(spec), index)
        except errors.AnalysisError as error:
            return str(error)

    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise AnalysisError(f"No Dask scheduler answers at {address}: {error}") from None
    with client:
        for future in client.map(remote, list(chunks), spec=study.model_dump(), pure=False):
            try:
                part = future.result()
            except ModuleNotFoundError:
                raise AnalysisError("Install this version of Hazardlab on every worker.") from None
            if isinstance(part, str):
                raise AnalysisError(part)
            yield part
