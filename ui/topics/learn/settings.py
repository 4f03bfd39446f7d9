"""A lesson's controls, and their values as an address carries them. None goes into a project."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from core.errors import Schema
from core.phrases import quoted

SECTIONS: dict[str, type[Schema]] = {}
Values = dict[str, Any]
FEW_ENOUGH_TO_LIST = 14


@dataclass(frozen=True)
class Control:
    """A slider over numbers, or a list to choose from if its `options` map names to labels."""

    name: str
    label: str
    options: Sequence[float] | Mapping[str, str]
    default: float | str

    def value_of(self, text: str) -> float | str | None:
        """The option that is written so, if there is one."""
        if isinstance(self.options, Mapping):
            return text if text in self.options else None
        with suppress(ValueError):
            return self.options[self.options.index(float(text))]
        return None

    def refusal(self, text: str) -> str:
        options = list(map(in_address, self.options))
        if len(options) > FEW_ENOUGH_TO_LIST:
            options[3:-1] = ["…"]
        return (
            f"The address gives {self.name} as {quoted(text)}, so {in_address(self.default)} is "
            f"used instead. It can be {', '.join(options)}."
        )


SEED = Control("seed", "Seed", range(1, 10_000), 1)


def in_address(value: float | str) -> str:
    return value if isinstance(value, str) else f"{value:g}"


def steps(first: float, last: float, step: float) -> tuple[float, ...]:
    return tuple(round(first + step * i, 9) for i in range(round((last - first) / step) + 1))
