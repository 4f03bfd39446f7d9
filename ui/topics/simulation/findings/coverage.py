"""Interval methods and withdrawal schemes compared under a chosen truth."""

from __future__ import annotations

import pandas as pd

from core.phrases import counted, number
from core.studies.coverage import CoverageStudy
from core.studies.scoring import UNDER, among_the_lowest
from core.studies.study import StudyResult
from ui.charts.coverage import coverage_chart
from ui.results.coverage import CAPTION, SCORING, WIDTHS
from ui.results.section import Chart, Section, Table
from ui.results.wording import METHOD_LABELS
from ui.topics.simulation.charts.coverage import trade_off


def section(study: CoverageStudy, result: StudyResult) -> Section:
    tables = dict(result.tables)
    truth = ", ".join(f"{name} = {value:g}" for name, value in study.parameters.items())
    found = Section(
        notes=[f"Truth: {study.model} with {truth}.", *result.notes], explanations=[SCORING]
    )
    if "Coverage" in tables:
        cells = tables["Coverage"][["Design", "Quantity", "Method", "Coverage %"]].to_numpy()
        found.results = {
            f"coverage of {name} by {method} ({design})": value
            for design, name, method, value in cells
        }
        frame = tables["Coverage"].assign(Method=tables["Coverage"]["Method"].map(METHOD_LABELS))
        tables["Coverage"], level = frame, 100 * study.level
        found.findings = _verdict(frame, level)
        drawn = frame.assign(Samples=study.samples)
        found.charts.append(Chart("Coverage", lambda: coverage_chart(drawn, level), CAPTION))
        lead = frame[
            (frame[["Quantity", "Method"]] == frame.iloc[0][["Quantity", "Method"]]).all(axis=1)
        ]
        if len(lead) > 1:
            designs = lead.merge(tables["Experiments"], on="Design")
            found.findings.append(_best_designs(designs))
            caption = "Lower is more precise; further left is over sooner."
            found.charts.append(
                Chart("Precision against duration", lambda: trade_off(designs), caption)
            )
    captions = {"Coverage": WIDTHS}
    found.tables = [Table(title, each, captions.get(title, "")) for title, each in tables.items()]
    return found


def _verdict(frame: pd.DataFrame, level: float) -> list[str]:
    sentences = []
    for method, rows in frame.groupby("Method", sort=False):
        low, high = (f"{end:.1f}" for end in rows["Coverage %"].agg(["min", "max"]))
        misses = int((rows["Verdict"] == UNDER).sum())
        sentences.append(
            f"{method} limits cover {low if low == high else f'{low} to {high}'}%"
            + (f", too seldom in {misses} of {counted(len(rows), 'case')}" if misses else "")
        )
    others = " ".join(f"{sentence}." for sentence in sentences[1:])
    return [f"{sentences[0]}, against a stated {level:g}%.", *filter(None, [others])]


def _best_designs(designs: pd.DataFrame) -> str:
    text = f"Quickest: {_lowest(designs, 'Expected duration')}."
    sound = designs[designs["Verdict"] != UNDER]
    if sound.empty:
        return text
    narrowest = _lowest(sound, "Median width")
    return f"{text} Narrowest sound interval for {sound['Quantity'].iloc[0]}: {narrowest}."


def _lowest(designs: pd.DataFrame, column: str) -> str:
    close = among_the_lowest(designs, column)
    names, best = " or ".join(close["Design"].head(3)), close[column].iloc[0]
    return f"{names} ({column.lower()} about {number(best, 3)})"
