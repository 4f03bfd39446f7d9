"""What Automatic settles on. The procedure itself is in `core.automatic`."""

from __future__ import annotations

from dataclasses import dataclass, field, fields
from typing import Any

from ..errors import Schema
from ..phrases import listed
from .fitting import Fit

AUTOMATIC = {"auto": "Automatic", "auto-discrete": "Automatic, lives counted in cycles"}


class Selection(Schema):
    """`model` gives the estimates, and the limits span its own and those of the `rivals`.

    `rejected` is the simple model that would have been taken if it had fitted. Where nothing
    fits, the answers that can be are `model_free`. With the `curve_as_rival`, the limits also
    span those that assume no model. Saved projects hold these fields.
    """

    model: str
    rivals: tuple[str, ...] = ()
    rejected: str = ""
    model_free: bool = False
    curve_as_rival: bool = False

    def __str__(self) -> str:
        if self.model_free:
            return "no model"
        return self.model + f", with limits that allow for {listed(self.rivals)}" * bool(
            self.rivals
        )


@dataclass(frozen=True, eq=False)
class ChosenFit(Fit):
    """The fit of a selection's model, with the fits that stand behind its limits."""

    rivals: tuple[Fit, ...] = field(kw_only=True)
    rejected: Fit | None = field(kw_only=True)
    model_free: bool = field(kw_only=True)
    curve_as_rival: bool = field(kw_only=True)

    @classmethod
    def of(cls, fit: Fit, **choice: Any) -> ChosenFit:
        return cls(**{each.name: getattr(fit, each.name) for each in fields(Fit)}, **choice)
