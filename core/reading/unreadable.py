"""What the reader has to say: questions that a page or a command line can put, and notes."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from ..errors import AnalysisError
from ..phrases import LISTED

Answer = dict[str, Any]  # for ReadOptions.answered
TYPED_IN = ("end_of_data", "on_test", "newest_age")  # options whose answer may be any value


@dataclass(frozen=True)
class Choice:
    label: str
    answer: Answer


class Unreadable(AnalysisError):
    """A `problem` that the ReadOptions field `option`, or one of `choices`, would settle.

    The first choice is the likeliest. If even that is not `likely`, the table needs changing.
    `also` holds questions of the same kind that came up with this one.
    """

    def __init__(
        self, problem: str, option: str = "", choices: Sequence[Choice] = (), *, likely: bool = True
    ) -> None:
        self.problem, self.option, self.choices = problem, option, tuple(choices)
        self.likely = likely and bool(choices)
        self.also: Sequence[Unreadable] = ()
        super().__init__(self.with_way_out(as_arguments, "the option {}".format))
        self.problem = problem

    def with_way_out(self, typed: Callable[[Answer], str], usage: Callable[[str], str]) -> str:
        """The problem and its answers, as the caller's user would type them."""
        if not self.option:
            return self.problem
        told = [f"{typed(choice.answer)} ({choice.label})" for choice in self.choices[:LISTED]]
        if not told or len(self.choices) > LISTED or self.option in TYPED_IN:
            told.append(usage(self.option))
        lead = "Or use" if self.choices and not self.likely else "Use"
        return f"{self.problem} {lead} {' or '.join(told)}."


def as_arguments(answer: Answer) -> str:
    return ", ".join(f"{name}={value!r}" for name, value in answer.items())


class Notes(list[str]):
    """All that was assumed. `newer` are the notes of rules that release 0.1.0 did not have."""

    def __init__(self) -> None:
        self.newer: list[str] = []

    def add_newer(self, note: str) -> None:
        self.append(note)
        self.newer.append(note)

    def take_over(self, other: Notes) -> None:
        self.extend(other)
        self.newer += other.newer
