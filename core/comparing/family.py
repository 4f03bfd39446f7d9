"""The one family of distributions that Automatic gives to every group."""

from collections.abc import Iterable

from ..distributions import DISTRIBUTIONS
from ..models.comparison import CLEARLY_BETTER, rank
from ..sample import Sample

HOW_CHOSEN = (
    "Automatic takes the first model in its list that no other clearly beats when each group is "
    "fitted apart. The limits do not allow for the choice of model."
)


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
