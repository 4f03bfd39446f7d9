"""Is the failure rate steady, rising, falling or a bathtub, and where does it depart?"""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from core.arrays import Floats
from core.distributions import distribution_named
from core.errors import AnalysisError
from core.failure_rate import Monitoring, RateTest, constant_rate_test, monitor, published_tests
from core.failure_rate.calibrated import obstacle
from core.failure_rate.grouping import fitted_rates
from core.failure_rate.monitoring import ALARM
from core.failure_rate.published import UNEVEN
from core.failure_rate.transforms import transformed
from core.failure_rate.verdicts import quick_false_alarms
from ui.charts.style import GREY, cause_colour
from ui.results.analysis import Analysis
from ui.results.command import Command
from ui.results.dataset import Dataset
from ui.results.rate_tests import CALIBRATED
from ui.results.section import Chart, Explanation, Section, Table
from ui.topics.failure_rate.charts import cause_chart, rate_chart, target_chart, transform_chart
from ui.topics.failure_rate.findings import published as as_published
from ui.topics.failure_rate.findings import verdict
from ui.topics.failure_rate.findings.periods import Periods, in_periods
from ui.topics.failure_rate.findings.theory import add_theory, named_values
from ui.topics.failure_rate.settings import Settings

RATE_METHOD = Explanation(
    "The empirical failure rate of a period is its failures over its units at risk. A rate that "
    "falls can also come from a mix of strong and weak units, each with a steady rate.",
    r"\hat h_k = n_k \,/\, n_k^+",
)
TARGET_METHOD = Explanation(
    "The evidence against a target is a likelihood ratio, averaged over the size of a shift and "
    f"the period in which it began. The alarm is raised at {ALARM:g}. If the target is right, the "
    "chance of ever getting there is at most 5% (Ville's inequality), however often you look. "
    "That holds while later periods are added, not when earlier periods gain units."
)


def analyse(dataset: Dataset, settings: Settings) -> Section:
    periods = in_periods(dataset, settings.width or "auto")
    test, watched = calibrated_test(periods, settings), watched_target(periods, settings)
    section = Section(
        warnings=warnings_of(test, watched), notes=periods.notes(), explanations=[RATE_METHOD]
    )
    if watched:
        _add_target(section, periods, watched)
    if test:
        section.findings += verdict.verdict_findings(periods, test)
        section.results |= {"p-value": test.p_value, "steady rate": test.rate}
        section.notes.append(verdict.verdict_note(test, settings.seed))
        section.explanations.append(CALIBRATED)
    else:
        section.notes.append("There are too few failures or periods to test for a steady rate.")
    _add_rates(section, periods, test, settings.model)
    if test:
        _add_verdicts(section, periods, test, settings)
    if settings.theory:
        try:
            add_theory(section, periods.table, settings, settings.seed)
        except AnalysisError as error:
            section.warnings.append(f"The exact theory is not shown. {error}")
    section.tables = [*sorted(section.made_tables(), key=lambda table: table.folded)]
    return section


def calibrated_test(periods: Periods, settings: Settings) -> RateTest | None:
    """None if the test cannot be run but a target can still be watched."""
    table = periods.table
    if settings.target is not None and obstacle(table):
        return None
    return periods.dataset.cached(
        ("rate test", table.width, settings.seed, settings.replicates),
        lambda: constant_rate_test(table, seed=settings.seed, replicates=settings.replicates),
    )


def watched_target(periods: Periods, settings: Settings) -> Monitoring | None:
    return monitor(periods.table, settings.target) if settings.target else None


def warnings_of(test: RateTest | None, watched: Monitoring | None) -> list[str]:
    return list(dict.fromkeys(text for each in (watched, test) if each for text in each.warnings))


def rate_frame(periods: Periods, test: RateTest | None) -> pd.DataFrame:
    table = periods.table
    columns: dict[str, Any] = {"Period ends": table.ends}
    if table.entered[1:].any():
        columns["Entered"] = table.entered
    columns["At risk"] = table.at_risk
    if table.has_part_periods:
        columns["Effective"] = table.effective
    columns |= {"Failed": table.failed, "Withdrawn": table.withdrawn, "Rate": periods.axes().rates}
    if test:
        limits = test.limits
        side = np.where(columns["Rate"] > test.rate, "above", "below")
        columns |= {"Lower limit": limits.lower, "Upper limit": limits.upper}
        columns["Outside"] = np.where(limits.signals, side, "")
    return pd.DataFrame(columns)


def _add_rates(section: Section, periods: Periods, test: RateTest | None, name: str) -> None:
    axes, frame = periods.axes(), rate_frame(periods, test)
    model = _fitted_model(section, periods, name) if name else None
    if model:
        frame[model[0]] = model[1]
    caption = (
        "If the rate is steady, 95% of samples have every point inside the limits. They widen as "
        "units run out, so a high last point means little by itself."
    )
    draw = partial(rate_chart, axes, test, model)
    section.charts.append(Chart("Failure rate", draw, caption if test else ""))
    section.tables.append(Table("Failure rate by period", frame, f"Rates are {periods.per}."))
    _add_causes(section, periods)
    if test:
        label, reference = model or ("Constant rate", np.full(len(frame), test.rate))
        caption = "Infinite values are marked at the edge. No scale cures the ragged end."
        draw = partial(transform_chart, axes, reference, label)
        section.charts.append(Chart("Transforms", draw, caption))
        values = {"Period ends": axes.table.ends} | transformed(axes.rates, axes.table.effective)
        caption = "A rate of 1 is +∞ on three scales, and a rate of 0 is −∞ on the logit."
        section.tables.append(Table("Transformed rates", pd.DataFrame(values), caption, True))


def _fitted_model(section: Section, periods: Periods, name: str) -> tuple[str, Floats] | None:
    sample = periods.dataset.sample
    try:
        fitted, rates = periods.dataset.cached(
            ("rate model", periods.table.width, name),
            lambda: fitted_rates(sample, periods.table, name),
        )
    except AnalysisError as error:
        section.warnings.append(f"No model's rate is drawn. {error}")
        return None
    label = f"{distribution_named(name).label} fit"
    lives = "" if fitted.sample is sample else ", with lives counted in periods"
    section.notes.append(f"{label}: {named_values(fitted.parameters)}{lives}.")
    section.warnings += [text for text in fitted.warnings if text not in section.warnings]
    return label, rates


def _add_causes(section: Section, periods: Periods) -> None:
    table, sample, axes = periods.table, periods.dataset.sample, periods.axes()
    counts = [(name, cause_colour(sample, name), table.failed_from(name)) for name in table.causes]
    if sample.masked:
        counts.append(("(cause unknown)", GREY, table.by_cause[0]))
    if len(counts) < 2:
        return
    per_failure = axes.rates / np.maximum(table.failed, 1)
    causes = [(name, colour, failed * per_failure) for name, colour, failed in counts]
    caption = "Failures from each cause, over all units at risk."
    if sample.ties_recorded:
        caption += " A failure from several causes counts for each of them."
    section.charts.append(Chart("By cause", partial(cause_chart, axes, causes), caption))
    columns: dict[str, Any] = {"Period ends": table.ends, "At risk": table.at_risk}
    columns |= {f"Failed: {name}": failed for name, _, failed in counts}
    columns |= {f"Rate: {name}": rates for name, _, rates in causes}
    section.tables.append(Table("Failure rate by cause", pd.DataFrame(columns), caption, True))


def _add_target(section: Section, periods: Periods, watched: Monitoring) -> None:
    axes = periods.axes()
    section.findings.append(verdict.target_finding(periods, watched))
    caption = (
        "A limit is the rate that would raise the alarm in its period, given the earlier ones. "
        f"Adding periods never changes it. In the lower panel, the alarm level is {ALARM:g}."
    )
    section.charts.append(
        Chart("Against the target", partial(target_chart, axes, watched), caption)
    )
    columns = {"Period ends": periods.table.ends, "Rate": axes.rates}
    for side, watch in (("below", watched.below), ("above", watched.above)):
        alarm = np.nan if watch.alarm is None else periods.table.ends[watch.alarm]
        section.results[f"time of the alarm {side}"] = alarm
        columns[f"Alarm limit {side}"] = watch.limit
        columns[f"Evidence {side} (log10)"] = watch.log_evidence / np.log(10)
    section.tables.append(Table("Against the target", pd.DataFrame(columns), folded=True))
    section.explanations.append(TARGET_METHOD)


def _add_verdicts(section: Section, periods: Periods, test: RateTest, settings: Settings) -> None:
    table, rule, published = periods.table, settings.smoothing_rule, None
    captions = ["A false alarm is the rejection of a rate that is in fact steady."]
    if settings.published and table.width is None:
        captions.append(UNEVEN)
    elif settings.published:
        published = published_tests(table, rule)
        as_published.add_published(section, periods, published)
        captions.append("The ranges are from Alghamdi's table 2.9, with grid smoothing.")
        captions.append(as_published.caveat(table))
    alarms = {}
    if settings.simulate:
        inputs = (settings.samples, rule, settings.seed)
        alarms = periods.dataset.cached(
            ("false alarms", table.width, *inputs),
            lambda: quick_false_alarms(table, *inputs),
        )
        section.notes.append(as_published.simulation_note(alarms, settings.seed))
    frame = as_published.verdict_frame(test, published, alarms)
    section.tables.insert(0, Table("Tests of a steady rate", frame, " ".join(captions)))
    parts = {
        "Part": [name.capitalize() for name in test.statistics],
        "Statistic": list(test.statistics.values()),
        "p-value alone": list(test.p_values.values()),
    }
    caption = "A positive trend is a rise, and a positive bend curves upwards."
    section.tables.append(Table("Parts of the calibrated test", pd.DataFrame(parts), caption, True))


def _commands(dataset: Dataset, settings: Settings) -> list[Command]:
    options = {
        "width": settings.width or "auto",
        "target": settings.target,
        "smoothing": settings.smoothing_rule,
        "false_alarms": settings.samples if settings.simulate else None,
        "replicates": settings.replicates,
        "seed": settings.seed,
    }
    return [Command("chart", options)]


ANALYSIS = Analysis(
    "failure_rate", "Failure rate", Settings, analyse, "poisson_50", commands=_commands
)
ANALYSES = (ANALYSIS,)
