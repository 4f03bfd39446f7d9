"""`hazardlab report`: the report of a saved project."""

import argparse
from dataclasses import replace
from pathlib import Path

from core.errors import AnalysisError
from core.limits import MAX_PROJECT_BYTES
from ui.commands.output import Output
from ui.report.contents import chapters
from ui.report.document import report_html, report_workbook
from ui.results.dataset import Dataset
from ui.state.projects import opened


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("project", type=Path, metavar="PROJECT.json")
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="OUT.html")
    parser.add_argument("--workbook", type=Path, metavar="OUT.xlsx", help="also write every table")
    parser.add_argument(
        "--todays-defaults", action="store_true", help="let Automatic and Recommended choose afresh"
    )


def run(arguments: argparse.Namespace) -> Output:
    paths = [path for path in (arguments.project, arguments.output, arguments.workbook) if path]
    if len({path.resolve() for path in paths}) < len(paths):
        raise AnalysisError("One file would overwrite another. Give each a name of its own.")
    try:
        with arguments.project.open("rb") as file:
            project, dataset = opened(file.read(MAX_PROJECT_BYTES + 1))
        if arguments.todays_defaults:
            project = replace(project, record=None)
            dataset = Dataset.of(project, dataset.reading)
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
    return Output(
        values, [f"Wrote {' and '.join(written)}."], warnings=warnings, reading=dataset.reading
    )
