"""What a richer model says of the units, in sentences."""

from collections.abc import Iterator

from core.distributions.base import Subpopulation
from core.intervals import Intervals
from core.models import Fit
from core.models.interpretation import MIDDLE, Interpretation, interpret
from core.phrases import listed, number, percent
from ui.results.dataset import Dataset
from ui.results.wording import digits_of, limits, telling_digits


def model_meaning(dataset: Dataset, fit: Fit, found: Intervals) -> list[str]:
    """`found` holds all the parameters. Empty for a model with nothing to add."""
    ends = {name: (each.lower, each.upper) for name, each in found.estimates.items()}
    if not (facts := interpret(fit, ends)):
        return []
    if fit.bounds_reached:
        return [f"The best fit is at the model's edge: {fit.model.distributions[0].edge}."]
    if facts.subpopulations:
        sentences = list(_subpopulations(dataset, fit, found, facts.subpopulations))
    elif facts.threshold:
        sentences = [_threshold(dataset, found, facts.threshold)]
    else:
        sentences = [_middle(dataset, facts)]
        if not facts.middle_is_seen:
            end = dataset.time(fit.sample.last_time)
            sentences.append(f"That reaches past the data, which end at {end}.")
        sentences += _special_cases(facts)
    if facts.as_good:
        sentences.append(
            f"But a plain {facts.as_good} fits about as well, so the data do not establish this."
        )
    return [" ".join(sentences)]


def _subpopulations(
    dataset: Dataset, fit: Fit, found: Intervals, parts: list[Subpopulation]
) -> Iterator[str]:
    def when(part: Subpopulation) -> str:
        if part.median > fit.sample.last_time:
            return f"mostly outlast the data, which end at {dataset.time(fit.sample.last_time)}"
        return f"fail around {dataset.time(part.median, digits)}"

    first, *others = parts
    digits = max(telling_digits(first.median, [each.median for each in others]) - 1, 2)
    share = f"About {percent(first.share, 2)} of units"
    share += limits(found, fit.model.parameters[0].name, as_percent=True)
    if not others:
        yield f"{share} can fail, and they {when(first)}. The rest never do."
        return
    yield f"{share} are {'weak' if first.share < 0.5 else 'shorter-lived'}, and {when(first)}."
    yield from (f"The rest {when(each)}." for each in others)


def _threshold(dataset: Dataset, found: Intervals, name: str) -> str:
    each = found[name]
    at = f"{dataset.time(each.estimate, digits_of(each))}{limits(found, name)}"
    if each.estimate <= 0:
        return f"The threshold is {at}, so there is no failure-free period."
    doubt = " The limits allow for no failure-free period at all." * (each.lower <= 0)
    return f"Under this model no unit fails before {at}.{doubt}"


def _middle(dataset: Dataset, facts: Interpretation) -> str:
    first, last = facts.middle
    digits = telling_digits(first, [last])
    if first <= 0:
        return f"Under this model {percent((1 + MIDDLE) / 2)} fail by {dataset.time(last)}."
    return (
        f"Under this model the middle {percent(MIDDLE)} of units fail between "
        f"{number(first, digits)} and {dataset.time(last, digits)}."
    )


def _special_cases(facts: Interpretation) -> Iterator[str]:
    verdicts = [
        f"{verdict} the {listed(labels)}"
        for allowed, verdict in ((True, "allow"), (False, "rule out"))
        if (labels := [label for label, each in facts.special_cases.items() if each == allowed])
    ]
    if verdicts:
        yield f"Of its special cases, the limits {' but '.join(verdicts)}."
