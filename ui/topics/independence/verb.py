"""`hazardlab independence`: do the causes of failure act alone?"""

import argparse
from dataclasses import asdict
from typing import Any

from core.errors import validated
from core.independence import Independence
from core.independence.outcomes import TEST_LABELS
from ui.commands.files import add_file_arguments, read_file
from ui.commands.output import Output, blocks_of
from ui.results.dataset import Dataset
from ui.topics.independence.findings import analyse, assess, structures
from ui.topics.independence.findings.tables import CAUTIONS
from ui.topics.independence.settings import Settings

NULLS = "A missing value (null in JSON) is left out, not computable, or an unbounded odds ratio."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_file_arguments(parser)
    add = parser.add_argument_group("the test").add_argument
    add("--cause", dest="causes", action="append", metavar="NAME", help="repeat; default: all")
    add("--after", type=float, metavar="TIME", help="test only the periods that end later")
    add("--until", type=float, metavar="TIME", help="the last time to test")
    add("--ties-recorded", action="store_true", help="a second cause would have been recorded")
    add("--resamples", type=int, metavar="N", help="default: 1999, or fewer if that is slow")
    add("--seed", type=int, metavar="N", help="default: 1")
    add("--structure", action="store_true", help="also compare log-linear models")
    add = parser.add_argument_group("correction of the modified Crowder test").add_argument
    add("--added", type=float, metavar="C", help="added to each count; default: 0.5")
    add("--added-in-variance", type=float, metavar="C", help="default: the same")
    add("--empty-variance", type=float, metavar="V", help="of an empty cell; default: 1/C")


def run(arguments: argparse.Namespace) -> Output:
    given = {name: getattr(arguments, name, None) for name in Settings.model_fields}
    settings = validated(Settings, {k: v for k, v in given.items() if v is not None}, "An option")
    dataset = Dataset(read_file(arguments))
    result = assess(dataset, settings)
    values = _values(result)
    if settings.structure:
        values["structures"] = [asdict(model) for model in structures(dataset, settings).models]
    section = analyse(dataset, settings)
    blocks = blocks_of(section)
    cautions = [
        f"{TEST_LABELS[name]}. {word}: {CAUTIONS[word]}"
        for name in result.tests
        if (word := result.caution(name)) in ("Unsafe", "Not computable")
    ]
    notes = [*cautions, *section.notes, NULLS]
    return Output(
        values | {"findings": section.findings}, blocks, notes, section.warnings, dataset.reading
    )


def _values(result: Independence) -> dict[str, Any]:
    counts = result.tables
    return {
        "causes": counts.causes,
        "masked": counts.masked,
        "resamples": result.resamples,
        "seed": result.seed,
        "tests": {name: asdict(test) for name, test in result.tests.items()},
        "pairs": [asdict(pair) for pair in result.pairs],
        "periods": {
            "time": counts.time,
            "at_risk": counts.at_risk,
            "ties": counts.tied,
            "expected_ties": counts.expected_tied,
        },
    }
