import pytest

from core import AnalysisError, read_study, run_study
from core.studies.files import study_text
from core.studies.independence import NOT_COMPUTABLE, REJECTED


def figure(number, more=""):
    return read_study(f'kind = "independence"\npreset = "figure-{number}"\n{more}')


@pytest.mark.parametrize(
    ("number", "count", "tick", "label", "units"),
    [
        ("4.1", 270, 2, "NB(0.1, 2) and NB(0.15, 2)", 50),
        ("4.1", 270, 45, "2 × NB(0.5, 2)", 50),
        ("4.1", 270, 46, "2 × NB(0.1, 2)", 100),
        ("4.5", 270, 270, "2 × P(5), delay shared by 2", 300),
        ("4.6", 540, 2, "G(0.1) and G(0.15), delay shared by 2, censored", 50),
        ("5.1", 336, 336, "3 × NB(0.4, 2)", 900),
        ("5.3", 1344, 51, "G(0.25) and G(0.3) and G(0.4), censored", 50),
        ("5.4", 1344, 7, "G(0.1) and G(0.15) and G(0.15), delay shared by 2", 50),
    ],
)
def test_the_ticks_are_those_of_the_thesis(number, count, tick, label, units):
    study = figure(number)
    design = study.designs[tick - 1]
    assert (len(study.designs), design.label, design.units) == (count, label, units)
    assert study.samples == 1000 and len(study_text(study)) < 1000


def test_a_figure_runs_only_its_own_tests_and_shows_the_thesiss_peak():
    result = run_study(figure("4.1", 'samples = 10\nsizes = [100]\ntests = ["crowder", "yates"]'))
    table = result.tables[REJECTED]
    assert list(table)[-3:] == ["Mean ties", "Crowder W", "Yates"]
    assert table["Tick"].tolist() == list(range(1, 46))
    assert table["Yates"][0] >= 70 and table["Yates"][20:].mean() < 3  # printed: 94.6 at most
    assert result.tables[NOT_COMPUTABLE]["Yates"].max() == 0


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ('tests = ["yates"]', "tests must be among"),
        ("sizes = [1]", "sizes"),
        ('samples = 100000\ntests = ["recommended"]', "fewer samples"),
    ],
)
def test_a_figure_that_cannot_be_run_is_refused(more, message):
    with pytest.raises(AnalysisError, match=message):
        figure("5.4", more)
