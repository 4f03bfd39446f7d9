"""`hazardlab report`: the report of a saved project."""

import argparse
from pathlib import Path

from core.errors import AnalysisError
from core.limits import MAX_PROJECT_BYTES
from core.reading import read
from ui.analyses.catalogue import opened
from ui.commands.output import Output
from ui.dataset import Dataset
from ui.report.document import chapters, report_html, report_workbook


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("project", type=Path, metavar="PROJECT.json")
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="OUT.html")
    parser.add_argument("--workbook", type=Path, metavar="OUT.xlsx", help="also write every table")


def run(arguments: argparse.Namespace) -> Output:
    paths = [path for path in (arguments.project, arguments.output, arguments.workbook) if path]
    if len({path.resolve() for path in paths}) < len(paths):
        raise AnalysisError("One file would overwrite another. Give each a name of its own.")
    try:
        with arguments.project.open("rb") as file:
            project = opened(file.read(MAX_PROJECT_BYTES + 1))
        dataset = Dataset(read(project.source, project.options))
        arguments.output.write_text(
            report_html(project, dataset), encoding="utf-8", errors="replace"
        )
        if arguments.workbook:
            arguments.workbook.write_bytes(report_workbook(project, dataset))
    except OSError as error:
        raise AnalysisError(
            f"'{error.filename}': {error.strerror}. Check the name and the folder."
        ) from None
    findings = {each.title: each.section.findings for each in chapters(project, dataset)}
    written = [str(path) for path in paths[1:]]
    return Output({"written": written, "findings": findings}, [f"Wrote {' and '.join(written)}."])
