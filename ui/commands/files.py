"""The data file of a verb, and the options that say how to read it."""

import argparse
from pathlib import Path
from typing import Any, get_args

from core.errors import AnalysisError, validated
from core.reading import Reading, ReadOptions, Source, Unreadable, read
from core.reading.options import (
    DateOrder,
    DecimalMark,
    Meaning,
    Repeats,
    ReturnsAre,
    ReturnsBy,
    Role,
    Separator,
)
from core.triangle import Ages
from ui.results.command import as_flag

# One for each field of ReadOptions.
FLAGS: dict[str, tuple[str, dict[str, Any]]] = {
    "unit": ("--unit", {"metavar": "NAME", "help": "of time; dates are converted to it"}),
    "group": ("--group", {"metavar": "NAME", "help": "use one group; default: pool them"}),
    "columns": (
        "--column",
        {"metavar": "ROLE=NAME", "action": "append", "help": f"ROLE: {', '.join(get_args(Role))}"},
    ),
    "status": (
        "--status",
        {
            "metavar": "CODE=MEANING",
            "action": "append",
            "help": f"MEANING: {', '.join(get_args(Meaning))}",
        },
    ),
    "rename_causes": (
        "--rename-cause",
        {"metavar": "OLD=NEW", "action": "append", "help": "causes given one name are merged"},
    ),
    "skip_bad_rows": ("--skip-bad-rows", {"action": "store_true", "help": "and list them"}),
    "counted_from_zero": (
        "--counted-from-zero",
        {"action": "store_true", "help": "add 1 to every time"},
    ),
    "end_of_data": (
        "--end-of-data",
        {"metavar": "YYYY-MM-DD", "help": "when units with no end date were still running"},
    ),
    "on_test": (
        "--on-test",
        {"metavar": "N", "type": int, "help": "units that a table of failure counts began with"},
    ),
    "repeats": (
        "--repeats",
        {
            "choices": get_args(Repeats),
            "help": "of a repaired unit: its first failure, or the times between",
        },
    ),
    "ages": (
        "--ages",
        {
            "choices": get_args(Ages),
            "help": "how the returns of a warranty triangle get their ages",
        },
    ),
    "returns_by": ("--returns-by", {"choices": get_args(ReturnsBy), "help": "in a triangle"}),
    "returns_are": (
        "--returns-are",
        {"choices": get_args(ReturnsAre), "help": "each period's own, or running totals"},
    ),
    "newest_age": (
        "--newest-age",
        {"metavar": "N", "type": int, "help": "periods on record for the newest lot, by age"},
    ),
    "recorded_to": (
        "--recorded-to",
        {"metavar": "N", "type": int, "help": "periods after shipment; 0 if records never stop"},
    ),
    "date_order": ("--date-order", {"choices": get_args(DateOrder)}),
    "decimal": ("--decimal", {"choices": get_args(DecimalMark)}),
    "sheet": ("--sheet", {"metavar": "NAME", "help": "of a workbook"}),
    "header_row": ("--header-row", {"metavar": "N", "type": int, "help": "0 if there is none"}),
    "last_row": ("--last-row", {"metavar": "N", "type": int, "help": "of the data"}),
    "separator": ("--separator", {"choices": get_args(Separator)}),
    "encoding": ("--encoding", {"metavar": "NAME", "help": "such as cp1251"}),
}


def add_file_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="CSV, TSV, TXT, xlsx, xls or ods")
    group = parser.add_argument_group("reading the file")
    for option, (flag, details) in FLAGS.items():
        group.add_argument(flag, dest=f"read_{option}", **details)


def read_file(arguments: argparse.Namespace) -> Reading:
    values = {option: getattr(arguments, f"read_{option}") for option in FLAGS}
    for option, (_, details) in FLAGS.items():
        if details.get("action") == "append":
            values[option] = dict(_pair(option, word) for word in values[option] or ())
    given = {option: value for option, value in values.items() if value is not None}
    try:
        return read(Source.from_path(arguments.file), validated(ReadOptions, given, "An option"))
    except Unreadable as refusal:
        raise AnalysisError(refusal.with_way_out(as_flags, _usage)) from None


def _pair(option: str, word: str) -> tuple[str, str]:
    """Names may hold '=', so the cut is made on the side of the part that does not."""
    if "=" not in word:
        raise AnalysisError(f"'{word}' has no equals sign. Write {_usage(option)}.")
    if option == "columns":
        role, _, name = word.partition("=")
        return name, role.strip().lower()
    key, _, value = word.rpartition("=")
    return key, value.strip().lower() if option == "status" else value


def _usage(option: str) -> str:
    flag, details = FLAGS[option]
    return f"{flag} {details.get('metavar') or '|'.join(details.get('choices', ()))}".strip()


def as_flags(answer: dict[str, Any]) -> str:
    words = []
    for option, value in answer.items():
        flag = FLAGS[option][0]
        if isinstance(value, dict):
            pairs = [item[::-1] if option == "columns" else item for item in value.items()]
            words += [as_flag(flag, "=".join(pair)) for pair in pairs]
        elif type(value) in (str, int):
            words.append(as_flag(flag, str(value)))
        else:
            words.append(flag if value else f"no {flag}")
    return " ".join(words)
