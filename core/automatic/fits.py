"""Automatic on a user's sample: what it selects, and the fits of that."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress

from ..distributions import DISTRIBUTIONS
from ..errors import AnalysisError
from ..memo import remembered
from ..models.automatic import ChosenFit, Selection
from ..models.common_shock import COMMON_SHOCK
from ..models.comparison import CLEARLY_BETTER, rank
from ..models.fitting import Fit, fit_named
from ..sample import Sample
from .candidates import Observed
from .procedure import select, usual_models


def how_chosen(fitted: Fit) -> str:
    rule = (
        f"Automatic takes the first model in its list whose AICc is within {CLEARLY_BETTER:g} of "
        "the best"
    )
    if isinstance(fitted, ChosenFit):
        return f"{rule} and that fits. If no simple model does, it tries the richer ones."
    return f"{rule}. The limits do not allow for the choice of model."


def simple_model(chosen: Selection | str) -> str:
    """The model that came first, before any was tested."""
    return chosen if isinstance(chosen, str) else chosen.rejected or chosen.model


def by_cause(
    sample: Sample, name: str, causes: str, cause_models: Mapping[str, str]
) -> str | dict[str, str]:
    """`cause_models` holds the causes whose distribution the user has named."""
    own = {cause: cause_models.get(cause) or name for cause in sample.causes}
    return own if causes == "separate" and own else name


def automatic_selection(
    sample: Sample, family: str, causes: str, ties_recorded: bool | None
) -> Selection | str:
    """A mere name where there is nothing to choose among."""

    def compute() -> Selection | None:
        return select(Observed(sample, family == "auto-discrete", causes, ties_recorded))[0]

    key = ("selection", family, causes, ties_recorded)
    found = remembered(sample, key, compute) if causes in ("pooled", "separate") else None
    return found or automatic_model(sample, family, causes, ties_recorded)


def automatic_model(sample: Sample, family: str, causes: str, ties_recorded: bool | None) -> str:
    """The first simple model that no other is clearly better than, whether or not it fits."""
    discrete, name = family == "auto-discrete", ""
    if causes == "common-shape":
        return "discrete-weibull-1" if discrete else "weibull"
    if causes == COMMON_SHOCK:
        ranking = rank(sample, discrete=discrete, causes=causes)
        good = [e for e, fit in ranking.sound.items() if not ranking.clearly_better_than(fit)]
        return min(good or ranking.refusals, key=list(DISTRIBUTIONS).index)
    with suppress(AnalysisError):
        name = usual_models(Observed(sample, discrete, causes, ties_recorded))[0]
    # Where no model can be fitted, fitting the first will say why not.
    return name or ("geometric" if discrete else "weibull")


def fit_selected(
    sample: Sample,
    chosen: Selection | str,
    causes: str,
    ties_recorded: bool | None,
    cause_models: Mapping[str, str],
) -> Fit:
    def fitted(name: str) -> Fit:
        model = by_cause(sample, name, causes, cause_models)
        return fit_named(sample, model, causes=causes, ties_recorded=ties_recorded)

    if isinstance(chosen, str):
        return fitted(chosen)
    lead, rivals = fitted(chosen.model), {}
    for name in chosen.rivals:
        with suppress(AnalysisError):  # it may have no estimate beside a named cause's model
            rival = fitted(name)
            rivals[rival.model.identity] = rival
    rivals.pop(lead.model.identity, None)
    # The tests of fit were of one distribution for all causes, so they say nothing of a mix.
    tested = causes != "separate" or not any(map(cause_models.get, sample.causes))
    rejected = fitted(chosen.rejected) if tested and chosen.rejected else None
    return ChosenFit.of(
        lead,
        rivals=tuple(rivals.values()),
        rejected=rejected,
        model_free=tested and chosen.model_free,
        curve_as_rival=chosen.curve_as_rival,
    )
