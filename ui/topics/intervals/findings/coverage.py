"""How often each interval method contains the truth, for the user's own model and design."""

from __future__ import annotations

import pandas as pd

from core.arrays import Progress, no_progress
from core.errors import AnalysisError, validated
from core.intervals.methods import method_named
from core.project import Project
from core.studies.scoring import UNDER, Scores, Trial, check_coverage
from ui.charts.coverage import coverage_chart
from ui.results import wording
from ui.results.analysis import Analysis, LongWork
from ui.results.coverage import CAPTION, SCORING, WIDTHS
from ui.results.dataset import Dataset
from ui.results.section import Chart, Section, Table
from ui.settings.modelling import modelled
from ui.topics.intervals.settings import LAST_RUN, CoverageRun, CoverageSettings


def run_of(project: Project) -> CoverageRun:
    chosen = dict(ANALYSIS.chosen(project))
    return CoverageRun(**chosen, table=project.source.checksum, reading=project.options)


def is_current(project: Project) -> bool:
    return validated(CoverageRun, project.settings.get(LAST_RUN, {}), "A setting") == run_of(
        project
    )


def _key(settings: CoverageSettings) -> tuple[str, str]:
    return "scores", settings.model_dump_json()


def analyse(
    dataset: Dataset, settings: CoverageSettings, progress: Progress = no_progress
) -> Section:
    chosen, asked = modelled(dataset, settings.fit, settings.design), settings.intervals
    model = chosen.fit.model
    names = asked.names(model, settings.fit)
    inference = chosen.inference(names, settings.replicates)
    evidence, advised = inference.evidence, inference.advice[0].name
    methods = [
        name
        for name in asked.method_names(advised)
        if not method_named(name, evidence).objection(evidence)
    ]
    trial = Trial(chosen.fit, chosen.design, names, methods, asked.confidence, settings.replicates)
    scores: Scores = dataset.cached(
        _key(settings),
        lambda: check_coverage(trial, settings.samples, asked.seed, progress),
    )
    frame = scores.coverage()
    if frame.empty:
        raise AnalysisError(" ".join(scores.notes()) or "No method gave an interval.")
    results = {
        f"coverage of {name} by {method}": value
        for name, method, value in frame[["Quantity", "Method", "Coverage %"]].to_numpy()
    }
    frame["Quantity"] = [wording.label(dataset, model, name) for name in frame["Quantity"]]
    frame["Method"] = [wording.method_label(name, advised) for name in frame["Method"]]
    runs = scores.experiment()
    return Section(
        findings=verdict(frame[frame["Quantity"] == frame["Quantity"].iloc[0]], asked.level),
        notes=[
            f"{scores.samples:,} samples (seed {asked.seed}) from the fitted model, in which "
            f"{chosen.design.describe()}; {settings.replicates:,} replicates in each. Redrawn for "
            f"want of a failure: {runs['Redrawn: no failure']:,}. Redrawn for having no estimate: "
            f"{runs['Redrawn: no estimate']:,}. This tests the methods, not whether the "
            "model is right.",
            *scores.notes(),
        ],
        charts=[Chart("Coverage", lambda: coverage_chart(frame, asked.level), CAPTION)],
        tables=[Table("Coverage by method", frame, WIDTHS)],
        explanations=[SCORING],
        results=results,
    )


def verdict(rows: pd.DataFrame, level: float) -> list[str]:
    """For one quantity. The first row is the method that the reader is advised to use."""
    first = rows.iloc[0]
    findings = [
        f"{first['Method']} contains the true value in {first['Coverage %']:.1f}% of simulated "
        f"tests (±{first['Monte Carlo error']:.1f}), against a stated {level:g}%."
        f" Verdict: {first['Verdict']}."
    ]
    missing = rows[rows["Verdict"] == UNDER].sort_values("Coverage %")
    if missing.empty:
        return [*findings, f"That is for {first['Quantity']}. No method misses clearly too often."]
    listed = ", ".join(f"{row['Method']} {row['Coverage %']:.1f}%" for _, row in missing.iterrows())
    findings.append(f"That is for {first['Quantity']}. These miss too often: {listed}.")
    shortest = rows.sort_values("Median width").iloc[0]
    if shortest["Verdict"] == UNDER:
        findings.append(
            f"{shortest['Method']} gives the shortest intervals only because it misses."
        )
    return findings


ANALYSIS = Analysis(
    "coverage",
    "Coverage check",
    CoverageSettings,
    analyse,
    "carriers",
    ("intervals", "fit", "design"),
    long_work=LongWork(
        "Check coverage on the Intervals page, with the present settings, first.",
        is_current,
        lambda dataset, settings: _key(settings) in dataset.cached,
    ),
)
