"""Why a table does not read yet, in a form that a page can ask and a command line can name."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ..errors import AnalysisError
from ..phrases import LISTED, listed


@dataclass(frozen=True)
class Choice:
    label: str
    answer: dict[str, Any]  # for ReadOptions.answered


class Unreadable(AnalysisError):
    """A `problem` that the ReadOptions field `option`, or one of `choices`, would settle."""

    def __init__(self, problem: str, option: str = "", choices: Sequence[Choice] = ()) -> None:
        self.problem, self.option, self.choices = problem, option, tuple(choices)
        ways = [
            ", ".join(f"{name}={value!r}" for name, value in choice.answer.items())
            for choice in choices
        ]
        super().__init__(self.with_way_out(ways, f"the option {option}"))
        self.problem = problem

    def with_way_out(self, ways: Sequence[str], option: str) -> str:
        """The problem and its answers, with `ways` and `option` as the caller's user types them."""
        if not self.option:
            return self.problem
        told = [f"{way} ({c.label})" for way, c in zip(ways[:LISTED], self.choices, strict=False)]
        if len(ways) > LISTED:
            told.append(option)
        lead = "Or use" if self.option == "skip_bad_rows" else "Use"
        return f"{self.problem} {lead} {' or '.join(told) or option}."


def rows_named(numbers: Any) -> str:
    """'row 3', or 'rows 3, 5 and 8'."""
    return (
        f"row{'s' * (len(numbers) > 1)} {listed(numbers[:LISTED], most=LISTED, total=len(numbers))}"
    )
