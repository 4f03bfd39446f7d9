"""The data file of a verb, and the options that say how to read it."""

import argparse
from pathlib import Path

from core.reading import Reading, ReadOptions, Source, read


def add_file_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument("--group", metavar="NAME")
    parser.add_argument("--unit", default="")


def read_file(arguments: argparse.Namespace) -> Reading:
    source = Source(arguments.file.name, arguments.file.read_bytes())
    return read(source, ReadOptions(unit=arguments.unit, group=arguments.group))
