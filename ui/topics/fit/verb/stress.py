"""What `hazardlab fit --stress` adds: its options, and the results beyond the estimates."""

import argparse
from dataclasses import asdict, replace
from typing import Any

from core.conditions.levels import MissingStress
from core.conditions.relationships import ARRHENIUS, RELATIONSHIPS, UnclearTemperature
from core.errors import AnalysisError
from core.intervals import Intervals
from core.modelling import Modelling, one_model, stress_modelling
from core.models import Fit
from core.reading import Reading
from core.reading.other_columns import MADE_UP_GROUP
from core.stress.checks import stressed
from core.stress.effects import effects
from core.stress.fitting import StressChoice
from core.stress.reach import reaches
from ui.commands.files import read_file
from ui.commands.output import Output
from ui.results import stress as worded
from ui.results.dataset import Dataset


def add_stress_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("stresses").add_argument
    kinds = ", ".join([ARRHENIUS, *RELATIONSHIPS])
    add("--stress", action="append", default=[], metavar="COLUMN=RELATIONSHIP", help=kinds)
    add("--use", action="append", default=[], metavar="COLUMN=VALUE", help="the use condition")
    add("--only-cause", metavar="NAME", help="count other failures as units still running")


def has_stresses(arguments: argparse.Namespace) -> bool:
    if not arguments.stress and (arguments.use or arguments.only_cause):
        raise AnalysisError("--use and --only-cause go with --stress COLUMN=RELATIONSHIP.")
    return bool(arguments.stress)


def read_and_model(arguments: argparse.Namespace) -> tuple[Reading, Modelling]:
    """The reading is of the units that are fitted, with the stresses among its roles."""
    if arguments.assume_shape is not None:
        raise AnalysisError("--assume-shape does not go with --stress.")
    model = one_model(arguments.model, arguments.causes, arguments.estimator)
    stresses = _pairs(arguments.stress, "--stress COLUMN=RELATIONSHIP")
    use = _pairs(arguments.use, "--use COLUMN=VALUE")
    # To name a column as a stress answers any question about its role.
    settled = [] if arguments.read_group else [name for name in stresses if name != MADE_UP_GROUP]
    roles = [*(f"ignore={name}" for name in settled), *(arguments.read_columns or ())]
    reading = read_file(argparse.Namespace(**vars(arguments) | {"read_columns": roles}))
    asked = StressChoice(stresses, use, arguments.only_cause, arguments.read_skip_bad_rows)
    try:
        chosen = stress_modelling(reading.sample, model, asked, arguments.design)
    except MissingStress as error:
        remedy = "Fill it in, or leave such rows out with --skip-bad-rows."
        raise AnalysisError(error.problem, remedy=remedy) from None
    except UnclearTemperature as error:
        remedy = f'Write --stress "{error.column}={ARRHENIUS}-celsius", or -fahrenheit or -kelvin.'
        raise AnalysisError(error.problem, remedy=remedy) from None
    columns = tuple(each.column for each in stressed(chosen.fit).conditions.stresses)
    return replace(reading, sample=chosen.fit.sample, stresses=columns), chosen


def _pairs(words: list[str], usage: str) -> dict[str, str]:
    """A header may hold '=', so the cut is made at the last."""
    pairs = {}
    for word in words:
        name, _, value = word.rpartition("=")
        if not (name and value.strip()):
            raise AnalysisError(f"'{word}' lacks a column or a value. Write {usage}.")
        if name in pairs:
            raise AnalysisError(f"'{name}' is given twice. Write {usage} once for each column.")
        pairs[name] = value
    return pairs


def with_stresses(output: Output, fit: Fit, found: Intervals, life: str) -> Output:
    """`life` names the quantity of the sentence."""
    assert output.reading is not None
    checks, conditions = worded.checks_of(found), stressed(fit).conditions
    outside = {each.stress.column: each.in_tested_ranges for each in reaches(fit)}
    stresses: dict[str, Any] = {
        each.column: {
            "relationship": each.relationship.name,
            "use": each.typed(each.use) if each.categories else each.use,
            "outside_test": outside.get(each.column, 0.0),
            "life_ratios": {},
        }
        for each in conditions.stresses
    }
    for each in effects(fit, found, checks):
        stresses[each.stress.column]["life_ratios"][each.change] = asdict(each.ratio)
    tests = {f"slope[{column}]": test for column, test in checks.slopes.items()}
    tests |= {"common-shape": checks.shape, "relationship": checks.relationship}
    sentences = [
        worded.headline(Dataset(output.reading), fit, life, found),
        *worded.effect_sentences(fit, found),
        *filter(None, [worded.reach_sentence(fit)]),
    ]
    values = {
        "stresses": stresses,
        "tests": {name: asdict(test) for name, test in tests.items()},
        "sentences": sentences,
    }
    untested = [f"No test of {name}. {e.obstacle}" for name, e in tests.items() if e.obstacle]
    return replace(
        output,
        values=output.values | values,
        blocks=["\n".join(sentences), *output.blocks, worded.checks_table(found).frame],
        notes=[*output.notes, *untested],
    )
