"""Is the failure rate steady, rising, falling or a bathtub, and where does it depart?"""

from __future__ import annotations

from functools import partial
from typing import Any, Literal

import numpy as np
import pandas as pd
from pydantic import Field

from core.arrays import Floats
from core.distributions import distribution_named
from core.errors import AnalysisError
from core.failure_rate import RateTest, constant_rate_test, monitor, published_tests
from core.failure_rate.calibrated import FEWEST_REPLICATES, obstacle
from core.failure_rate.grouping import fitted_rates
from core.failure_rate.monitoring import ALARM
from core.failure_rate.published import UNEVEN, Smoothing
from core.failure_rate.transforms import transformed
from core.limits import MAX_RATE_REPLICATES
from ui.analyses import failure_rate_published as as_published
from ui.analyses import failure_rate_verdict as verdict
from ui.analyses.failure_rate_periods import Periods, in_periods
from ui.analyses.failure_rate_theory import TheorySettings, add_theory, named_values
from ui.analyses.section import Analysis, Chart, Method, Section, Table
from ui.charts.failure_rate import cause_chart, rate_chart, target_chart, transform_chart
from ui.charts.style import GREY, cause_colour
from ui.dataset import Dataset

RATE_METHOD = Method(
    "The empirical failure rate of a period is its failures over its units at risk. A rate that "
    "falls can also come from a mix of strong and weak units, each with a steady rate.",
    r"\hat h_k = n_k \,/\, n_k^+",
)
TEST_METHOD = Method(
    "The calibrated test looks for three things: a trend (the score below), a bend (the same score "
    "for age itself, net of the trend) and one period far from the rest. They share the 5% as 6 to "
    "3 to 1, and the smallest weighted p-value is compared with its values in simulated steady "
    "samples. The chart's limits come from the same samples. The name of the shape describes the "
    "data and is less certain than the rejection.",
    r"U = \sum_k \left(n_k - \hat p\, n_k^+\right) \ln k",
)
TARGET_METHOD = Method(
    "The evidence against a target is a likelihood ratio, averaged over the size of a shift and "
    f"the period in which it began. The alarm is raised at {ALARM:g}. If the target is right, the "
    "chance of ever getting there is at most 5% (Ville's inequality), however often you look. "
    "That holds while later periods are added, not when earlier periods gain units."
)


class Settings(TheorySettings):
    width: float | None = Field(default=None, gt=0)
    model: str = ""  # whose rate is drawn over the points
    target: float | None = Field(default=None, gt=0, lt=1)
    replicates: int = Field(default=1999, ge=FEWEST_REPLICATES, le=MAX_RATE_REPLICATES)
    seed: int = Field(default=1, ge=0)
    published: bool = True
    smoothing: Literal["grid", "free", "chosen"] = "grid"
    factor: float = Field(default=0.2, gt=0, lt=1)
    simulate: bool = False  # each test's false-alarm rate for these data
    samples: int = Field(default=500, ge=as_published.FEWEST_SAMPLES, le=2000)

    @property
    def smoothing_rule(self) -> Smoothing:
        return self.factor if self.smoothing == "chosen" else self.smoothing


def analyse(dataset: Dataset, settings: Settings) -> Section:
    periods = in_periods(dataset, settings.width)
    section = Section(notes=periods.notes(), methods=[RATE_METHOD])
    if len(dataset.sample.groups) > 1:
        section.notes.append(f"The {len(dataset.sample.groups):,} groups are pooled.")
    test = calibrated_test(periods, settings)
    if settings.target is not None:
        _add_target(section, periods, settings.target)
    if test:
        section.findings += verdict.verdict_findings(periods, test)
        section.warnings += verdict.verdict_warnings(periods, test)
        section.notes.append(verdict.verdict_note(test, settings.seed))
        section.methods.append(TEST_METHOD)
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
    section.tables.sort(key=lambda table: table.folded)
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
    section.warnings += fitted.warnings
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


def _add_target(section: Section, periods: Periods, target: float) -> None:
    watched, axes = monitor(periods.table, target), periods.axes()
    section.findings.append(verdict.target_finding(periods, watched))
    section.warnings += verdict.target_warnings(periods)
    caption = (
        "A limit is the rate that would raise the alarm in its period, given the earlier ones. "
        f"Adding periods never changes it. In the lower panel, the alarm level is {ALARM:g}."
    )
    section.charts.append(
        Chart("Against the target", partial(target_chart, axes, watched), caption)
    )
    columns = {"Period ends": periods.table.ends, "Rate": axes.rates}
    for side, watch in (("below", watched.below), ("above", watched.above)):
        columns[f"Alarm limit {side}"] = watch.limit
        columns[f"Evidence {side} (log10)"] = watch.log_evidence / np.log(10)
    section.tables.append(Table("Against the target", pd.DataFrame(columns), folded=True))
    section.methods.append(TARGET_METHOD)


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
            lambda: as_published.simulated_alarms(table, *inputs),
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


ANALYSIS = Analysis("failure_rate", "Failure rate", Settings, analyse, example="poisson_50")
