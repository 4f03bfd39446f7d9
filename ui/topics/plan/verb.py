"""`hazardlab plan`: a test, planned from values that are given. It reads no file."""

import argparse
from dataclasses import asdict
from typing import Any

from core.designs.schemes import expand
from core.distributions import DISTRIBUTIONS
from core.errors import AnalysisError
from core.models import Population, population
from core.planning import plan_demonstration, plan_inspections, plan_precision, plan_scheme
from core.planning.aims import RatedPlan
from core.planning.inspections import DESIGNS
from core.planning.precision import READS
from ui.commands.output import Output, blocks_of
from ui.results.section import Section
from ui.topics.plan.findings import demonstration, inspections, precision, schemes
from ui.topics.plan.findings.rated import PlanClock, values_text

LISTED_SCHEMES = 5000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    questions = parser.add_subparsers(dest="question", metavar="QUESTION", required=True)
    for name, summary, add_own, answer in (
        (
            "demonstrate",
            "a pass-or-fail test of a reliability",
            _demonstration_options,
            _demonstrate,
        ),
        ("precision", "the units to know a life within a factor", _precision_options, _precision),
        ("scheme", "the best withdrawals after each failure", _scheme_options, _scheme),
        ("inspect", "the best times to inspect", _inspection_options, _inspect),
    ):
        own = questions.add_parser(name, help=summary, description=summary)
        add_own(own)
        add = own.add_argument
        add("--unit", default="", metavar="NAME", help="of time, for the wording")
        add("--simulate", action="store_true", help="check the plan by simulation")
        add("--seed", type=int, default=1, metavar="N")
        add("--json", action="store_true", default=argparse.SUPPRESS, help="print one JSON object")
        own.set_defaults(answer=answer)


def run(arguments: argparse.Namespace) -> Output:
    if arguments.seed < 0:
        raise AnalysisError("Give a seed of 0 or more.")
    seed = arguments.seed if arguments.simulate else None
    section, values = arguments.answer(arguments, PlanClock(arguments.unit), seed)
    tables = {each.title: each.frame.to_dict("records") for each in section.made_tables()}
    values |= {"findings": section.findings, "tables": tables}
    return Output(values, blocks_of(section), section.notes, section.warnings)


def _demonstration_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--reliability", type=float, required=True, metavar="R", help="a fraction, such as 0.95")
    add("--confidence", type=float, required=True, metavar="C", help="a fraction, such as 0.9")
    add("--life", type=float, metavar="TIME", help="at which the reliability is required")
    add("--shape", type=float, help="of the Weibull, for a duration other than the life")
    add("--units", type=int, metavar="N", help="finds the duration, or with one the failures")
    add("--duration", type=float, metavar="TIME", help="default: the life")
    add("--failures", type=int, metavar="N", help="allowed; default: 0")
    add("--expected", type=float, metavar="R", help="the true reliability, for the chance to pass")


def _demonstrate(
    arguments: argparse.Namespace, clock: PlanClock, seed: int | None
) -> tuple[Section, dict[str, Any]]:
    given = _given(arguments, "failures", "units", "duration", "life", "shape")
    test = plan_demonstration(arguments.reliability, arguments.confidence, **given)
    values, expected = asdict(test), arguments.expected
    if expected is not None:
        if not 0 <= expected <= 1:
            raise AnalysisError("Give the expected reliability as a fraction between 0 and 1.")
        values["chance_to_pass"] = test.chance_to_pass(expected)
    section = demonstration.section(test, clock, expected, seed=seed)
    if test.duration is None:
        section.notes.append(
            "With no --life there is no duration: units run for the required life."
        )
    return section, values


def _aim_options(parser: argparse.ArgumentParser) -> None:
    add, aim = parser.add_argument, parser.add_mutually_exclusive_group().add_argument
    aim("--b-life", default="10", metavar="PERCENT", help="the aim; default: 10")
    aim("--aim", metavar="NAME", help="mean, a parameter, or 'parameters' for all of them")
    add("--level", type=float, default=0.95, help="default: 0.95")
    add("--model", default="weibull", metavar="NAME", help="default: weibull")
    add("--shape", type=float, help="default: 1")
    add("--scale", type=float, help="default: 1, so that times are in units of the scale")
    add(
        "--parameter", action="append", default=[], metavar="NAME=VALUE", help="such as 'p[A]=0.01'"
    )
    add("--ties", action="store_true", help="discrete causes that strike together are recorded")


def _truth(arguments: argparse.Namespace) -> Population:
    values = {
        name: each for name, each in _given(arguments, "shape", "scale").items() if each is not None
    }
    for word in arguments.parameter:
        name, _, value = word.rpartition("=")
        try:
            values[name] = float(value)
        except ValueError:
            raise AnalysisError(f"'{word}' is not NAME=VALUE with a plain number.") from None
    if not arguments.parameter and (known := DISTRIBUTIONS.get(arguments.model)):
        names = [each.name for each in known.parameters if each.name in ("shape", "scale")]
        values = dict.fromkeys(names, 1.0) | values
    return population(arguments.model, values, ties_recorded=arguments.ties)


def _aim(arguments: argparse.Namespace) -> dict[str, Any]:
    return {"aim": arguments.aim or f"B{arguments.b_life}", "level": arguments.level}


def _given(arguments: argparse.Namespace, *names: str) -> dict[str, Any]:
    return {name: getattr(arguments, name) for name in names}


def _with_values(
    section: Section, truth: Population, values: dict[str, Any]
) -> tuple[Section, dict[str, Any]]:
    section.notes.append(f"Planning values: {values_text(truth)}.")
    return section, values | {"parameters": truth.parameters}


def _figures(rated: RatedPlan) -> dict[str, float]:
    names = ("variance", "factor", "duration", "failures")
    return {"units": rated.plan.units} | {name: getattr(rated, name) for name in names}


def _precision_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--factor", type=float, required=True, help="of the limits from the estimate, such as 1.5")
    add("--design", choices=READS, default="type-1", help="default: type-1")
    add("--end", type=float, metavar="TIME", help="default: when half have failed")
    add("--failing", type=float, metavar="SHARE", help="at which type-2 stops; default: 0.5")
    add("--inspections", type=int, metavar="N", help="at equal steps; default: 5")
    _aim_options(parser)


def _precision(
    arguments: argparse.Namespace, clock: PlanClock, seed: int | None
) -> tuple[Section, dict[str, Any]]:
    truth, design = _truth(arguments), arguments.design
    given = {
        n: v for n, v in _given(arguments, "end", "failing", "inspections").items() if v is not None
    }
    if unread := given.keys() - set(READS[design]):
        raise AnalysisError(f"--design {design} takes no --{min(unread)}. Leave it out.")
    found = plan_precision(truth, arguments.factor, design=design, **given, **_aim(arguments))
    return _with_values(precision.section(found, clock, seed), truth, _figures(found.best))


def _scheme_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--units", type=int, required=True, metavar="N")
    add("--failures", type=int, required=True, metavar="N")
    add("--longest", type=float, metavar="TIME", help="the most that the expected duration may be")
    add("--own", default="", metavar="SCHEME", help="one to compare, such as '0*9, 20'")
    _aim_options(parser)


def _scheme(
    arguments: argparse.Namespace, clock: PlanClock, seed: int | None
) -> tuple[Section, dict[str, Any]]:
    truth, given = _truth(arguments), _given(arguments, "units", "failures", "longest", "own")
    found = plan_scheme(truth, **given, **_aim(arguments))
    listed = range(min(found.allowed, LISTED_SCHEMES))
    columns = {"scheme": found.schemes, "variance": found.variances, "duration": found.durations}
    values = {
        **_figures(found.best),
        "schemes": [{name: each[row] for name, each in columns.items()} for row in listed],
        "exhaustive": found.exhaustive,
        "named": {each.name: _figures(each) for each in found.named},
    }
    return _with_values(schemes.section(found, clock, seed), truth, values)


def _inspection_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--units", type=int, required=True, metavar="N")
    add("--inspections", type=int, required=True, metavar="N")
    add(
        "--design",
        choices=DESIGNS,
        default="inspection",
        help="default: inspection",
    )
    add(
        "--withdrawals",
        type=float,
        default=0.0,
        help="at each: a number, or a fraction of the survivors",
    )
    add("--end", type=float, metavar="TIME", help="of the latest inspection")
    add("--own", default="", metavar="TIMES", help="to compare, such as '50, 100, 150'")
    _aim_options(parser)


def _inspect(
    arguments: argparse.Namespace, clock: PlanClock, seed: int | None
) -> tuple[Section, dict[str, Any]]:
    truth = _truth(arguments)
    given = _given(arguments, "units", "inspections", "design", "withdrawals", "end", "own")
    found = plan_inspections(truth, **given, **_aim(arguments))
    named = {
        each.name: {"times": expand(each.plan.times), **_figures(each)} for each in found.named
    }
    values = {
        "times": found.times,
        "spacing": found.spacing,
        **_figures(found.best),
        "named": named,
    }
    return _with_values(inspections.section(found, clock, seed), truth, values)
