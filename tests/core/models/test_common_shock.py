import math
from itertools import product

import numpy as np
import pytest

from core import (
    AnalysisError,
    Plan,
    Sample,
    confidence_limits,
    example_sample,
    fit,
    goodness_of_fit,
    population,
    simulate,
)
from core.arrays import quietly
from core.batch import batch_of
from core.quantities import values_of

SHOCK = "common-shock"


def raced(lives, masks, end=np.inf):
    """A sample from latent lives, one row for each source."""
    time = np.minimum(np.min(lives, axis=0), end)
    cause = np.bitwise_or.reduce((lives == time) * np.array(masks)[:, None])
    causes = "ABC"[: max(masks).bit_length()]
    return Sample.from_times(time, cause > 0, cause=cause, causes=list(causes), ties_recorded=True)


def test_the_discrete_likelihood_is_the_sum_over_all_that_could_have_struck():
    masks, shapes, qs = (1, 2, 4, 3), (1.2, 0.8, 1.0, 1.5), (0.9, 0.8, 0.95, 0.85)
    values = {}
    for name, q, shape in zip(("A", "B", "C", "A+B"), qs, shapes, strict=True):
        values |= {f"q[{name}]": q, f"shape[{name}]": shape}
    truth = population("discrete-weibull-1", values)

    def alive(k):
        return np.array(qs) ** (k ** np.array(shapes))

    def chance(k, cause):
        rates, total = 1 - alive(k) / alive(k - 1), 0
        for struck in product((0, 1), repeat=4):
            mask = np.bitwise_or.reduce(np.multiply(struck, masks))
            if mask and cause in (0, mask):
                total += np.prod(np.where(struck, rates, 1 - rates))
        return alive(k - 1).prod() * total

    rows = [(2, 2, 1), (1, 1, 3), (3, 3, 7), (4, 4, 6), (2, 2, 0), (1, 4, 3), (5, np.inf, 0)]
    lower, upper, cause = zip(*rows, strict=True)
    sample = Sample(lower, upper, cause=cause, causes=list("ABC"), ties_recorded=True)
    slow = sum(math.log(chance(k, mask)) for k, _, mask in rows[:5])
    slow += math.log(sum(chance(k, 3) for k in (2, 3, 4)) * alive(5).prod())
    assert quietly(truth.model.loglik)(truth.theta[None], batch_of(sample))[0] == pytest.approx(
        slow
    )


def test_the_catheters_geometric_estimates_have_a_closed_form():
    sample = example_sample("catheters")
    spared = sample.count @ sample.lower - sample.failures  # periods in which nothing struck
    p_1, p_2 = 5 / (5 + spared), 26 / (26 + spared)
    shock = 1 - spared / (spared + 84) / ((1 - p_1) * (1 - p_2))
    found = fit(sample, "auto-discrete", causes=SHOCK)
    assert list(found.parameters.values()) == pytest.approx([p_1, p_2, shock], rel=1e-5)
    assert goodness_of_fit(found, replicates=199).verdict == "passes"


def test_marshall_and_olkins_exponential_has_a_closed_form_and_every_kind_of_limit():
    lives = np.random.default_rng(1).exponential([[4], [6], [9]], (3, 60))
    sample = raced(lives, (1, 2, 3))
    found, counts = fit(sample, "exponential", causes=SHOCK), np.bincount(lives.argmin(axis=0))
    scales = lives.min(axis=0).sum() / counts
    assert list(found.parameters.values()) == pytest.approx(scales)
    mean = 1 / (1 / scales[1:]).sum()
    for method in ("recommended", "wald", "profile", "pivotal", "bca", "bootstrap-t"):
        limits = confidence_limits(found, ["mean without A"], method=method, replicates=199)
        each = limits["mean without A"]
        assert each.estimate == pytest.approx(mean)
        assert math.log(each.upper / each.lower) == pytest.approx(
            2 * 1.96 / counts[1:].sum() ** 0.5, rel=0.25
        )


def test_the_linked_pair_among_three_causes_is_found_and_its_rates_recovered():
    chances = np.array([0.1, 0.15, 0.2, 0.08])
    lives = np.random.default_rng(2).geometric(chances[:, None], (4, 20_000))
    found = fit(raced(lives, (1, 2, 4, 6), end=6), "geometric", causes=SHOCK)
    assert found.model.shocks == ("B+C",)
    assert list(found.parameters.values()) == pytest.approx(chances, abs=0.006)


@pytest.mark.parametrize(
    ("model", "values", "draw"),
    [
        ("geometric", {"p": (0.2, 0.1, 0.15)}, lambda rng, p: rng.geometric(p, (3, 20_000))),
        (
            "weibull",
            {"shape": (0.8, 2, 3), "scale": (5, 4, 3)},
            lambda rng, shape, scale: scale * rng.weibull(shape, (3, 20_000)),
        ),
    ],
)
def test_simulation_and_shares_agree_with_a_race_of_latent_lives(model, values, draw):
    names = ("A", "B", "A+B")
    truth = population(
        model, {f"{key}[{n}]": own[i] for i, n in enumerate(names) for key, own in values.items()}
    )
    lives = draw(np.random.default_rng(3), *(np.array(own)[:, None] for own in values.values()))
    shares = list(values_of(truth, [f"share[{name}]" for name in names]).values())
    for sample in raced(lives, (1, 2, 3)), simulate(truth, Plan(design="complete", units=20_000)):
        seen = np.bincount(sample.cause, sample.count)[1:] / 20_000
        assert seen == pytest.approx(shares, abs=0.011)


def counted(**counts):
    causes = [name.replace("_", "+") for name in counts]
    return Sample.from_times(
        [1] * len(causes) + [1],
        [1] * len(causes) + [0],
        count=[*counts.values(), 50],
        cause=[*causes, None],
    )


@pytest.mark.parametrize(
    ("sample", "message"),
    [
        (counted(A=20, B=20), "these data have none"),
        (counted(A=30, B=30, A_B=2), "no more often than chance"),
        (counted(A=5, A_B=30), "'B' never struck alone"),
    ],
)
def test_data_that_show_no_shock_are_refused_with_the_reason(sample, message):
    with pytest.raises(AnalysisError, match=message):
        fit(sample, "geometric", causes=SHOCK)


def test_a_continuous_shock_on_periods_is_doubted():
    found = fit(example_sample("catheters"), "exponential", causes=SHOCK)
    assert "overstates the shock" in " ".join(confidence_limits(found, "B10").warnings)
