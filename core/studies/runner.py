"""Runs a study's chunks here, on several cores, or on a Dask cluster.

Each chunk has a random stream of its own, so the result depends on the seed alone.
"""

from __future__ import annotations

import time
from collections.abc import Generator
from contextlib import closing
from functools import partial

import numpy as np

from ..arrays import Progress, no_progress
from ..errors import AnalysisError
from ..watching import step
from .cluster import on_cluster
from .study import Part, Study, StudyResult
from .workers import Workers

WORTH_A_WORKER = 2.0  # seconds of work, since starting one takes about that


def run_study(
    study: Study,
    *,
    workers: int | Workers = 1,
    scheduler: str | None = None,
    progress: Progress = no_progress,
) -> StudyResult:
    """`workers` is a number of processes, or those that a server shares among its studies.

    `scheduler` is the address of a Dask scheduler whose workers have this Hazardlab installed.
    """
    if isinstance(workers, int) and workers < 1:
        raise AnalysisError("Give 1 or more workers.")
    chunks, parts = range(study.chunk_count()), []
    if scheduler is not None:
        results = on_cluster(study, chunks, scheduler)
    elif isinstance(workers, Workers):
        results = _here_if_short(study, chunks, workers)
    elif min(workers, len(chunks)) > 1:
        results = Workers(workers).map(partial(run_chunk, study), chunks)
    else:
        results = (run_chunk(study, index) for index in chunks)
    with closing(results), step("Simulating") as advance:
        for part in results:
            parts.append(part)
            advance(len(parts) / len(chunks))
            progress(len(parts) / len(chunks))
    return study.summarise(parts)


def run_chunk(study: Study, index: int) -> Part:
    return study.run_chunk(index, np.random.default_rng([study.seed, index]))


def _here_if_short(study: Study, chunks: range, workers: Workers) -> Generator[Part, None, None]:
    began = time.thread_time()
    for done, index in enumerate(chunks, start=1):
        yield run_chunk(study, index)
        if (time.thread_time() - began) / done * (len(chunks) - done) > WORTH_A_WORKER:
            yield from workers.map(partial(run_chunk, study), chunks[done:])
            return
