import pytest

from core.examples import EXAMPLES, FOLDER, example_project
from core.reading import read

# Units and failures, as the sources count them.
SIZES = {
    "pumps": (60, 22),
    "warranty": (37_330, 829),
    "weak_capacitors": (150, 126),
    "flawed_boards": (400, 83),
    "insulation": (52, 34),
    "film_capacitors": (120, 64),
    "transistors": (370, 294),
    "mice": (99, 99),
    "mice_type2": (99, 35),
    "carriers": (19, 19),
    "inspected_every_2": (12, 8),
    "catheters": (334, 84),
    "geometric_50": (50, 50),
    "poisson_50": (50, 50),
    "two_risks_35": (35, 35),
    "three_risks_400": (400, 400),
    "three_risks_censored": (400, 280),
    "four_risks_900": (900, 900),
    "four_risks_censored": (1200, 1184),
}


def sample_of(name):
    project = example_project(name)
    return read(project.source, project.options).sample


@pytest.mark.parametrize("name", EXAMPLES)
def test_each_example_reads_without_a_question(name):
    sample = sample_of(name)
    assert (sample.units, sample.failures) == SIZES[name]


def test_every_file_is_an_example_with_a_credit():
    assert {path.stem for path in FOLDER.glob("*.csv")} == set(EXAMPLES)
    credits = (FOLDER / "README.md").read_text("utf-8")
    assert all(f"`{name}.csv`" in credits for name in EXAMPLES)


def test_the_stopped_mice_are_the_first_of_all_the_mice():
    whole, stopped = sample_of("mice"), sample_of("mice_type2")
    assert [whole.failures_from(cause) for cause in whole.causes] == [22, 38, 39]
    assert sorted(whole.lower)[:35] == stopped.lower[stopped.failed].tolist()


def test_a_project_does_not_share_its_settings():
    example_project("mice").settings["fit"]["model"] = "gamma"
    assert example_project("mice").settings["fit"]["model"] == "weibull"
