"""`hazardlab fit`: a life distribution, with limits."""

import argparse
import math
from dataclasses import asdict
from typing import Any

import pandas as pd

from core.designs import infer_design
from core.designs.base import LABELS
from core.distributions import DISTRIBUTIONS
from core.errors import AnalysisError
from core.goodness.diagnosis import Diagnosis
from core.goodness.examination import goodness_of_fit
from core.intervals import Estimate
from core.intervals.evidence import Confidence
from core.intervals.methods import METHODS, RECOMMENDED
from core.modelling import INFERRED, ModelChoice, Modelling, modelling
from core.models import Population
from core.models.assumed_shape import worst_case
from core.models.automatic import AUTOMATIC
from core.models.choice import SHARING
from core.models.moments import guo_estimates
from core.models.rank_regression import ESTIMATORS, LIKELIHOOD, RankFit, RankLine
from core.phrases import number, percent
from core.quantities import standard_names, values_of
from core.reading import Reading
from core.removal import Removal
from core.requirement.verdict import judge_for_shape, judge_modelled
from core.streams import DEFAULT_REPLICATES, DEFAULT_SEED
from core.stress.effects import acceleration_names
from ui.commands.files import add_file_arguments, read_file
from ui.commands.output import Output
from ui.commands.requirement import add_requirement_arguments, with_verdict
from ui.results.dataset import Dataset
from ui.settings.modelling import fit_remarks
from ui.topics.fit.findings.comparison import distance_notes, tests_table
from ui.topics.fit.findings.meaning import model_meaning
from ui.topics.fit.findings.ranks import positions_frame, ranks_sentence
from ui.topics.fit.findings.removal import removal_for, removal_sentences, removal_tables
from ui.topics.fit.verb.estimates import add_limit_arguments, estimates_output
from ui.topics.fit.verb.stress import (
    add_stress_arguments,
    has_stresses,
    read_and_model,
    with_stresses,
)

TIES = ("recorded", "unrecorded")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_file_arguments(parser)
    add = parser.add_argument
    models = ", ".join([*AUTOMATIC, *DISTRIBUTIONS])
    add("--model", default="auto", metavar="NAME", help=f"{models}; default: auto")
    add("--causes", choices=SHARING, default="pooled", help="default: pooled")
    add("--estimator", choices=ESTIMATORS, default=LIKELIHOOD, help="default: likelihood")
    add("--goodness", action="store_true", help="add Anderson-Darling and Cramer-von Mises tests")
    add("--ties", choices=TIES, help="of discrete causes; default: as the data show")
    add(
        "--interval", default=RECOMMENDED, metavar="METHOD", help=", ".join([RECOMMENDED, *METHODS])
    )
    add_limit_arguments(parser)
    add("--b-life", action="append", metavar="PERCENT", help="repeatable; default: 10")
    add("--age", help="also give the reliability at each --at of a unit that has reached this age")
    add("--quantity", action="append", default=[], metavar="NAME", help="such as 'hazard(700)'")
    add("--design", choices=LABELS, help="default: inferred from the data")
    add("--replicates", type=int, default=DEFAULT_REPLICATES, metavar="N")
    add("--seed", type=int, default=DEFAULT_SEED, metavar="N")
    add(
        "--assume-shape", type=float, metavar="SHAPE", help="lower limits for a known Weibull shape"
    )
    add_requirement_arguments(parser)
    add_stress_arguments(parser)


def run(arguments: argparse.Namespace) -> Output:
    if has_stresses(arguments):
        return _output(*read_and_model(arguments), arguments)
    reading = read_file(arguments)
    sample = reading.sample
    if arguments.assume_shape is not None:
        return _with_assumed_shape(reading, arguments)
    asked = ModelChoice(
        model=arguments.model, causes=arguments.causes, ties=arguments.ties or "as-data"
    )
    try:
        chosen = modelling(
            sample, asked, arguments.design or INFERRED, estimator=arguments.estimator
        )
    except AnalysisError as error:
        if sample.failures:
            raise
        mean = worst_case(sample, level=arguments.level).parameters["scale"]
        raise AnalysisError(
            f"{error} If the failure rate is constant, the mean life is at least {number(mean)} "
            f"with {percent(arguments.level)} confidence. For such bounds with any Weibull shape, "
            "use --model weibull --assume-shape SHAPE."
        ) from None
    infer_design(sample, chosen.fit.model, arguments.design)  # a page falls back; a verb refuses
    return _output(reading, chosen, arguments)


def _output(reading: Reading, chosen: Modelling, arguments: argparse.Namespace) -> Output:
    fitted, design, names = chosen.fit, chosen.design, _names(chosen.fit, arguments)
    if arguments.stress:
        names += acceleration_names(fitted).values()
    inference = chosen.inference(names, arguments.replicates, arguments.seed)
    found = chosen.limits(
        inference, arguments.interval, Confidence(arguments.level, arguments.side)
    )
    values: dict[str, Any] = {"model": chosen.name, "design": design.name, "interval": found.method}
    values |= {
        "level": found.level,
        "loglik": fitted.loglik,
        "aicc": fitted.aicc,
        "bic": fitted.bic,
    }
    if found.allowance:
        values["allowance"] = asdict(found.allowance)
    notes = [*chosen.notes, *found.notes, *fit_remarks(found.goodness)]
    assert found.goodness is not None
    values |= {"estimator": arguments.estimator, "goodness": _verdict(found.goodness)}
    extra: list[str | pd.DataFrame] = []
    if not found.goodness.rejected:
        extra += model_meaning(Dataset(reading), fitted, found)
    if isinstance(fitted, RankFit):
        values["lines"] = [_points(line) for line in fitted.lines]
        extra += [ranks_sentence(fitted), positions_frame(fitted)]
    if arguments.goodness:
        tests = goodness_of_fit(
            fitted, design=design, replicates=arguments.replicates, seed=arguments.seed
        )
        values["goodness"] |= {name: asdict(each) for name, each in tests.distances.items()}
        extra.append(tests_table(tests).frame)
        notes += distance_notes(tests)
    if len(fitted.model.causes) > 1:
        removal = removal_for(fitted, found, arguments.b_life or ["10"], arguments.at)
        values["removal"] = _removal(removal)
        extra += removal_sentences(dataset := Dataset(reading), fitted, removal)
        for table in removal_tables(dataset, fitted, removal):
            extra += [f"{table.title} {table.caption}", table.frame]
    if math.isnan(fitted.aicc):
        notes.append("There are too few units for AICc.")
    moments = (
        guo_estimates(fitted.sample) if chosen.name == "exponential" and not found.checks else []
    )
    if moments:
        values["guo"] = [asdict(each) for each in moments]
        extra.append(pd.DataFrame(moments))
    title = (
        f"{fitted.model.label}, log-likelihood {fitted.loglik:.3f}. Design: {design.label}. "
        f"{percent(found.level)} limits: {found.method}."
    )
    output = estimates_output(reading, title, found.estimates, notes, values, extra, found.warnings)
    if arguments.stress:
        output = with_stresses(output, fitted, found, f"B{(arguments.b_life or ['10'])[0]}")
    how = arguments.interval, arguments.replicates, arguments.seed
    return with_verdict(output, arguments, lambda each: judge_modelled(each, chosen, *how))


def _verdict(goodness: Diagnosis) -> dict[str, Any]:
    names = ("p_value", "replicates", "verdict", "departure", "alternative")
    return {"recommended": {name: each for name, each in asdict(goodness).items() if name in names}}


def _removal(removal: Removal) -> dict[str, Any]:
    return {
        "independence": asdict(removal.independence),
        "misfit": removal.misfit,
        "gains": [asdict(each) for each in removal.gains],
        "observed": [asdict(each) for each in removal.observed],
        "with_shock": [asdict(each) for each in removal.with_shock],
    }


def _points(line: RankLine) -> dict[str, Any]:
    names = ("cause", "correlation", "time", "rank", "position")
    return {name: getattr(line, name) for name in names}


def _names(population: Population, arguments: argparse.Namespace) -> list[str]:
    names = standard_names(population.model, arguments.b_life or ["10"], arguments.at)
    if arguments.age is not None:
        if not arguments.at:
            raise AnalysisError("--age needs --at, the time to survive to.")
        names += [f"survival({time}|{arguments.age})" for time in arguments.at]
    return [*names, *arguments.quantity]


def _with_assumed_shape(reading: Reading, arguments: argparse.Namespace) -> Output:
    if (
        arguments.model not in ("weibull", "auto")
        or arguments.causes != "pooled"
        or arguments.quantity
        or arguments.goodness
        or arguments.estimator != LIKELIHOOD
    ):
        raise AnalysisError(
            "--assume-shape goes with --model weibull, pooled, and no --quantity, --goodness or "
            "--estimator."
        )
    bound = worst_case(reading.sample, shape=arguments.assume_shape, level=arguments.level)
    lowest = values_of(bound, _names(bound, arguments)[1:])
    estimates = {name: Estimate(math.nan, math.nan, low, math.nan) for name, low in lowest.items()}
    title = f"Weibull with an assumed shape of {arguments.assume_shape:g}."
    note = (
        f"Only one-sided {percent(arguments.level)} lower limits; they rest on the assumed shape."
    )
    untested = Diagnosis("untested", summary="The assumed shape is not tested against the data.")
    values = {"level": arguments.level, "goodness": _verdict(untested)}
    output = estimates_output(reading, title, estimates, [note, untested.summary], values)
    sample, shape = reading.sample, arguments.assume_shape
    return with_verdict(output, arguments, lambda each: judge_for_shape(each, sample, shape))
