"""The options and the output that `fit` and `curve` share."""

import argparse
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

import pandas as pd

from core.intervals import Estimate
from core.intervals.evidence import SIDES
from core.phrases import counted
from core.reading import Reading
from ui.commands.output import Output


def add_limit_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--at", action="append", default=[], metavar="TIME", help="report at this time (repeatable)"
    )
    parser.add_argument("--level", type=float, default=0.95, help="default: 0.95")
    parser.add_argument("--side", choices=SIDES, default="two", help="default: two")


def estimates_output(
    reading: Reading,
    title: str,
    estimates: Mapping[str, Estimate],
    notes: Sequence[str],
    values: dict[str, Any],
    extra: Sequence[str | pd.DataFrame] = (),
    warnings: Sequence[str] | None = None,
) -> Output:
    sample, rows = reading.sample, {name: asdict(each) for name, each in estimates.items()}
    heading = f"{counted(sample.units, 'unit')}, {counted(sample.failures, 'failure')}. {title}"
    table = pd.DataFrame([{"quantity": name} | row for name, row in rows.items()])
    return Output(
        {"units": sample.units, "failures": sample.failures, **values, "estimates": rows},
        [heading, *([table] if rows else []), *extra],
        [*reading.notes, *notes],
        sample.warnings if warnings is None else warnings,
        reading,
    )
