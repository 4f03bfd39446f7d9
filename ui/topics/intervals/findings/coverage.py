"""How often each interval method contains the truth, for the user's own model and design."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any
from zlib import crc32

import pandas as pd

from core.arrays import Progress, no_progress
from core.confidence import Confidence
from core.errors import AnalysisError, validated
from core.intervals.inference import Inference
from core.modelling import Modelling
from core.models import Fit
from core.models.automatic import ChosenFit
from core.phrases import listed, quoted
from core.project import Project
from core.studies.automatic import AUTOMATIC_LIMITS, choices_made
from core.studies.check import FEWEST_SHOWN, Check, other_truths, run_check, trials_for
from core.studies.scoring import UNDER, Scores, Trial
from core.studies.study import StudyResult
from core.watching import step
from ui.charts.coverage import coverage_chart, tails_chart
from ui.results import wording
from ui.results.analysis import Analysis, LongWork, kept_result
from ui.results.coverage import CAPTION, SCORING, TAILS, WIDTHS, tails
from ui.results.dataset import Dataset
from ui.results.section import Chart, Section, Table
from ui.settings.modelling import modelled
from ui.topics.intervals.settings import LAST_RUN, RESULT, CoverageRun, CoverageSettings

COVERAGE, CHOICES = "Coverage", "Choices"  # the tables of a result
TRUTH_MISFITS = (
    "The model that is taken as the truth does not fit your data, so these simulated tests are "
    "not quite like yours."
)


def run_of(project: Project) -> CoverageRun:
    chosen = dict(ANALYSIS.chosen(project))
    return CoverageRun(**chosen, table=project.source.checksum, reading=project.options)


def is_current(project: Project) -> bool:
    return validated(CoverageRun, project.settings.get(LAST_RUN, {}), "A setting") == run_of(
        project
    )


@dataclass(frozen=True)
class _Setup:
    """What a check simulates, and which method it judges first."""

    chosen: Modelling
    inference: Inference
    other_truth: Fit | None

    @classmethod
    def of(cls, dataset: Dataset, settings: CoverageSettings) -> _Setup:
        chosen = modelled(dataset, settings.fit, settings.design)
        names = settings.intervals.names(chosen.fit.model, settings.fit)
        inference = chosen.inference(names, settings.replicates)
        return cls(chosen, inference, _truth(chosen.fit, settings.truth))

    @property
    def advised(self) -> str:
        return self.inference.advice[0].name


def inputs_of(dataset: Dataset, settings: CoverageSettings) -> list[Any]:
    """What a kept result holds for: the settings, and what their automatic choices came to."""
    setup = _Setup.of(dataset, settings)
    fit, design = setup.chosen.fit, setup.chosen.design
    choices = fit.model.label, isinstance(fit, ChosenFit), design.label, setup.advised
    asked = settings.model_dump(mode="json", exclude_defaults=True)
    return [dataset.sample.digest, asked, *choices]


def outcome(
    dataset: Dataset,
    settings: CoverageSettings,
    progress: Progress = no_progress,
    so_far: Callable[[StudyResult], None] | None = None,
) -> StudyResult:
    setup, asked = _Setup.of(dataset, settings), settings.intervals
    methods, truth = asked.method_names(setup.advised), setup.other_truth
    trials = trials_for(setup.inference, methods, asked.confidence, truth, apart=settings.bounded)
    # A saved project repeats the batches that it had, whatever they cost today.
    cases = [_case(settings, trial) for trial in trials]
    sizes = [dataset.choices.kept_samples(case) for case in cases]
    check = Check(trials, [[] for _ in trials], 0.0)
    steps = run_check(trials, settings.samples, asked.seed, bounded=settings.bounded, kept=sizes)
    for check in steps:
        progress(check.done)
        if so_far:
            with suppress(AnalysisError):
                so_far(_result(settings, setup, check))
    for case, batches in zip(cases, check.batches, strict=True):
        dataset.choices.record_samples(case, batches)
    return _result(settings, setup, check)


def analyse(dataset: Dataset, settings: CoverageSettings) -> Section:
    """For a project that holds a check without its result."""
    with step("Checking coverage") as advance:
        return section(dataset, settings, outcome(dataset, settings, advance))


def _kept(project: Project, dataset: Dataset) -> Section | None:
    settings, held = ANALYSIS.chosen(project), kept_result(project, RESULT)
    result = held.result_for(inputs_of(dataset, settings)) if held.seal else None
    return section(dataset, settings, result) if result else None


def _truth(fit: Fit, name: str) -> Fit | None:
    if not name or {name} == {each.name for each in fit.model.distributions}:
        return None
    if name not in (others := other_truths(fit)):
        raise AnalysisError(
            f"The model {quoted(name)} is not among those that could have given these data. "
            "Choose another under 'Take as the truth'."
        )
    return others[name]


def _case(settings: CoverageSettings, trial: Trial) -> str:
    asked = settings.model_dump_json(exclude_defaults=True)
    return f"{', '.join(trial.methods)}, {crc32(asked.encode()):08x}"


def _result(settings: CoverageSettings, setup: _Setup, check: Check) -> StudyResult:
    scores = check.scores
    frames = [each.coverage().assign(Samples=each.samples) for each in scores]
    if all(each.empty for each in frames):
        raise AnalysisError(" ".join(_remarks(scores)) or "No method gave an interval.")
    tables = {COVERAGE: pd.concat([each for each in frames if len(each)], ignore_index=True)}
    default, runs = setup.advised, scores[0].experiment()
    if AUTOMATIC_LIMITS in check.trials[0].methods:
        default, made = AUTOMATIC_LIMITS, choices_made(scores[0].runs)
        tables[CHOICES] = pd.DataFrame({"Model": list(made), "%": list(made.values())})
    simulated = (
        f"{scores[0].samples:,} samples (seed {settings.intervals.seed}), in which "
        f"{setup.chosen.design.describe()}; {settings.replicates:,} replicates in each. Redrawn "
        f"for want of a failure: {runs['Redrawn: no failure']:,}. Redrawn for having no estimate: "
        f"{runs['Redrawn: no estimate']:,}. This tests the methods, not whether the "
        "model is right."
    )
    fewer = _budget_notes(check, settings.samples, default)
    return StudyResult(tables, (simulated, *fewer, *_remarks(scores)))


def section(dataset: Dataset, settings: CoverageSettings, result: StudyResult) -> Section:
    setup, asked, frame = _Setup.of(dataset, settings), settings.intervals, result.tables[COVERAGE]
    model, truth = setup.chosen.fit.model, setup.other_truth or setup.chosen.fit
    order = asked.names(model, settings.fit).index
    frame = frame.sort_values("Quantity", key=lambda names: names.map(order), kind="stable")
    results = {
        f"coverage of {name} by {method}": value
        for name, method, value in frame[["Quantity", "Method", "Coverage %"]].to_numpy()
    }
    automatic = CHOICES in result.tables
    default = AUTOMATIC_LIMITS if automatic else setup.advised
    frame["Quantity"] = [wording.label(dataset, model, name) for name in frame["Quantity"]]
    frame["Method"] = [wording.method_label(name, default) for name in frame["Method"]]
    used = model.label
    if automatic:
        made = result.tables[CHOICES].to_numpy()
        how = (
            f"Automatic chose afresh in every test: {listed(f'{n} in {p:.1f}%' for n, p in made)}. "
            f"The other methods take {used} as known."
        )
    else:
        how = f"Every method takes {used} as known."
    return Section(
        findings=[
            *verdict(frame[frame["Quantity"] == frame["Quantity"].iloc[0]], asked.confidence),
            f"The truth is {truth.model.label}, as fitted to these data. {how}",
        ],
        warnings=[TRUTH_MISFITS] * (isinstance(truth, ChosenFit) and truth.model_free),
        notes=list(result.notes),
        charts=[
            Chart("Coverage", lambda: coverage_chart(frame, asked.level), CAPTION),
            Chart("Each side", lambda: tails_chart(frame, asked.confidence), TAILS),
        ],
        tables=[Table("Coverage by method", frame, WIDTHS)],
        explanations=[SCORING],
        results=results,
    )


def _remarks(scores: list[Scores]) -> list[str]:
    return list(dict.fromkeys(note for each in scores for note in each.notes()))


def _budget_notes(check: Check, samples: int, default: str) -> list[str]:
    fewer = [
        f"{listed(wording.method_label(name, default) for name in trial.methods)}: {sum(sizes):,}"
        for trial, sizes in zip(check.trials, check.batches, strict=True)
        if sum(sizes) < samples
    ]
    note = (
        f"To keep the check short, these got fewer than {samples:,} samples. {'; '.join(fewer)}. "
        f"A method with under {FEWEST_SHOWN} is not shown. To give each all the samples, lift the "
        "limit under 'Size of the check'."
    )
    return [note] * bool(fewer)


def verdict(rows: pd.DataFrame, confidence: Confidence) -> list[str]:
    """For one quantity. The first row is the method that the reader is advised to use."""
    first, level = rows.iloc[0], 100 * confidence.level
    findings = [
        f"{first['Method']} contains the true value in {first['Coverage %']:.1f}% of simulated "
        f"tests (±{first['Monte Carlo error']:.1f}), against a stated {level:g}%."
        f" Verdict: {first['Verdict']}."
    ]
    sides = [f"{text} in {first[column]:.1f}%" for column, text in tails(confidence).items()]
    about = (
        f"That is for {first['Quantity']}, in {first['Samples']:,} tests: {listed(sides)}, against "
        f"a stated {100 * confidence.tail:.3g}%{' each' * (len(sides) > 1)}."
    )
    missing = rows[rows["Verdict"] == UNDER].sort_values("Coverage %")
    if missing.empty:
        return [*findings, f"{about} No method misses clearly too often."]
    named = ", ".join(f"{row['Method']} {row['Coverage %']:.1f}%" for _, row in missing.iterrows())
    findings.append(f"{about} These miss too often: {named}.")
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
        kept=_kept,
    ),
)
