"""From the names that users give to a Model."""

from collections.abc import Callable, Mapping, Sequence

from ..distributions import Distribution, distribution_named
from ..distributions.exponential import ShiftedExponential
from ..distributions.shifted import Shifted
from ..errors import AnalysisError
from ..limits import MAX_FITTED_CAUSES, MAX_TIED_CAUSES, require_at_most
from .base import Model
from .common_shape import CommonShape
from .common_shock import COMMON_SHOCK, CommonShock
from .competing import Competing
from .pooled import Pooled
from .shifted import ShiftedModel
from .threshold import Threshold

SHARING = {
    "pooled": "Pooled: one distribution",
    "separate": "A distribution for each cause",
    "common-shape": "Weibull causes with a common shape",
    COMMON_SHOCK: "Causes with a common shock",
}


def compared_as(sharing: str) -> str:
    """The sharing under which other distributions are set beside a model."""
    return "separate" if sharing == "common-shape" else sharing


def build_model(
    model: str | Mapping[str, str],
    sharing: str,
    causes: Sequence[str],
    *,
    ties_recorded: bool = False,
    shocks: Callable[[Distribution], Sequence[int]] = lambda distribution: (),
) -> Model:
    """`shocks` gives the masks of the causes that each common shock sets off."""
    if sharing not in SHARING:
        raise AnalysisError(f"Causes cannot be '{sharing}'. Choose from: {', '.join(SHARING)}.")
    if sharing != "separate" and not isinstance(model, str):
        raise AnalysisError("A different model for each cause needs separate causes.")
    if sharing == "pooled" and isinstance(model, str):
        return _pooled(distribution_named(model))

    require_at_most(len(causes), MAX_FITTED_CAUSES, "causes", "Merge the rare ones, or pool them.")
    if sharing == "common-shape":
        if model != "weibull":
            raise AnalysisError("A common shape is for the Weibull. Choose it, or separate causes.")
        return CommonShape(causes)

    names = dict.fromkeys(causes, model) if isinstance(model, str) else model
    if missing := [cause for cause in causes if cause not in names]:
        raise AnalysisError(f"Choose a model for the cause '{missing[0]}' too.")
    distributions = [distribution_named(names[cause]) for cause in causes]
    if unfit := [each.label for each in distributions if not each.by_cause]:
        raise AnalysisError(
            f"The model '{unfit[0]}' is fitted to pooled causes only. "
            "Pool them, or choose another model."
        )
    if len({each.discrete for each in distributions}) > 1:
        raise AnalysisError("Choose models that are all continuous or all discrete for the causes.")
    if sharing == COMMON_SHOCK:
        return CommonShock(causes, distributions[0], shocks(distributions[0]))
    ties_recorded = ties_recorded and distributions[0].discrete
    if ties_recorded:
        require_at_most(len(causes), MAX_TIED_CAUSES, "causes with ties", "Merge the rare ones.")
    return Competing(causes, distributions, ties_recorded=ties_recorded)


def _pooled(distribution: Distribution) -> Pooled:
    """A threshold defeats Newton's method, so it has a search of its own."""
    if isinstance(distribution, Shifted):
        return ShiftedModel(distribution)
    return (Threshold if isinstance(distribution, ShiftedExponential) else Pooled)(distribution)
