"""The command that repeats the Fit page."""

from core.models.existence import NoEstimate
from core.models.rank_regression import LIKELIHOOD
from ui.results.command import Command
from ui.results.dataset import Dataset
from ui.settings.modelling import fit_options, modelled
from ui.topics.fit.settings import Settings


def commands(dataset: Dataset, settings: Settings) -> list[Command]:
    asked: dict[str, object] = {"b_life": settings.typed_b_lives(), "at": settings.typed_times()}
    asked |= settings.requirement.options(dataset.unit)
    try:
        chosen = modelled(dataset, settings, settings.design, settings.estimator)
    except NoEstimate:
        assumed = {"assume_shape": settings.assumed_shape, "level": settings.options()["level"]}
        return [Command("fit", {"model": "weibull"} | assumed | asked)]
    if not (options := fit_options(chosen, settings, settings.design, settings)):
        return []
    more = {
        "quantity": settings.conditional_names(),
        "estimator": settings.estimator if settings.estimator != LIKELIHOOD else None,
        "interval": settings.method,
        "goodness": settings.distances,
    }
    return [Command("fit", options | asked | more)]
