"""`hazardlab forecast`: how many of the units still running will fail?"""

import argparse
from dataclasses import asdict
from typing import Any

from core.confidence import SIDES, Confidence
from core.designs.base import LABELS
from core.errors import AnalysisError, validated
from core.forecast.forecasting import Forecast
from core.forecast.replacement import Replacement
from core.modelling import INFERRED
from core.models.choice import SHARING
from ui.commands.files import add_file_arguments, read_file
from ui.commands.output import NULLS, Output, blocks_of
from ui.results.dataset import Dataset
from ui.topics.forecast.findings import ONE_COST, analyse, answers, grounds_of
from ui.topics.forecast.settings import Settings

# Each is a setting of the same name.
NUMBERS = {
    "horizon": (float, "TIME", "the further use of each unit still running"),
    "periods": (int, "N", "to forecast, one by one"),
    "rate": (float, "TIME", "of use in one period; give at most two of these three"),
    "warranty": (float, "AGE", "past which failures do not count"),
    "cost": (float, "AMOUNT", "of one failure"),
    "back_test": (int, "N", "periods to hide; default: up to 3 of a triangle's"),
    "planned_cost": (float, "AMOUNT", "of a replacement, for the best age to replace"),
    "unplanned_cost": (float, "AMOUNT", "of a replacement after a failure"),
    "replicates": (int, "N", "default: as many as are quick, from 199"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_file_arguments(parser)
    add = parser.add_argument_group("the forecast").add_argument
    add("--model", default="auto", metavar="NAME", help="as for fit; default: auto")
    add("--causes", choices=SHARING, default="pooled", help="default: pooled")
    add("--ties", choices=("recorded", "unrecorded"), help="of discrete causes")
    add("--design", choices=LABELS, help="default: inferred from the data")
    for name, (kind, metavar, text) in NUMBERS.items():
        add(f"--{name.replace('_', '-')}", type=kind, metavar=metavar, help=text)
    add(
        "--shipments",
        nargs="+",
        action="extend",
        default=[],
        metavar="N",
        help="in each period, or one for all",
    )
    add("--service-level", type=float, default=0.95, help="of the spares; default: 0.95")
    add("--level", type=float, default=0.95, help="of the limits; default: 0.95")
    add("--side", choices=SIDES, default="two", help="default: two")
    add("--seed", type=int, default=1, metavar="N", help="default: 1")


def run(arguments: argparse.Namespace) -> Output:
    confidence = Confidence(arguments.level, arguments.side)
    if (arguments.planned_cost is None) != (arguments.unplanned_cost is None):
        raise AnalysisError(f"{ONE_COST} Use --planned-cost and --unplanned-cost.")
    fit = {name: getattr(arguments, name) for name in ("model", "causes", "side", "seed")}
    given = {name: getattr(arguments, name) for name in NUMBERS} | {
        "shipments": " ".join(arguments.shipments),
        "service_level": round(100 * arguments.service_level, 12),
        "fit": fit
        | {"level": round(100 * confidence.level, 12), "ties": arguments.ties or "as-data"},
        "design": {"name": arguments.design or INFERRED},
    }
    settings, dataset = validated(Settings, given, "An option"), Dataset(read_file(arguments))
    section, (found, best) = analyse(dataset, settings), answers(dataset, settings)
    blocks = blocks_of(section)
    grounds, sample = grounds_of(found, best), dataset.sample
    values: dict[str, Any] = {
        "units": sample.units,
        "failures": sample.failures,
        "model": grounds.model,
        "parameters": grounds.fit.parameters,
        "loglik": grounds.fit.loglik,
        "goodness": {
            "recommended": {
                "p_value": grounds.goodness.p_value,
                "verdict": grounds.goodness.verdict,
            }
        },
        "limits_allow_for": grounds.laws,
        "level": confidence.level,
        "seed": arguments.seed,
        "findings": section.findings,
    }
    if isinstance(found, Forecast):
        by_period = bool(sample.triangle or arguments.periods or arguments.rate)
        values |= _counts(
            found, by_period=by_period, in_all=bool(arguments.horizon) or not by_period
        )
    if sample.triangle:
        values["ages"] = sample.triangle.convention.ages
    if best:
        values["replacement"] = _replacement(best)
    return Output(values, blocks, [*section.notes, NULLS], section.warnings, dataset.reading)


def _counts(found: Forecast, *, by_period: bool, in_all: bool) -> dict[str, Any]:
    estimates = {"failures": found.total} if in_all else {}
    if by_period:
        estimates |= {f"returns({n})": each for n, each in enumerate(found.periods, 1)}
        estimates["returns(total)"] = found.total
    for name, cause in found.causes.items():
        estimates[f"failures[{name}]" if in_all else f"returns[{name}](total)"] = cause.total
    if found.cost:
        estimates["cost"] = found.cost
    values = {
        "estimates": {name: asdict(each) for name, each in estimates.items()},
        "horizon": found.use[-1],
        "running": found.running,
        "spares": found.spares,
        "causes": {name: asdict(each) for name, each in found.causes.items()},
        "lots": [asdict(lot) | {"flagged": lot.flagged} for lot in found.lots],
        "lots_flagged": sum(lot.flagged for lot in found.lots),
        "conventions": found.conventions,
    }
    if test := found.back_test:
        values["back_test"] = {
            "forecast": [asdict(each) for each in test.counts.periods],
            "total": asdict(test.counts.total),
            "happened": test.happened,
            "held": test.held,
        }
    return values


def _replacement(best: Replacement) -> dict[str, Any]:
    return {
        "pays": best.pays,
        "age": asdict(best.age),
        "saving": asdict(best.saving),
        "cost": best.cost,
        "cost_at_failure": best.at_failure,
    }
