"""How often each interval method contains the truth, for the user's own model and design."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from core.confidence import Confidence
from core.errors import AnalysisError
from core.intervals.inference import Inference
from core.intervals.methods import METHODS
from core.modelling import Modelling
from core.models import Fit
from core.models.automatic import ChosenFit
from core.phrases import listed, quoted
from core.significance import monte_carlo_error
from core.studies.automatic import AUTOMATIC_LIMITS, choices_made
from core.studies.check import FEWEST_SHOWN, Check, other_truths
from core.studies.scoring import UNDER, Scores
from core.studies.study import StudyResult
from ui.charts.coverage import coverage_chart, tails_chart
from ui.results import wording
from ui.results.coverage import CAPTION, SCORING, TAILS, WIDTHS, tails
from ui.results.dataset import Dataset
from ui.results.section import Chart, Section, Table
from ui.settings.coverage import CheckSettings
from ui.settings.modelling import LimitSettings

COVERAGE, CHOICES = "Coverage", "Choices"  # the tables of a result
TRUTH_MISFITS = (
    "The model that is taken as the truth does not fit your data, so these simulated tests are "
    "not quite like yours."
)


@dataclass(frozen=True)
class CoverageQuestion:
    """What a check simulates. With no `other_methods` named, all are set beside the advised one."""

    chosen: Modelling
    names: Sequence[str]
    asked: LimitSettings
    size: CheckSettings
    other_methods: Sequence[str] = ()

    @cached_property
    def inference(self) -> Inference:
        return self.chosen.inference(self.names, self.size.replicates)

    @property
    def advised(self) -> str:
        return self.inference.advice[0].name

    @property
    def methods(self) -> list[str]:
        return list(dict.fromkeys([self.advised, *(self.other_methods or METHODS)]))

    @property
    def truth(self) -> Fit | None:
        """Where it is not the model in use."""
        fit, name = self.chosen.fit, self.size.truth
        if not name or {name} == {each.name for each in fit.model.distributions}:
            return None
        if name not in (others := other_truths(fit)):
            raise AnalysisError(
                f"The model {quoted(name)} is not among those that could have given these data. "
                "Choose another under 'Take as the truth'."
            )
        return others[name]


def coverage_result(question: CoverageQuestion, check: Check) -> StudyResult:
    scores = check.scores
    frames = [each.coverage().assign(Samples=each.samples) for each in scores]
    if all(each.empty for each in frames):
        raise AnalysisError(" ".join(_remarks(scores)) or "No method gave an interval.")
    tables = {COVERAGE: pd.concat([each for each in frames if len(each)], ignore_index=True)}
    default, runs = question.advised, scores[0].experiment()
    if AUTOMATIC_LIMITS in check.trials[0].methods:
        default, made = AUTOMATIC_LIMITS, choices_made(scores[0].runs)
        tables[CHOICES] = pd.DataFrame({"Model": list(made), "%": list(made.values())})
    simulated = (
        f"{scores[0].samples:,} samples (seed {question.asked.seed}), in which "
        f"{question.chosen.design.describe()}; {question.size.replicates:,} replicates in each. "
        f"Redrawn for want of a failure: {runs['Redrawn: no failure']:,}. Redrawn for having no "
        f"estimate: {runs['Redrawn: no estimate']:,}. This tests the methods, not whether the "
        "model is right."
    )
    fewer = _budget_notes(check, question.size.samples, default)
    return StudyResult(tables, (simulated, *fewer, *_remarks(scores)))


def coverage_section(dataset: Dataset, question: CoverageQuestion, result: StudyResult) -> Section:
    asked, frame = question.asked, result.tables[COVERAGE]
    model, truth = question.chosen.fit.model, question.truth or question.chosen.fit
    order = question.names.index
    frame = frame.sort_values("Quantity", key=lambda names: names.map(order), kind="stable")
    results = {
        f"coverage of {name} by {method}": value
        for name, method, value in frame[["Quantity", "Method", "Coverage %"]].to_numpy()
    }
    automatic = CHOICES in result.tables
    default = AUTOMATIC_LIMITS if automatic else question.advised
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
    error = 100 * monte_carlo_error(first["Coverage %"] / 100, first["Samples"])
    findings = [
        f"{first['Method']} contains the true value in {first['Coverage %']:.1f}% of simulated "
        f"tests (±{error:.1f}), against a stated {level:g}%."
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
