"""Reads the command line and runs the verb that it names."""

import argparse
import os
import sys

from ui.catalogue import TOPICS
from ui.commands import console, dashboard

REFUSED = 2


def run(words: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="hazardlab", description="Analyse lifetime data. With no verb, start the dashboard."
    )
    parser.add_argument("--version", action="store_true", help="print the version")
    dashboard.add_arguments(parser)
    verbs = parser.add_subparsers(dest="verb", metavar="VERB")
    for topic in TOPICS.values():
        for verb in topic.verbs:
            own = verbs.add_parser(verb.name, help=verb.summary, description=verb.summary)
            if verb.name in words:  # importing the others would only slow the start
                module = topic.module(verb.module)
                module.add_arguments(own)
                own.add_argument("--json", action="store_true", help="print one JSON object")
                own.set_defaults(run=module.run)
    arguments = parser.parse_args(words)
    if arguments.version:
        from core.version import VERSION

        print(f"hazardlab {VERSION}")
        return 0
    if arguments.verb is None:
        return dashboard.run(arguments)

    from core.errors import AnalysisError  # loads all of core, which the server does not wait for

    try:
        output = arguments.run(arguments)
    except AnalysisError as error:
        console.write(f"hazardlab: {error}", sys.stderr)
        return REFUSED
    text = output.as_json() if arguments.json else output.as_text()
    try:
        console.write(text, sys.stdout)
    except BrokenPipeError:  # the reader, such as `head`, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0
