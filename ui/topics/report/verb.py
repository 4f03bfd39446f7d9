"""`hazardlab report`: the report of a saved project."""

import argparse
from dataclasses import replace
from pathlib import Path

from core.errors import AnalysisError
from core.limits import MAX_PROJECT_BYTES
from ui.commands.output import Output
from ui.report.columns import reported_reading
from ui.report.contents import chapters
from ui.report.document import report_html, report_workbook
from ui.results.dataset import Dataset
from ui.state.projects import opened, without_kept_results


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("project", type=Path, metavar="PROJECT.json")
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="OUT.html")
    parser.add_argument("--workbook", type=Path, metavar="OUT.xlsx", help="also write every table")
    parser.add_argument("--table", type=Path, metavar="FILE", help="also write the project's table")
    parser.add_argument("--rerun", action="store_true", help="run saved studies and checks again")
    parser.add_argument(
        "--todays-defaults", action="store_true", help="let Automatic and Recommended choose afresh"
    )


def run(arguments: argparse.Namespace) -> Output:
    named = arguments.project, arguments.output, arguments.workbook, arguments.table
    paths = [path for path in named if path]
    if len({path.resolve() for path in paths}) < len(paths):
        raise AnalysisError("One file would overwrite another. Give each a name of its own.")
    try:
        with arguments.project.open("rb") as file:
            project, dataset = opened(file.read(MAX_PROJECT_BYTES + 1))
        if arguments.todays_defaults:
            project = replace(project, record=None)
            dataset = Dataset.of(project, dataset.reading)
        if arguments.rerun:
            project = without_kept_results(project)
        if arguments.table:
            _write_table(arguments.table, project.source.content)
        arguments.output.write_text(
            report_html(project, dataset), encoding="utf-8", errors="replace"
        )
        if arguments.workbook:
            arguments.workbook.write_bytes(report_workbook(project, dataset))
    except OSError as error:
        raise AnalysisError(
            f"'{error.filename}': {error.strerror}. Check the name and the folder."
        ) from None
    sections = {each.title: each.section for each in chapters(project, dataset)}
    written = [str(path) for path in paths[1:]]
    values = {
        "written": written,
        "findings": {title: each.sentences for title, each in sections.items()},
        "results": {title: each.results for title, each in sections.items()},
    }
    warnings = [f"{title}. {text}" for title, each in sections.items() for text in each.warnings]
    reading = reported_reading(project, dataset)
    return Output(values, [f"Wrote {' and '.join(written)}."], warnings=warnings, reading=reading)


def _write_table(path: Path, content: bytes) -> None:
    """A file of that name may well be the original of a table that was since edited."""
    if path.exists() and path.read_bytes() != content:
        raise AnalysisError(f"'{path}' exists and holds other data. Move it, or give another name.")
    path.write_bytes(content)
