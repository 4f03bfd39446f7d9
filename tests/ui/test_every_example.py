"""Every example through every page, and through the models and charts in turn."""

import re
from dataclasses import replace

import pytest

from core.distributions import DISTRIBUTIONS
from core.errors import AnalysisError
from core.examples import EXAMPLES, example_project
from core.reading import read
from tests.sweeps import sweep
from tests.ui.driving import open_page, page_text
from ui.catalogue import TOPICS
from ui.results.dataset import Dataset
from ui.state.projects import analyses
from ui.topics.fit import findings as fit

FOR_RICHER_MODELS = ("weak_capacitors", "flawed_boards")
TURNS = 3


def share_of(example, items):
    """Every third item, starting elsewhere for the next example: all pairs would take minutes."""
    return list(items)[list(EXAMPLES).index(example) % TURNS :: TURNS]


@pytest.mark.parametrize("name", sweep(EXAMPLES, "catheters", "insulation"))
def test_every_page_answers_or_offers_an_example(name):
    app = open_page("data", name)
    for page in TOPICS:
        page_text(app.switch_page(f"pages/{page}.py").run())
        offered = any((button.key or "").startswith("try.") for button in app.button)
        assert offered or app.get("plotly_chart") or page in ("simulation", "report"), page

    assert app.session_state["tab"].problem is None  # every page's settings can be stored
    space = app.session_state["workspace"]
    for analysis in analyses().values():
        if analysis.name in ("coverage", "stress-coverage"):
            continue
        try:
            section = analysis.section(space.project, space.dataset)
        except AnalysisError:
            assert analysis.name not in ("data", "fit", "intervals")
        else:
            assert all(chart.draw().data for chart in share_of(name, section.charts))


@pytest.mark.parametrize("name", sweep(EXAMPLES, "transistors", "carriers"))
def test_every_model_answers_or_says_why_not(name):
    project = example_project(name)
    dataset = Dataset(read(project.source, project.options))
    models = share_of(name, [model for model, each in DISTRIBUTIONS.items() if not each.richer])
    if name in FOR_RICHER_MODELS:  # those are slow to profile on data that do not need them
        richer = [model for model, each in DISTRIBUTIONS.items() if each.richer]
        models += richer[FOR_RICHER_MODELS.index(name) :: 2]
    for causes in ("pooled", "separate") if dataset.sample.causes else ("pooled",):
        for model in models:
            distribution = DISTRIBUTIONS[model]
            # By cause, the quick limits will do: the methods have tests of their own.
            method = "recommended" if causes == "pooled" else "log-wald"
            settings = {"fit": {"model": model, "causes": causes, "method": method}}
            try:
                section = fit.analyse(
                    dataset, fit.ANALYSIS.chosen(replace(project, settings=settings))
                )
            except AnalysisError as error:
                if distribution.discrete and not dataset.sample.whole_times:
                    assert "whole periods" in str(error)
                    continue
                assert re.search("boundary|at once|pooled causes only", str(error))
                assert causes == "separate"
                continue
            assert " fail" in section.findings[0] or "no estimate" in section.findings[0]
            assert "nan" not in " ".join(section.findings).lower().split()
            if causes == "pooled":
                assert section.charts[0].draw().data
