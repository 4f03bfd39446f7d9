"""The options and the output of a requirement, for the verbs that judge one."""

import argparse
from collections.abc import Callable
from dataclasses import asdict, replace

from core.errors import AnalysisError
from core.requirement import Compliance, Requirement, read_requirement
from ui.commands.output import Output
from ui.results.requirement import verdict_sentences


def add_requirement_arguments(parser: argparse.ArgumentParser) -> None:
    examples = 'such as "B10 of at least 5000 hours" or "99%% survive 2 years at 3000 hours a year"'
    parser.add_argument("--require", metavar="WORDS", help=examples)
    parser.add_argument(
        "--confidence", type=float, metavar="C", help="of the verdict, one-sided; default: --level"
    )


def with_verdict(
    output: Output, arguments: argparse.Namespace, judge: Callable[[Requirement], Compliance]
) -> Output:
    if arguments.require is None:
        if arguments.confidence is not None:
            raise AnalysisError("--confidence goes with --require. For limits, use --level.")
        return output
    assert output.reading is not None
    confidence = arguments.level if arguments.confidence is None else arguments.confidence
    found = judge(
        read_requirement(arguments.require, unit=output.reading.unit, confidence=confidence)
    )
    requirement, sentences = found.requirement, verdict_sentences(found)
    values = {
        "statement": str(requirement),
        "quantity": requirement.quantity,
        "required": requirement.target,
        "confidence": requirement.confidence,
        **{
            name: getattr(found, name)
            for name in ("verdict", "estimate", "lower", "upper", "margin")
        },
        "doubts": [doubt.brief for doubt in found.doubts],
        "further": asdict(found.further) if found.further else None,
        "sentences": sentences,
    }
    if found.allowed:
        values["allowed_stresses"] = {
            each.stress.column: {
                name: getattr(each, name) for name in ("highest", "estimate", "sure")
            }
            for each in found.allowed
        }
    blocks = ["\n".join(sentences), *output.blocks]
    return replace(output, values={"requirement": values} | output.values, blocks=blocks)
