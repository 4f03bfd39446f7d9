"""The stresses of a test, the levels at which it ran, and the condition of use."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints
from ..distributions.base import Parameter
from ..scales import Scale
from .relationships import Relationship

FEW_LEVELS = 20  # up to this many are listed, drawn and tested one by one
BRACKETED = re.compile(r"[(\[]([^()\[\]]{1,12})[)\]]$")
UNITS_AS_HEADERS = (
    "volts", "kilovolts", "v", "kv", "amps", "watts", "mpa", "ksi", "psi", "bar", "rpm", "hz",
    "celsius", "fahrenheit", "kelvin",
)  # fmt: skip


@dataclass(frozen=True, eq=False)
class Stress:
    """A column that life depends on. `values` has an entry for each level of the test.

    With `categories`, those and the value in `use` are positions among them. `use_given` is false
    where that value is only a default.
    """

    column: str
    relationship: Relationship
    values: Floats
    use: float
    use_given: bool = True
    unit: str = ""
    categories: tuple[str, ...] = ()

    @cached_property
    def scale(self) -> Scale:
        """Its link is the distance from the use condition, in halves of the range tested."""
        own = self.relationship.scale
        assert own is not None
        origin, span = own.link(np.array(self.use)), self._half_range
        return Scale(
            own.lowest,
            own.highest,
            lambda value: (own.link(value) - origin) / span,
            lambda link: own.natural(origin + span * link),
            lambda link: span * own.slope(origin + span * link),
        )

    @cached_property
    def _half_range(self) -> float:
        own = self.relationship.scale
        return 1.0 if own is None else float(np.ptp(own.link(self.values))) / 2

    @property
    def others(self) -> list[int]:
        """The categories that are compared with the one in use."""
        return [place for place in range(len(self.categories)) if place != self.use]

    def terms(self, values: Floats) -> Floats:
        """As (terms, values). All are 0 at the use condition."""
        if self.categories:
            return 1.0 * (values == np.array(self.others)[:, None])
        return self.relationship.sign * self.scale.link(values)[None]

    @cached_property
    def parameters(self) -> tuple[Parameter, ...]:
        """A slope for each term. Its link is free of the unit of the stress."""
        span, meaning = self._half_range, self.relationship.slope_meaning
        scale = Scale(
            -np.inf, np.inf, lambda v: v * span, lambda x: x / span, lambda x: 0 * x + 1 / span
        )
        if not self.categories:
            return (Parameter(f"slope[{self.column}]", scale, meaning),)
        in_use, several = self.categories[int(self.use)], len(self.categories) > 2
        return tuple(
            Parameter(
                f"slope[{self.column}{f'={name}' * several}]",
                scale,
                f"{meaning} of {name} to {in_use}",
            )
            for name in (self.categories[place] for place in self.others)
        )

    @property
    def title(self) -> str:
        """The header without its unit."""
        return BRACKETED.sub("", self.column).strip() or self.column

    @property
    def symbol(self) -> str:
        """The unit, where the cells or the header give one."""
        if self.categories:
            return ""
        if degrees := self.relationship.degrees:
            return degrees.symbol
        bracketed = BRACKETED.search(self.column)
        own = self.column if self.column.lower() in UNITS_AS_HEADERS else ""
        return self.unit or (bracketed[1].strip() if bracketed else own)

    def typed(self, value: float) -> str:
        return self.categories[int(value)] if self.categories else f"{value:.10g}"

    def amount(self, value: float, digits: int = 6) -> str:
        """Such as '85 °C', or '12' where there is no unit."""
        if self.categories:
            return self.typed(value)
        return f"{float(f'{value:.{digits}g}'):,.12g} {self.symbol}".strip()

    def written(self, value: float) -> str:
        """The amount, with the column's name where no unit tells which stress it is."""
        return f"{self.column} = " * (not self.symbol) + self.amount(value)


@dataclass(frozen=True, eq=False)
class Conditions:
    """`terms` are (terms, levels). Those of a model that only serves a test have no `stresses`."""

    terms: Floats
    stresses: tuple[Stress, ...] = ()

    @classmethod
    def of(cls, stresses: tuple[Stress, ...]) -> Conditions:
        return cls(np.vstack([each.terms(each.values) for each in stresses]), stresses)

    @property
    def levels(self) -> int:
        return self.terms.shape[1]

    @cached_property
    def centre(self) -> Floats:
        return (self.terms.min(axis=1) + self.terms.max(axis=1)) / 2

    @cached_property
    def owners(self) -> list[Stress]:
        """The stress behind each term."""
        return [each for each in self.stresses for _ in each.parameters]

    def places(self, stress: Stress) -> list[int]:
        return [place for place, owner in enumerate(self.owners) if owner is stress]

    @cached_property
    def listed(self) -> Ints:
        """Every level if they are few, and otherwise those at the ends of each term."""
        if self.levels <= FEW_LEVELS:
            return np.arange(self.levels)
        return np.union1d(self.terms.argmin(axis=1), self.terms.argmax(axis=1))

    def key(self, level: int) -> str:
        """Such as 'celsius=85, volts=12', for the names of quantities."""
        return ", ".join(f"{e.column}={e.typed(e.values[level])}" for e in self.stresses)

    def written(self, level: int | None = None) -> str:
        """A level, or else the use condition."""
        values = [each.use if level is None else each.values[level] for each in self.stresses]
        symbols = [each.symbol for each in self.stresses]
        return ", ".join(
            f"{each.column} " * (bool(each.symbol) and symbols.count(each.symbol) > 1)
            + each.written(value)
            for each, value in zip(self.stresses, values, strict=True)
        )

    @property
    def identity(self) -> str:
        return ", ".join(
            f"{each.column} {each.relationship.name} at {each.typed(each.use)}"
            for each in self.stresses
        )
