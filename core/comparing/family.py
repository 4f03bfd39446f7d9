"""The one family of distributions that Automatic gives to every group, and its rivals."""

from collections.abc import Collection, Iterable

from ..automatic.procedure import PLAUSIBLE
from ..distributions import DISTRIBUTIONS
from ..models.automatic import Selection
from ..models.comparison import CLEARLY_BETTER, rank
from ..sample import Sample

HOW_CHOSEN = (
    "Automatic takes the first model in its list that no other clearly beats when each group is "
    "fitted apart."
)
WIDENED = (
    "Each group's limits, and so the ratios', also span the other models that its own data allow. "
    "If you know the model, name it to get narrower limits."
)
TAKEN_AS_KNOWN = "The limits do not allow for the choice of model."


def how_chosen(chosen: Selection | str) -> str:
    return f"{HOW_CHOSEN} {TAKEN_AS_KNOWN if isinstance(chosen, str) else WIDENED}"


def group_selection(groups: Collection[Sample], *, discrete: bool) -> Selection:
    """The rivals are those of any group, since the groups need not share a family."""
    family = common_family(groups, discrete=discrete)
    allowed = {name for each in groups for name in plausible_families(each, discrete=discrete)}
    return Selection(model=family, rivals=tuple(sorted(allowed - {family})))


def plausible_families(sample: Sample, *, discrete: bool) -> list[str]:
    """A steady rate is a case of the other models, whose limits already allow for it."""
    aic = {
        name: 2 * (len(each.theta) - each.loglik)
        for name, each in rank(sample, discrete=discrete).sound.items()
        if not DISTRIBUTIONS[name].memoryless
    }
    return [name for name in aic if aic[name] <= min(aic.values()) + PLAUSIBLE]


def common_family(groups: Iterable[Sample], *, discrete: bool) -> str:
    """Judged on the groups apart: pooled, unlike groups would look like another distribution.

    A parameter is charged once, not once for each group. Otherwise many small groups would get a
    one-parameter model, and limits that are too narrow, only because they cannot refute it.
    """
    names = [name for name, each in DISTRIBUTIONS.items() if each.discrete == discrete]
    fitted = [rank(each, discrete=discrete).sound for each in groups]
    # A group with too few failures for a second parameter must not deny it to the others.
    telling = [fits for fits in fitted if any(len(each.theta) > 1 for each in fits.values())]
    judges = [fits for fits in telling if len(fits) > 1] or list(filter(None, fitted))
    badness = {
        name: 2 * len(DISTRIBUTIONS[name].parameters) - 2 * sum(f[name].loglik for f in judges)
        for name in names
        if judges and all(name in fits for fits in judges)
    }
    best = min(badness.values(), default=0)
    return next((name for name in badness if badness[name] - best <= CLEARLY_BETTER), names[0])
