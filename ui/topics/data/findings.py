"""What was understood of the data."""

import numpy as np
import pandas as pd

from core.labels import MASKED
from core.phrases import counted
from core.sample import Sample
from core.triangle import Triangle
from ui.results.analysis import Analysis
from ui.results.command import Command
from ui.results.dataset import Dataset
from ui.results.section import Chart, Explanation, Section, Table
from ui.topics.data.charts import MOST_LINES, event_plot, triangle_map
from ui.topics.data.settings import Settings

METHOD = Explanation(
    "Every layout becomes the same rows: a count of units that were watched from an entry age and "
    "failed after a lower time, up to and including an upper time. Equal times are an exact "
    "failure. With no upper time the unit is still running (right-censored), and with a lower "
    "time of 0 it had failed by its first inspection (left-censored). Each row gives the "
    "likelihood this factor, with the density in place of the difference for an exact time.",
    r"\left[\frac{S(\text{lower}) - S(\text{upper})}{S(\text{entry})}\right]^{\text{count}}",
)


def analyse(dataset: Dataset, settings: Settings) -> Section:
    sample, left_out = dataset.sample, dataset.reading.left_out
    section = Section(
        findings=[headline(sample), _details(dataset)],
        warnings=list(sample.warnings),
        notes=list(sample.notes),
        charts=[
            Chart("Event plot", lambda: event_plot(sample, dataset.time_axis), _caption(sample))
        ],
        explanations=[METHOD],
        results={
            "units": sample.units,
            "failures": sample.failures,
            "longest time": sample.last_time,
        },
    )
    if triangle := sample.triangle:
        section.findings[1] = _lots(dataset, triangle)
        caption = "Each lot as it was read, by age. An empty cell is not on record."
        section.charts.insert(
            0, Chart("Returns by lot", lambda: triangle_map(triangle, dataset.unit), caption)
        )
        section.tables.append(Table("Returns by lot and age", _by_age(triangle), folded=True))
    if len(left_out):
        section.tables.append(Table("Rows left out", left_out.rename(columns=str.capitalize)))
    if sample.causes:
        section.tables.append(Table("Failures by cause", _by_cause(sample), folded=True))
    if len(sample.groups) > 1:
        section.tables.append(Table("Units by group", _by_group(sample), folded=True))
    return section


def headline(sample: Sample) -> str:
    failures = counted(sample.failures, "failure") if sample.failures else "no failures"
    seen = int(np.bitwise_or.reduce(sample.cause)).bit_count()
    if seen:
        failures += f" from {counted(seen, 'cause')}"
    running = f"{sample.units - sample.failures:,}" if sample.units > sample.failures else "none"
    return f"{counted(sample.units, 'unit')}, {failures}, {running} still running."


def _details(dataset: Dataset) -> str:
    sample = dataset.sample
    sentences = [f"The longest time is {dataset.time(sample.last_time, 6)}."]
    spans = sample.failed & ~sample.exact
    tied = sample.cause & (sample.cause - 1) > 0
    for rows, what in (
        (spans & (sample.lower > 0), "failed between two inspections"),
        (spans & (sample.lower == 0), "had already failed when first inspected"),
        (tied, "failed from several causes at once"),
        (sample.failed & (sample.cause == 0) & bool(sample.causes), "failed from an unknown cause"),
        (sample.entry > 0, "came under watch when no longer new"),
    ):
        if units := int(sample.count[rows].sum()):
            sentences.append(f"{counted(units, 'unit')} {what}.")
    return " ".join(sentences)


def _lots(dataset: Dataset, triangle: Triangle) -> str:
    return (
        f"A warranty triangle of {counted(len(triangle.lots), 'lot')}, with returns over "
        f"{counted(triangle.periods, triangle.calendar.period)}. The oldest unit on record has "
        f"reached {dataset.time(dataset.sample.last_time, 6)}."
    )


def _by_age(triangle: Triangle) -> pd.DataFrame:
    returns = np.where(triangle.on_record, triangle.returns, np.nan)
    frame = pd.DataFrame(returns, columns=[f"Age {name}" for name in triangle.step_names()])
    lots = {"Lot": triangle.lots, "Shipped": triangle.shipped, "Not returned": triangle.survivors}
    return pd.DataFrame(lots).join(frame)


def _caption(sample: Sample) -> str:
    sentences = ["Each line runs from the age at which a unit was first watched to its last."]
    if sample.has_intervals:
        sentences.append("A thick stretch is the interval in which it failed.")
    if np.any(sample.count > 1):
        sentences.append("Larger marks stand for more units.")
    if len(sample.count) > MOST_LINES:
        sentences.append(
            f"{MOST_LINES} of the {len(sample.count):,} rows are drawn, with rare outcomes "
            "favoured; the numbers use them all."
        )
    return " ".join(sentences)


def _by_cause(sample: Sample) -> pd.DataFrame:
    masks, place = np.unique(sample.cause[sample.failed], return_inverse=True)
    totals = np.bincount(place, sample.count[sample.failed]).astype(np.int64)
    failures = {1 << bit: 0 for bit in range(len(sample.causes))}
    failures |= dict(zip(masks.tolist(), totals.tolist(), strict=True))
    names = [sample.cause_name(mask) or MASKED for mask in failures]
    return pd.DataFrame({"Cause": names, "Failures": failures.values()})


def _by_group(sample: Sample) -> pd.DataFrame:
    units, failures = (
        np.bincount(sample.group, weights, len(sample.groups)).astype(np.int64)
        for weights in (sample.count, sample.count * sample.failed)
    )
    return pd.DataFrame(
        {"Group": sample.groups, "Units": units, "Failures": failures, "Running": units - failures}
    )


ANALYSIS = Analysis(
    "data",
    "Data",
    Settings,
    analyse,
    example="pumps",
    always_reported=True,
    commands=lambda dataset, settings: [Command("curve")],
)
ANALYSES = (ANALYSIS,)
