import numpy as np
import pytest
from scipy import stats

from core.errors import AnalysisError
from core.independence import cause_tables
from core.independence.chi_square import crowder_terms
from core.independence.presets import alike, geometric, negative_binomial, poisson
from core.studies.files import read_study, study_text
from core.studies.independence import NOT_COMPUTABLE, PRESET_TITLES, REJECTED, IndependenceStudy
from core.studies.runner import run_study

RECOMMENDED = "Resampled (recommended)"


def run(*scenarios, samples):
    return run_study(IndependenceStudy(scenarios=scenarios, samples=samples, resamples=199)).tables


@pytest.mark.parametrize(
    ("life", "reference"),
    [
        (geometric(0.25), stats.geom(0.25)),
        (negative_binomial(0.25, 0.2), stats.nbinom(0.2, 0.25, loc=1)),
        (poisson(3), stats.poisson(3, loc=1)),
    ],
)
def test_lives_follow_their_distribution(life, reference):
    lives, periods = life.draw(100_000, np.random.default_rng(0)), np.arange(12)
    assert (lives[:, None] <= periods).mean(axis=0) == pytest.approx(
        reference.cdf(periods), abs=6e-3
    )


@pytest.mark.parametrize(
    ("more", "cells"),
    [
        # In period 1 a cause strikes with chance 0.4, and a delay lets it with chance 0.4.
        ({}, [0.24, 0.24, 0.16]),
        ({"shared": 2}, [0.4 * 0.24, 0.4 * 0.24, 0.4 * 0.16]),
        ({"shared": 2, "same_margins": True}, [0.16 * 0.84, 0.16 * 0.84, 0.16**2]),
        ({"masked": 0.5, "censored": True}, [0.12, 0.12, 0.08]),
    ],
)
def test_the_first_period_follows_from_algebra(more, cells):
    sample = alike(geometric(0.4), 2, 200_000, **more).simulate(np.random.default_rng(1))
    found = np.bincount(sample.cause[sample.upper == 1])[1:] / 200_000
    assert found == pytest.approx(cells, abs=0.004)


def test_censoring_is_delayed_only_when_every_cause_is():
    def censored_at_once(shared):
        scenario = alike(geometric(0.4), 3, 200_000, censored=True, shared=shared)
        sample = scenario.simulate(np.random.default_rng(2))
        return np.mean(~sample.failed & (sample.lower == 1))

    assert censored_at_once(3) == pytest.approx(0.4 * 0.6**3 * 0.4, abs=0.003)
    assert censored_at_once(2) == pytest.approx(0.4 * 0.6 * (0.6 + 0.4 * 0.6**2), abs=0.003)


@pytest.mark.thorough
def test_the_recommended_test_keeps_its_size_where_the_modified_one_fails():
    rare = alike(geometric(0.01), 2, 1000, periods=24)
    found = run(rare, rare.model_copy(update={"masked": 0.3}), samples=400)[REJECTED]
    assert found[RECOMMENDED].between(2, 8.3).all()  # three Monte Carlo errors
    assert (found["Modified Crowder"] > 90).all()


@pytest.mark.thorough
def test_power_against_a_shared_delay_is_not_false_power():
    shared = alike(geometric(0.25), 2, 50, shared=2)
    found = run(shared, shared.model_copy(update={"same_margins": True}), samples=500)[REJECTED]
    assert found["Causes are"].tolist() == ["dependent", "independent"]
    assert found[RECOMMENDED][0] > 50 and 2 < found[RECOMMENDED][1] < 8


def test_w_is_as_seldom_computable_as_the_thesis_says_without_the_last_period():
    scenario, rng = alike(negative_binomial(0.5, 0.2), 2, 50, True), np.random.default_rng(3)
    terms = [crowder_terms(cause_tables(scenario.simulate(rng)).cells) for _ in range(1000)]
    assert np.mean([np.isnan(each[:-1]).all() for each in terms]) == pytest.approx(0.915, abs=0.03)


def test_every_sample_is_counted_once_and_tests_that_do_not_exist_are_blank():
    scenarios = alike(geometric(0.1), 3, 50), alike(geometric(1e-9), 2, 5, periods=2)
    study = IndependenceStudy(scenarios=scenarios, samples=130, resamples=999)
    rng = np.random.default_rng(0)
    parts = [study.run_chunk(index, rng) for index in range(study.chunk_count())]
    assert len(parts) > 2 and sum(part["computed"][2] for part in parts) == 130
    lacking = study.summarise(parts).tables[NOT_COMPUTABLE]
    assert lacking["Crowder W"][0] > 95 and np.isnan(lacking["Yates"][0])
    assert lacking[RECOMMENDED].tolist() == [0, 100]


@pytest.mark.parametrize("name", PRESET_TITLES)
def test_presets_survive_a_study_file(name):
    study = read_study(f'kind = "independence"\npreset = "{name}"')
    assert study.title == PRESET_TITLES[name] and read_study(study_text(study)) == study


def test_a_file_overrides_its_preset_and_shows_the_published_figures():
    study = read_study('kind = "independence"\npreset = "published"\nsamples = 10')
    assert study.samples == 10
    assert run_study(study).tables[REJECTED]["Alghamdi (%)"].str.len().min() > 0


LIFE = '{model = "geometric", parameters = {p = 0.2}}'


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('preset = "nope"', "one of rare"),
        ("preset = [1]", "one of rare"),
        ("", "scenarios"),
        ('preset = "rare"\nsamples = 100000\nresamples = 9999', "fewer samples"),
        (f"[[scenarios]]\nunits = 9\ncauses = [{LIFE}]", "causes"),
        (f"[[scenarios]]\nunits = 9\nshared = 3\ncauses = [{LIFE}, {LIFE}]", "shared must"),
        (f"[[scenarios]]\nunits = 9\ndelay = {LIFE}\ncauses = [{LIFE}, {LIFE}]", "need shared"),
        (f"[[scenarios]]\nunits = 9\ncauses = [{LIFE}, {LIFE.replace('0.2', '2')}]", "cannot be 2"),
        (f"[[scenarios]]\nunits = 9\ncauses = [{LIFE.replace('geometric', 'gamma')}]", "one of"),
    ],
)
def test_a_bad_study_is_refused(text, message):
    with pytest.raises(AnalysisError, match=message):
        read_study(f'kind = "independence"\n{text}')


def test_the_note_gives_the_monte_carlo_error_of_a_proportion():
    study = IndependenceStudy(scenarios=[alike(geometric(0.25), 2, 20)], samples=100, resamples=199)
    assert "2.2 points at 5% and 5.0 at 50%" in run_study(study).notes[1]
