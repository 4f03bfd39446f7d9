"""How often each interval method contains the truth, for the user's own model and design."""

from __future__ import annotations

import pandas as pd
from pydantic import Field

from core.arrays import Progress, no_progress
from core.errors import AnalysisError, Schema, validated
from core.intervals.inference import Inference
from core.intervals.methods import method_named, recommend
from core.limits import MAX_REPLICATES, MAX_STUDY_SAMPLES
from core.project import Project
from core.reading import ReadOptions
from core.studies.scoring import UNDER, Scores, Trial, check_coverage
from ui.analyses import wording
from ui.analyses.intervals import IntervalSettings, method_label
from ui.analyses.modelling import DesignSettings, FitSettings, modelling
from ui.analyses.section import Analysis, Chart, Method, Section, Table
from ui.charts.coverage import coverage_chart
from ui.dataset import Dataset

LAST_RUN = "coverage-run"
SCORING = Method(
    "Coverage is the share of simulated samples whose interval contains the value that generated "
    "them. Its Monte Carlo error is that of a proportion. A method misses too often, or is wider "
    "than needed, when it is off the level by more than 2.5 such errors and by more than a fifth "
    "of the stated error rate. A sample with no interval counts as a miss.",
    r"\text{error} = \sqrt{c\,(1-c)/\text{samples}}",
)


class Settings(Schema):
    samples: int = Field(default=500, ge=50, le=MAX_STUDY_SAMPLES)
    replicates: int = Field(default=199, ge=19, le=MAX_REPLICATES)
    intervals: IntervalSettings = IntervalSettings()
    fit: FitSettings = FitSettings()
    design: DesignSettings = DesignSettings()


class Run(Settings):
    """All that a finished check rested on. A report must not start a long one of its own."""

    table: str = ""
    reading: ReadOptions = ReadOptions()


def run_of(project: Project) -> Run:
    chosen = dict(ANALYSIS.chosen(project))
    return Run(**chosen, table=project.source.checksum, reading=project.options)


def is_current(project: Project) -> bool:
    return validated(Run, project.settings.get(LAST_RUN, {}), "A setting") == run_of(project)


def analyse(dataset: Dataset, settings: Settings, progress: Progress = no_progress) -> Section:
    chosen, asked = modelling(dataset, settings.fit, settings.design), settings.intervals
    model = chosen.fit.model
    names = asked.names(model, settings.fit)
    evidence = Inference(chosen.fit, names, chosen.design, settings.replicates).evidence
    advised = recommend(evidence)[0].name
    methods = [
        name
        for name in asked.method_names(advised)
        if not method_named(name, evidence).objection(evidence)
    ]
    trial = Trial(chosen.fit, chosen.design, names, methods, asked.confidence, settings.replicates)
    scores: Scores = dataset.cached(
        ("scores", settings.model_dump_json()),
        lambda: check_coverage(trial, settings.samples, asked.seed, progress),
    )
    frame = scores.coverage()
    if frame.empty:
        raise AnalysisError(" ".join(scores.notes()) or "No method gave an interval.")
    frame["Quantity"] = [wording.label(dataset, model, name) for name in frame["Quantity"]]
    frame["Method"] = [method_label(name, advised) for name in frame["Method"]]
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
        methods=[SCORING],
    )


CAPTION = "Bars are two Monte Carlo errors. A cross marks a method that misses too often."
WIDTHS = "Compare widths only among methods that keep their level."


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
    "coverage", "Coverage check", Settings, analyse, "carriers", ("intervals", "fit", "design")
)
