"""What else is known of a sample's units, such as the temperature at which each one ran."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Bools, Floats, Ints
from .errors import AnalysisError
from .limits import MAX_LABELS, require_at_most
from .phrases import named, quoted

BLANK = -1


@dataclass(frozen=True, eq=False)
class Measures:
    """`values` are NaN where a row is `blank`, or holds no number. `unit` is as it was written."""

    values: Floats
    blank: Bools
    unit: str = ""
    notes: tuple[str, ...] = ()


class Covariate(ABC):
    """One column. It is read only when asked, and only in the `rows` that are asked for."""

    @abstractmethod
    def measures(self, rows: Ints) -> Measures: ...

    @abstractmethod
    def categories(self, rows: Ints) -> tuple[Ints, list[str]]:
        """Each row's place among the names, or BLANK."""

    @abstractmethod
    def text(self, row: int) -> str: ...

    @property
    def could_be_a_condition(self) -> bool:
        """False for an identifier, a remark, a date, or a second record of the outcome."""
        return True


@dataclass(frozen=True, eq=False)
class GivenCovariate(Covariate):
    """Numbers or names from a program. None and NaN are blanks."""

    values: np.ndarray

    def measures(self, rows: Ints) -> Measures:
        import pandas as pd

        values = self.values[rows]
        return Measures(pd.to_numeric(values, errors="coerce").astype(float), pd.isna(values))

    def categories(self, rows: Ints) -> tuple[Ints, list[str]]:
        import pandas as pd

        codes, distinct = pd.factorize(self.values[rows])
        require_few_categories(len(distinct))
        return codes, [str(each).removesuffix(".0") for each in distinct]

    def text(self, row: int) -> str:
        return str(self.values[row])


@dataclass(frozen=True, eq=False)
class Covariates:
    """`rows` holds, for each row of a sample, its position in the `columns`.

    `in_file` numbers those positions as the user sees them. `group` is the column that names the
    sample's groups, and `unused` are those that no fit has taken as stresses.
    """

    columns: Mapping[str, Covariate] = field(default_factory=dict)
    rows: Ints = field(default_factory=lambda: np.zeros(0, dtype=np.int64))
    in_file: Ints | None = None
    group: str = ""
    unused: tuple[str, ...] = ()

    @classmethod
    def given(cls, columns: Mapping[str, ArrayLike], size: int) -> Covariates:
        arrays = {str(name): np.array(values, ndmin=1) for name, values in columns.items()}
        for name, values in arrays.items():
            if values.shape != (size,):
                raise AnalysisError(f"Give the covariate {quoted(name)} one value for each row.")
        found = {name: GivenCovariate(values) for name, values in arrays.items()}
        return cls(found, np.arange(size), unused=tuple(found)) if found else cls()

    def take(self, rows: Ints | Bools) -> Covariates:
        return replace(self, rows=self.rows[rows]) if self.columns else self

    def row_numbers(self, rows: Bools) -> Ints:
        positions = self.rows[rows]
        return np.unique(positions + 1 if self.in_file is None else self.in_file[positions])

    def called(self, name: str) -> str:
        """The column that the user means, in any letter case."""
        alike = (known for known in self.columns if known.casefold() == name.strip().casefold())
        if found := name if name in self.columns else next(alike, ""):
            return found
        others = f"Choose from {named(self.columns)}." if self.columns else "Add one to the table."
        raise AnalysisError(
            f"Beside the lifetimes, the data have no column {quoted(name)} that holds anything.",
            remedy=others,
        )


def require_few_categories(count: int) -> None:
    require_at_most(count, MAX_LABELS, "categories", "Choose a column with fewer.")


def unused_notes(names: Iterable[str]) -> list[str]:
    names = list(names)
    return [f"Column{'s' * (len(names) > 1)} not used: {named(names)}."] * bool(names)
