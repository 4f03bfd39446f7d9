"""Each richer model reads as a sentence, and is drawn on the right paper."""

import numpy as np
import pytest

from core import curve, fit
from core.examples import example_project
from tests.samples import limits_of
from ui.charts.life import band, band_times, names_along
from ui.results.dataset import Dataset
from ui.results.wording import sentence
from ui.topics.fit.charts.probability import probability_plot
from ui.topics.fit.findings.meaning import model_meaning


def fitted(example, model):
    dataset = Dataset.of(example_project(example))
    return dataset, fit(dataset.sample, model)


@pytest.mark.parametrize(
    ("example", "model", "said", "doubted"),
    [
        ("weak_capacitors", "weibull-mixture", "are weak, and fail around 57 hours", False),
        ("pumps", "weibull-mixture", "The rest fail around", True),
        ("flawed_boards", "weibull-limited", "The rest never do", False),
        ("pumps", "weibull-limited", "every unit can fail", False),
        ("transistors", "weibull-3p", "no unit fails before 18 hours", True),
        ("pumps", "weibull-3p", "with no lower limit), so there is no failure-free period", True),
        ("transistors", "generalized-gamma", "allow the Lognormal but rule out the Weibull", False),
        ("pumps", "normal", "between 6,960 and 22,800 hours", False),
    ],
)
def test_the_sentence(example, model, said, doubted):
    dataset, found = fitted(example, model)
    (text,) = model_meaning(dataset, found, limits_of(found, found.parameters))
    assert said in text and ("do not establish" in text) == doubted


def test_a_plain_model_has_nothing_to_add():
    dataset, found = fitted("pumps", "weibull")
    assert model_meaning(dataset, found, limits_of(found, found.parameters)) == []


def test_a_life_that_is_never_reached_or_negative_is_not_read_as_a_time():
    def said(example, model, name):
        dataset, found = fitted(example, model)
        return sentence(dataset, found.model, name, limits_of(found, [name]))

    assert said("flawed_boards", "weibull-limited", "B50").endswith("fewer than 50% ever fail.")
    assert "the limits allow that 21% fail" in said("flawed_boards", "weibull-limited", "B21")
    assert "before time 0" in said("carriers", "smallest-extreme-value", "B10")


@pytest.mark.parametrize(
    ("model", "paper", "logarithmic", "straight"),
    [
        ("normal", "Normal", False, True),
        ("smallest-extreme-value", "Smallest extreme value", False, True),
        ("generalized-gamma", "Generalized gamma", True, True),
        ("weibull-mixture", "Weibull", True, False),
        ("weibull-3p", "Weibull", True, False),
    ],
)
def test_the_paper(model, paper, logarithmic, straight):
    dataset, found = fitted("mice", model)
    times = band_times(found, 10, logarithmic=True)
    limits = limits_of(found, names_along("survival", times), method="log-wald")
    figure = probability_plot(dataset, found, curve(dataset.sample), band(times, limits))
    assert figure.layout.yaxis.title.text == f"Failed ({paper} paper)"
    assert (figure.layout.xaxis.type == "log") == logarithmic
    line = next(trace for trace in figure.data if trace.name == found.model.label)
    slopes = np.diff(line.y) / np.diff(np.log(line.x) if logarithmic else line.x)
    assert np.allclose(slopes, slopes[0], rtol=1e-5) == straight
