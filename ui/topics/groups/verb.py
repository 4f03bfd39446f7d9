"""`hazardlab groups`: do the groups last equally long?"""

import argparse
from dataclasses import asdict
from typing import Any

from core.comparing.groups import LOG_RANK, RATIO, RECOMMENDED, GroupComparison
from core.errors import validated
from core.intervals.evidence import SIDES, Confidence
from ui.commands.files import add_file_arguments, read_file
from ui.commands.output import NULLS, Output, blocks_of
from ui.results.dataset import Dataset
from ui.settings.modelling import FitSettings
from ui.topics.groups.findings import analyse, compared_groups
from ui.topics.groups.settings import Settings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_file_arguments(parser)
    add = parser.add_argument_group("the comparison").add_argument
    add("--model", default="auto", metavar="NAME", help="of the B-lives; default: auto")
    add("--b-life", action="append", metavar="PERCENT", help="repeat; default: 10")
    add("--level", type=float, default=0.95, help="of the limits; default: 0.95")
    add("--side", choices=SIDES, default="two", help="of the B-lives' limits; default: two")
    add("--seed", type=int, default=1, metavar="N", help="default: 1")


def run(arguments: argparse.Namespace) -> Output:
    confidence = Confidence(arguments.level, arguments.side)
    given = {
        "model": arguments.model,
        "b_lives": " ".join(arguments.b_life or ()),
        "level": round(100 * confidence.level, 12),
        "side": confidence.side,
        "seed": arguments.seed,
    }
    settings = Settings(fit=validated(FitSettings, given, "An option"))
    dataset = Dataset(read_file(arguments))
    section = analyse(dataset, settings)
    blocks = blocks_of(section)
    values = _values(compared_groups(dataset, settings.fit))
    values |= {"level": confidence.level, "seed": arguments.seed, "findings": section.findings}
    return Output(values, blocks, [*section.notes, NULLS], section.warnings, dataset.reading)


def _values(compared: GroupComparison) -> dict[str, Any]:
    tests: dict[str, dict[str, Any]] = {
        name: dict.fromkeys(("statistic", "df", "p_value")) for name in (LOG_RANK, RATIO)
    }
    for name, test in compared.tests.items():
        tests[name] = asdict(test) | {"p_value": test.p_value}
    verdict = compared.verdict
    tests[RECOMMENDED] = {
        "p_value": verdict.p_value,
        "replicates": verdict.replicates,
        "reject": verdict.reject,
    }
    groups: dict[str, dict[str, Any]] = {
        name: {"units": each.units, "failures": each.failures, "estimates": {}}
        for name, each in compared.samples.items()
    }
    for name, found in compared.lives.items():
        groups[name]["estimates"] = {key: asdict(each) for key, each in found.estimates.items()}
    pairs = [asdict(pair) | {"differ": pair.differ} for pair in compared.pairs]
    return {"model": compared.model, "tests": tests, "groups": groups, "pairs": pairs}
