"""How sure are we? Every interval method on the same data."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from core.errors import AnalysisError
from core.intervals import Intervals
from core.intervals.bias import bias_in
from core.intervals.bootstrap import BOOTSTRAPS
from core.intervals.exponential import RESAMPLED_FAILURES
from core.intervals.inference import Inference
from core.intervals.methods import METHODS, RECOMMENDED
from core.modelling import Modelling
from core.models.base import Model
from core.quantities import standard_names, values_of
from core.studies.automatic import AUTOMATIC_LIMITS
from core.watching import in_steps
from ui.charts.life import band, even_times, names_along
from ui.results import wording
from ui.results.analysis import Analysis
from ui.results.command import Command
from ui.results.dataset import Dataset
from ui.results.section import Chart, Explanation, Section, Table
from ui.results.wording import Shown, method_label, readable
from ui.settings.modelling import FitSettings, add_misfit, fit_options, fit_remarks, modelled
from ui.topics.intervals import charts
from ui.topics.intervals.findings import coverage, joint
from ui.topics.intervals.settings import Settings

BANDED_METHODS = ("wald", "percentile", "chi-square", "resampled-failures")
BIAS = {
    "Estimate": "estimate",
    "Mean": "mean",
    "Bias": "bias",
    "Monte Carlo error": "chance",
    "Median": "median",
    "Standard deviation": "sd",
}


def offered_quantities(dataset: Dataset, model: Model, fit: FitSettings) -> dict[str, str]:
    b_lives = list(dict.fromkeys([*fit.typed_b_lives(), "1", "10", "50"]))
    names = standard_names(model, b_lives, fit.typed_times())
    return {name: wording.label(dataset, model, name) for name in names}


def analyse(dataset: Dataset, settings: Settings) -> Section:
    chosen = modelled(dataset, settings.fit, settings.design)
    model = chosen.fit.model
    names = settings.names(model, settings.fit)
    inference = chosen.inference(names, settings.replicates, settings.seed)
    advised = chosen.limits(inference, RECOMMENDED, settings.confidence)
    # Where Automatic has more to go by than one model, its limits are a row of their own.
    default = AUTOMATIC_LIMITS if advised.allowance and advised.allowance.wider else advised.method
    results, refusals = {default: advised} if default == AUTOMATIC_LIMITS else {}, []
    for method in in_steps("Comparing the methods", settings.method_names(advised.method)):
        try:
            results[method] = inference.intervals(method, settings.confidence)
        except AnalysisError as error:
            refusals.append(str(error))

    shown = {name: readable(dataset, model, name, advised[name].estimate) for name in names}
    notes, warnings, numbers = list[str](), list(advised.warnings), dict[str, float]()
    for method, found in results.items():
        numbers |= wording.limit_results(found, names[:1], f" by {method}")
        if method == AUTOMATIC_LIMITS:
            notes += found.notes
            continue
        remarks = inference.remarks(found.estimates, found.side)
        notes += [f"{METHODS[method].label}: {n}" if n in remarks else n for n in found.notes]
        warnings += chosen.corrections(inference, found) if method != advised.method else []
    if stale := settings.stale(model):
        notes.insert(0, f"Left out, as this model does not have them: {', '.join(stale)}.")
    section = Section(
        findings=[
            wording.sentence(dataset, model, names[0], advised),
            f"{_source(chosen, inference, advised)} A shorter interval is no better unless it "
            "contains the truth as often as it claims; Check coverage measures that.",
        ],
        warnings=warnings,
        notes=[
            f"Model: {model.label}. Design: {chosen.design.label}.",
            *dataset.sample.notes,
            *settings.fit.estimator_notes(),
            *chosen.notes,
            *fit_remarks(advised.goodness),
            *dict.fromkeys(notes),
            *refusals,
        ],
        charts=_charts(dataset, chosen, inference, results, shown, settings),
        tables=[
            Table("Limits by method", _limits_frame(shown, results)),
            *_bias_tables(shown, inference, _resampled(results)),
        ],
        results=numbers,
        explanations=[
            Explanation(f"{METHODS[name].label}. {METHODS[name].summary}")
            for name in results
            if name in METHODS
        ],
    )
    add_misfit(section, advised.goodness, model_free=wording.is_model_free(advised, names[0]))
    return section


def _source(chosen: Modelling, inference: Inference, advised: Intervals) -> str:
    """Which model and method are behind the headline."""
    name, label = inference.quantities[0].name, chosen.fit.model.label
    if wording.is_model_free(advised, name):
        return f"That is read from the nonparametric curve. The methods below assume {label}."
    return (
        f"The model is {label}. The limits are by the recommended method, {advised.used.label}: "
        f"{inference.advice[1]}.{wording.limits_source(advised, name)}"
    )


def _limits_frame(shown: dict[str, Shown], results: dict[str, Intervals]) -> pd.DataFrame:
    default, advised = next(iter(results.items()))
    frame = pd.DataFrame(
        {
            "Quantity": label,
            "Method": method_label(method, default),
            "Estimate": factor * found[name].estimate,
            "Lower": factor * found[name].lower,
            "Upper": factor * found[name].upper,
        }
        for name, (label, factor) in shown.items()
        for method, found in results.items()
    )
    frame["Width"] = frame["Upper"] - frame["Lower"]
    unasked = {"two": [], "lower": ["Upper", "Width"], "upper": ["Lower", "Width"]}
    return frame.drop(columns=unasked[advised.side])


def _resampled(results: dict[str, Intervals]) -> dict[str, str]:
    """A method for each set of replicates that has been drawn, by its label."""
    resampled = {}
    if any(each.name in results for each in BOOTSTRAPS):
        resampled["Bootstrap"] = BOOTSTRAPS[0].name
    if RESAMPLED_FAILURES.name in results:
        resampled[RESAMPLED_FAILURES.label] = RESAMPLED_FAILURES.name
    return resampled


def _bias_tables(
    shown: dict[str, Shown], inference: Inference, resampled: dict[str, str]
) -> list[Table]:
    rows = [
        {"Quantity": shown[name].label, "Replicates of": label}
        | {column: shown[name].factor * getattr(each, field) for column, field in BIAS.items()}
        for label, method in resampled.items()
        for name, each in bias_in(inference, method).items()
    ]
    caption = (
        "The bias is the replicates' mean less the estimate. One within two Monte Carlo errors of "
        "0 may be chance. Where the mean is far from the median, a few wild replicates drive it."
    )
    return [Table("Bootstrap mean and bias", pd.DataFrame(rows), caption, folded=True)] * bool(rows)


def _charts(
    dataset: Dataset,
    chosen: Modelling,
    inference: Inference,
    results: dict[str, Intervals],
    shown: dict[str, Shown],
    settings: Settings,
) -> list[Chart]:
    fit, confidence, name = chosen.fit, settings.confidence, inference.quantities[0].name
    (title, factor), advised = shown[name], next(iter(results.values()))
    estimate = values_of(fit, [name])[name] if advised.allowance else advised[name].estimate
    estimate, frame = factor * estimate, _limits_frame(shown, results)

    def bands() -> go.Figure:
        times = even_times(fit)
        names = names_along("survival", times)
        along = chosen.inference(names, settings.replicates, settings.seed)
        default, *others = results
        banded = [m for m in others if settings.methods or m in BANDED_METHODS]
        first = RECOMMENDED if default == AUTOMATIC_LIMITS else default
        found = [band(times, along.intervals(method, confidence)) for method in (first, *banded)]
        found[0] = replace(found[0], method=method_label(default, default))
        return charts.bands(dataset, fit, found)

    def draws() -> dict[str, np.ndarray]:
        return {label: factor * inference.replicates(m)[:, 0] for label, m in resampled.items()}

    def profile() -> go.Figure:
        deviates = np.linspace(-1, 1, 25) * max(1.4 * confidence.deviates[1], 2.5)
        single = chosen.inference([name])
        return charts.profile(factor * single.profile(deviates)[:, 0], deviates, confidence, title)

    resampled = _resampled(results)
    arrows = "An arrow marks a side with no limit, or one beyond the chart."
    first = frame["Quantity"] == frame["Quantity"].iloc[0]
    others = Chart("Other quantities", lambda: charts.forest(frame[~first]), arrows)
    found = [
        Chart("Limits", lambda: charts.forest(frame[first]), arrows),
        *[others] * (not first.all()),
        Chart("Reliability bands", bands, "Each method's limits, for one time at a time."),
    ]
    if resampled and np.isfinite(estimate):
        found += [
            Chart(
                "Bootstrap distribution",
                lambda: charts.histogram(draws(), estimate, title),
                "Where it is skewed or off-centre, the simpler methods go wrong.",
            ),
            Chart(
                "Enough replicates?",
                lambda: charts.convergence(draws(), estimate, confidence, title),
                "Once the lines are level, more replicates change nothing. Level lines do not "
                "show that the limits are right.",
            ),
        ]
    if "profile" in results and np.isfinite(estimate):
        caption = "The profile limits are where the curve crosses the dashed line."
        found.append(Chart("Profile", profile, caption))
    return found


def _commands(dataset: Dataset, settings: Settings) -> list[Command]:
    chosen = modelled(dataset, settings.fit, settings.design)
    if not (options := fit_options(chosen, settings.fit, settings.design, settings)):
        return []
    names = settings.names(chosen.fit.model, settings.fit)
    inference = chosen.inference(names, settings.replicates, settings.seed)
    asked = [name for name in settings.method_names(inference.advice[0].name) if name in METHODS]
    others = [name for name in asked if not METHODS[name].objection(inference.evidence)]
    remark = f"For the other rows, change {RECOMMENDED} to one of: {', '.join(others)}."
    options |= {"quantity": names, "interval": RECOMMENDED}
    return [Command("fit", options, remark)]


ANALYSIS = Analysis(
    "intervals", "Intervals", Settings, analyse, "carriers", ("fit", "design"), commands=_commands
)
ANALYSES = (ANALYSIS, joint.ANALYSIS, coverage.ANALYSIS)
