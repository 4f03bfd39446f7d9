"""The one exception whose message is written for users."""

from __future__ import annotations

from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError


class AnalysisError(ValueError):
    """The input cannot be analysed. The message names the cause and the way out."""

    def __init__(self, *args: Any, remedy: str = "") -> None:
        """With the `remedy` given apart, a caller for whom it is no use can offer another."""
        super().__init__(*([f"{args[0]} {remedy}"] if remedy else args))
        self.problem = str(args[0]) if args else ""


class Schema(BaseModel):
    """Base of everything users store or type as named options: immutable, no unknown keys."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


SchemaT = TypeVar("SchemaT", bound=Schema)


def validated(schema: type[SchemaT], values: Any, subject: str) -> SchemaT:
    """Build `schema` from plain values, or name the entries of `subject` that are wrong."""
    try:
        return schema.model_validate(values)
    except ValidationError as error:
        faults = [
            f"{'.'.join(map(str, fault['loc'])) or 'value'}: "
            + fault["msg"].removeprefix("Value error, ").rstrip(".")
            for fault in error.errors()[:3]
        ]
        raise AnalysisError(f"{subject} cannot be used. Correct {'; '.join(faults)}.") from None
