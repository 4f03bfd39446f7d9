"""Runs a study's chunks on a Dask cluster."""

from __future__ import annotations

import time
from collections.abc import Generator, Iterable
from typing import Any

from ..errors import AnalysisError
from ..version import VERSION
from ..watching import checkpoint
from .study import Part, Study

CONNECT_SECONDS = NO_WORKER_SECONDS = 10
BETWEEN_LOOKS = 0.5


def on_cluster(study: Study, chunks: Iterable[int], address: str) -> Generator[Part, None, None]:
    try:
        from distributed import Client
    except ImportError:
        raise AnalysisError(
            'A scheduler needs Dask. In the project folder, run: pip install ".[dask]"'
        ) from None

    # A nested function travels by value, and with plain data it needs no name from this process:
    # here the package may be `core`, while a worker knows it as `hazardlab.core`.
    # Every chunk checks the version, since a worker can join at any time.
    def remote(index: int, spec: dict[str, Any], version: str) -> Part | str:
        from importlib import import_module

        try:
            found = "Hazardlab " + import_module("hazardlab.core.version").VERSION
        except ImportError:
            found = "no Hazardlab that it can load"
        if found != f"Hazardlab {version}":
            return (
                f"A worker has {found}, and this is {version}. Install this version on every "
                "worker, as another can give other numbers."
            )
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
        spec = study.model_dump()
        for future in client.map(remote, list(chunks), spec=spec, version=VERSION, pure=False):
            part = _result(client, future, address)
            if isinstance(part, str):
                raise AnalysisError(part)
            yield part


def _result(client: Any, future: Any, address: str) -> Part | str:
    """Dask itself would wait for ever for a worker to come, or to come back."""
    staffed = time.monotonic()
    while True:
        try:
            return future.result(BETWEEN_LOOKS)
        except TimeoutError:
            checkpoint()
        if client.nthreads():
            staffed = time.monotonic()
        elif time.monotonic() - staffed > NO_WORKER_SECONDS:
            raise AnalysisError(
                f"The Dask scheduler at {address} has no workers. Start some with "
                f"`dask worker {address}`, or leave the scheduler out to run the study here."
            )
