"""`hazardlab study`: runs a study file."""

import argparse
import sys
from pathlib import Path

from core.errors import AnalysisError
from core.studies.files import read_study
from core.studies.runner import run_study
from core.studies.workers import usable_cores
from ui.commands.output import Output

MAX_BYTES = 1_000_000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("spec", type=Path, metavar="SPEC.toml")
    parser.add_argument("--workers", type=int, default=usable_cores(), help="default: all cores")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="of a Dask cluster to run on")


def run(arguments: argparse.Namespace) -> Output:
    try:
        with arguments.spec.open("rb") as file:
            content = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise AnalysisError(
            f"The study file cannot be read: {error.strerror}. Check the name and the folder."
        ) from None
    if len(content) > MAX_BYTES:
        raise AnalysisError(
            "That is too long for a study file. Export one from the Simulation page."
        )
    study = read_study(content)
    result = run_study(
        study, workers=arguments.workers, scheduler=arguments.scheduler, progress=_show_progress
    )
    tables = {title: frame.to_dict("records") for title, frame in result.tables.items()}
    blocks = [block for table in result.tables.items() for block in table]
    return Output({"title": study.title, "tables": tables}, blocks, result.notes)


def _show_progress(fraction: float) -> None:
    if sys.stderr.isatty():
        print(f"\r{fraction:4.0%}", end="\r    \r" if fraction == 1 else "", file=sys.stderr)
