"""How Automatic's limits allow for the choice of model, in the words that every route uses."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..confidence import Confidence
from ..models.automatic import ChosenFit
from ..nonparametric import curve
from ..phrases import listed
from ..quantities import Quantity
from .envelope import curve_as_rival, model_free, needs_no_model, outermost, shared_with

NAMED_QUANTITIES = 4
CURVE = "the nonparametric curve"
TAKEN_AS_KNOWN = (
    "A method that is named takes the model as known. Only the recommended limits of Automatic "
    "allow for its choice."
)


@dataclass(frozen=True)
class Allowance:
    """The limits span those of the `models`, by label, of which the first gives the estimates.

    `set_by` holds the model behind each quantity's lower and upper limit, blank where there is no
    limit. The `model_free` quantities are read from the nonparametric curve instead.
    """

    models: tuple[str, ...]
    set_by: dict[str, tuple[str, str]]
    model_free: tuple[str, ...] = ()

    @property
    def wider(self) -> bool:
        """Whether any limit has more behind it than the one model."""
        return bool(self.model_free or (len(self.models) > 1 and self.set_by))

    def setters(self, name: str) -> str:
        """Such as 'Weibull sets the lower limit, and Lognormal the upper'."""
        lower, upper = self.set_by[name]
        if lower and upper and lower != upper:
            return f"{lower} sets the lower limit, and {upper} the upper"
        return f"{lower or upper} sets {'both limits' if lower and upper else 'the limit'}"

    def notes(self) -> list[str]:
        if not self.set_by:
            return []
        if len(self.models) == 1:
            return ["No other model that Automatic tried comes close, so none widens the limits."]
        groups: dict[str, list[str]] = {}
        for name, ends in self.set_by.items():
            if any(ends):
                groups.setdefault(self.setters(name), []).append(name)
        return [
            f"The data cannot decide between {listed(self.models)}, so the limits of all but the "
            "parameters are the outermost of theirs. If you know the model, name it to get its "
            "own, narrower limits.",
            *(f"{listed(names, most=NAMED_QUANTITIES)}: {text}." for text, names in groups.items()),
        ]


def allowing_for_choice(
    fit: ChosenFit,
    quantities: Sequence[Quantity],
    own: Floats,
    rivals: Sequence[Floats],
    confidence: Confidence,
) -> tuple[Floats, Allowance]:
    """The fit's `own` estimates, errors and both limits, widened to span those of its `rivals`."""
    labels, limits = [each.model.label for each in (fit, *fit.rivals)], [own[2:], *rivals]
    if fit.model_free and any(free := [needs_no_model(each) for each in quantities]):
        names = tuple(each.name for each in quantities if needs_no_model(each))
        read = model_free(curve(fit.sample), quantities, confidence)
        return np.where(free, read, own), Allowance(tuple(labels), {}, names)
    if fit.curve_as_rival:
        labels.append(CURVE)
        limits.append(curve_as_rival(curve(fit.sample), quantities, confidence))
    found, setter = outermost(np.array(limits), quantities)
    named = np.where(np.isnan(found), "", np.array(labels)[setter]).T.tolist()
    shared = shared_with(fit.model, quantities)
    set_by = {quantities[each].name: (named[each][0], named[each][1]) for each in shared}
    return np.r_[own[:2], found], Allowance(tuple(labels), set_by)


def departures(fit: ChosenFit, allowance: Allowance | None) -> list[str]:
    """Warnings, where Automatic left the simple model that it would have taken."""
    if allowance and allowance.model_free:
        return [
            "The data establish no model that fits, so Automatic reads B-lives and reliabilities "
            "from the nonparametric curve. All other figures, such as the mean and the failure "
            f"rate, still rest on {fit.model.label}.",
            # With late entry, the curve may be of only some of the units or ages.
            *(curve(fit.sample).notes if fit.sample.has_entry else ()),
        ]
    if fit.rejected and not fit.model_free:
        return [
            f"{fit.rejected.model.label} does not fit these data, so Automatic moved to "
            f"{fit.model.label}, which passes the same test. Check that this suits the product."
        ]
    return []
