"""Reads the command line and runs the verb that it names."""

import argparse
import importlib
import os
import sys

from ui.commands import dashboard

# Each is a module here with add_arguments(parser) and run(arguments) -> Output.
VERBS = {
    "fit": "fit a life distribution",
    "curve": "nonparametric survival and incidence",
    "chart": "is the failure rate steady?",
    "independence": "do the causes of failure act alone?",
    "study": "coverage, size and power studies",
    "report": "an HTML report from a project file",
}
REFUSED = 2


def run(words: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="hazardlab", description="Analyse lifetime data. With no verb, start the dashboard."
    )
    dashboard.add_arguments(parser)
    verbs = parser.add_subparsers(dest="verb", metavar="VERB")
    for name, summary in VERBS.items():
        verb = verbs.add_parser(name, help=summary, description=summary)
        if name in words:  # importing the others would only slow the start
            module = importlib.import_module(f"ui.commands.{name}")
            module.add_arguments(verb)
            verb.add_argument("--json", action="store_true", help="print one JSON object")
            verb.set_defaults(run=module.run)
    arguments = parser.parse_args(words)
    if arguments.verb is None:
        return dashboard.run(arguments)

    from core.errors import AnalysisError  # loads all of core, which the server does not wait for

    try:
        output = arguments.run(arguments)
    except AnalysisError as error:
        print(f"hazardlab: {error}", file=sys.stderr)
        return REFUSED
    text = output.as_json() if arguments.json else output.as_text()
    encoding = sys.stdout.encoding or "utf-8"  # a Windows pipe lacks many characters
    try:
        print(text.encode(encoding, "backslashreplace").decode(encoding), flush=True)
    except BrokenPipeError:  # the reader, such as `head`, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0
