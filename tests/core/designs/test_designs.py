import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from core.batch import batch_of
from core.designs import Plan, censor, infer_design, simulate
from core.designs.inference import possible_designs
from core.designs.schemes import expand, preset_removals, shorthand
from core.errors import AnalysisError
from core.examples import example_sample
from core.models import fit, population
from core.sample import Sample
from tests.samples import INF, mixed

PLANS = [
    Plan(design="complete", units=20),
    Plan(design="type-1", units=20, end=9),
    Plan(design="type-2", units=20, failures=8),
    Plan(design="progressive-type-2", units=20, scheme="3, 0*3, 4, 0, 2, 3"),
    Plan(design="inspection", units=20, times="3, 6, 10", withdrawals="4, 9"),
    Plan(design="inspection-fractions", units=20, times="3, 6, 10", withdrawals="0.3"),
    Plan(design="one-inspection", units=20, times="4, 8, 12, 16"),
    Plan(design="field", units=20, end=20),
]
TRUTHS = {
    "weibull": (
        population("weibull", {"shape[A]": 0.8, "scale[A]": 20, "shape[B]": 3, "scale[B]": 12}),
        [stats.weibull_min(0.8, scale=20), stats.weibull_min(3, scale=12)],
    ),
    "poisson": (
        population("poisson", {"rate[A]": 7, "rate[B]": 9}, ties_recorded=True),
        [stats.poisson(7, loc=1), stats.poisson(9, loc=1)],
    ),
}


def summaries(batch):
    time = sum(rows.total(rows.time) for rows in batch.blocks[:3])
    return np.column_stack([batch.failures_by([1, 2, 3]), batch.duration(), batch.each(time)])


@pytest.mark.parametrize("truth", TRUTHS)
@pytest.mark.parametrize("plan", PLANS, ids=lambda plan: plan.design)
@pytest.mark.thorough
def test_simulators_match_a_unit_by_unit_experiment(plan, truth):
    (model, laws), rng, design = TRUTHS[truth], np.random.default_rng(3), plan.build()
    if truth == "poisson" and "type-2" in plan.design:
        with pytest.raises(AnalysisError, match="can tie"):
            design.simulate(model, 1, rng)
        return
    slow = []
    for seed, (a, b) in enumerate(
        zip(*(law.rvs((500, 20), random_state=rng) for law in laws), strict=True)
    ):
        whole = Sample.from_times(
            np.minimum(a, b), cause=(a <= b) + 2 * (b <= a), causes=("A", "B")
        )
        slow.append(summaries(batch_of(censor(whole, plan, seed=seed)))[0])
    batch = design.simulate(model, 8000, rng)
    quick = summaries(batch)
    assert np.all(batch.failures() + batch.running.total() == 20)
    assert np.all(
        np.abs(quick.mean(0) - np.mean(slow, 0)) <= 4 * quick.std(0) / np.sqrt(500) + 1e-9
    )
    assert_allclose(quick.std(0)[:2], np.std(slow, 0)[:2], rtol=0.15)


def test_progressive_exponential_times_have_their_known_means():
    design = Plan(design="progressive-type-2", units=12, scheme="2, 0, 4, 2").build()
    batch = design.simulate(
        population("exponential", {"scale": 1}), 40_000, np.random.default_rng(1)
    )
    assert_allclose(
        batch.exact.time.mean(axis=0), np.cumsum(1 / np.array([12, 9, 8, 3])), rtol=0.015
    )


def test_the_transistor_bootstrap_centres_on_the_estimate():
    # Gadhvi and Bhimani's own algorithm centres on 0.720.
    found = fit(example_sample("transistors"), "geometric", causes="separate")
    batch = infer_design(found.sample).simulate(found, 2000, np.random.default_rng(1))
    theta = found.model.estimate(batch, found.theta).theta
    assert np.exp(found.model.log_survival(theta, np.array([150.0]))).mean() == pytest.approx(
        0.637, abs=0.002
    )


@pytest.mark.parametrize("whole", [False, True])
def test_field_design_with_entry_gaps_and_masking_leaves_the_score_unbiased(whole):
    sample = mixed(1, causes=("A", "B"), whole=whole, masked=0.25)
    found = fit(
        sample, "geometric" if whole else "weibull", causes="separate" if whole else "common-shape"
    )
    design = infer_design(sample, found.model)
    assert (design.name, design.units) == ("field", sample.units)
    batch = design.simulate(found, 3000, np.random.default_rng(1))
    assert batch.failures_by([0]).sum() / batch.failures().sum() == pytest.approx(
        design.masked, abs=0.01
    )
    for step in 1e-4 * np.eye(len(found.theta)):
        with np.errstate(all="ignore"):
            above, below = (
                found.model.loglik((found.theta + s)[None], batch) for s in (step, -step)
            )
        assert abs((above - below).mean()) < 4 * (above - below).std() / np.sqrt(3000)


def test_field_design_recovers_the_spread_of_censoring_times():
    rng = np.random.default_rng(1)
    life, end = rng.exponential(60, 5000), rng.uniform(0, 100, 5000)
    design = infer_design(Sample.from_times(np.minimum(life, end), life < end))
    quartiles = np.quantile(np.repeat(design.end, design.count), [0.25, 0.5, 0.75])
    assert_allclose(quartiles, [25, 50, 75], atol=2)


@pytest.mark.parametrize(
    ("name", "design"),
    [
        ("carriers", "complete"),
        ("mice_type2", "type-2"),
        ("transistors", "inspection"),
        ("inspected_every_2", "inspection"),
        ("catheters", "inspection"),
        ("pumps", "field"),
    ],
)
def test_the_examples_designs(name, design):
    assert infer_design(example_sample(name)).name == design
    assert all(
        each.units == example_sample(name).units
        for each in possible_designs(example_sample(name)).values()
    )


@pytest.mark.parametrize("plan", PLANS, ids=lambda plan: plan.design)
def test_a_simulated_design_is_recognised(plan):
    sample = simulate(population("weibull", {"shape": 1.5, "scale": 12}), plan, seed=2)
    assert infer_design(sample).name == plan.design.removesuffix("-fractions")
    assert plan.design in possible_designs(sample)


def test_inferred_details():
    assert infer_design(example_sample("mice_type2")).removals.tolist() == [0] * 34 + [64]
    assert infer_design(example_sample("transistors")).withdrawals[:4].tolist() == [2, 3, 3, 3]
    assert len(infer_design(example_sample("inspected_every_2")).times) == 1440
    tied_at_the_end = Sample([24, 168, 168], [24, 168, INF], count=[2, 11, 60])
    assert infer_design(tied_at_the_end).name == "type-1"


def test_a_design_must_suit_the_data_and_the_model():
    mice = example_sample("mice_type2")
    assert infer_design(mice, fit(mice, "geometric").model).name == "type-1"
    with pytest.raises(AnalysisError, match="cannot come from"):
        infer_design(mice, name="one-inspection")


@pytest.mark.parametrize(
    ("scheme", "units", "failures", "written"),
    [
        ("C1", 200, 80, "2*40, 1*40"),
        ("C1", 30, 15, "1*15"),
        ("C2", 30, 15, "8, 0*13, 7"),
        ("C3", 30, 10, "20, 0*9"),
        ("C4", 30, 10, "0*9, 20"),
    ],
)
def test_rettigantis_schemes_and_their_shorthand(scheme, units, failures, written):
    removals = preset_removals(scheme, units, failures)
    assert shorthand(removals) == written
    assert expand(written).tolist() == removals.tolist()


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"design": "progressive-type-2", "scheme": "0*9, 19"}, "29 units"),
        ({"design": "progressive-type-2", "scheme": "1, two"}, "'two'"),
        ({"design": "progressive-type-2", "scheme": "0*999999999"}, "limit"),
        ({"design": "type-2", "failures": 31}, "from 1 to 30"),
        ({"design": "type-1"}, "end"),
        ({"design": "complete", "end": 5}, "takes no end"),
        ({"design": "inspection", "times": "5, 3"}, "rising"),
        (
            {"design": "inspection-fractions", "times": "3, 5", "withdrawals": "2"},
            "between 0 and 1",
        ),
    ],
)
def test_bad_plans_are_explained(values, message):
    with pytest.raises(AnalysisError, match=message):
        Plan(**values).build()


def test_stopping_the_99_mice_at_35_deaths_gives_the_type_2_sample():
    cut = censor(example_sample("mice"), Plan(design="type-2", units=99, failures=35))
    found = fit(cut.rename_causes({"lymphoma": "other"}), "weibull", causes="common-shape")
    assert found.parameters == pytest.approx(
        fit(example_sample("mice_type2"), "weibull", causes="common-shape").parameters
    )


def test_endless_lives_cannot_be_run_to_the_end():
    with pytest.raises(AnalysisError, match="endless"):
        simulate(population("discrete-weibull-3", {"eta": 0.2, "shape": -2}), Plan(units=50))
