"""Fits the model that is named, or chooses one."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from ..distributions import DISTRIBUTIONS
from ..sample import Sample
from .comparison import CLEARLY_BETTER, rank
from .fitting import Fit, fit_named

AUTOMATIC = {"auto": "Automatic", "auto-discrete": "Automatic, lives counted in cycles"}
HOW_CHOSEN = (
    f"Automatic takes the first model in its list whose AICc is within {CLEARLY_BETTER:g} of the "
    "best. The limits do not allow for the choice of model."
)


def fit(
    sample: Sample,
    model: str | Mapping[str, str] = "auto",
    *,
    causes: str = "pooled",
    ties_recorded: bool | None = None,
) -> Fit:
    """Fit a distribution by name, or one for each cause as {cause: name}.

    "auto" chooses among the continuous models, and "auto-discrete" among the discrete ones.
    `causes` is "pooled", "separate" or "common-shape". `ties_recorded` overrides what the data
    say about whether discrete causes that strike together are recorded as such.
    """
    if isinstance(model, str) and model in AUTOMATIC:
        name = automatic_model(sample, model, causes, ties_recorded)
        found = fit_named(sample, name, causes=causes, ties_recorded=ties_recorded)
        return replace(found, notes=(*found.notes, HOW_CHOSEN))
    return fit_named(sample, model, causes=causes, ties_recorded=ties_recorded)


def automatic_model(sample: Sample, family: str, causes: str, ties_recorded: bool | None) -> str:
    """The first model of the list that no other is clearly better than.

    Always taking the winner would change the answer on differences that are mere chance.
    """
    discrete = family == "auto-discrete"
    if causes == "common-shape":
        return "discrete-weibull-1" if discrete else "weibull"
    ranking = rank(sample, discrete=discrete, causes=causes, ties_recorded=ties_recorded)
    sound = ranking.sound
    close = (name for name in sound if not ranking.clearly_better_than(sound[name]))
    # Where no model can be fitted, fitting the first will say why not.
    return min(close, key=list(DISTRIBUTIONS).index, default=next(iter(ranking.refusals), ""))
