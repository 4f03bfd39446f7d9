"""The Fit page and its options."""

import streamlit as st

from core.intervals.methods import RECOMMENDED
from core.models.rank_regression import ESTIMATORS, LIKELIHOOD
from core.stress.overlooked import overlooked_columns
from ui.results.wording import METHOD_LABELS
from ui.settings.requirement import RequirementSettings
from ui.state.workspace import Workspace
from ui.topics.fit.findings import ANALYSIS
from ui.topics.fit.settings import Settings
from ui.widgets.form import Form
from ui.widgets.model_options import (
    choose_by_cause,
    choose_level,
    choose_model,
    choose_resampling,
    fit_form,
)
from ui.widgets.requirement import choose_requirement
from ui.widgets.results import show_analysis


def show(space: Workspace) -> None:
    show_analysis(space, ANALYSIS, _options, _questions)


def _questions(page: Form[Settings]) -> None:
    form = fit_form(page.space)
    for found in overlooked_columns(page.space.dataset.sample)[:1]:
        name = "groups" if found.is_group else "stress"
        st.page_link(
            f"pages/{name}.py", label=f"Go to {name.title()}", icon=":material/arrow_forward:"
        )
    choose_model(form)
    if page.space.dataset.sample.failures < 2:
        tip = "Used where a model has no estimate. 1 is a steady failure rate."
        form.number("assumed_shape", "Assumed Weibull shape", step=0.5, help=tip)
    form.text("times", "Reliability at", placeholder="times, such as 500 1000")
    choose_requirement(Form(page.space, "requirement", RequirementSettings))


def _options(page: Form[Settings]) -> None:
    form, sample = fit_form(page.space), page.space.dataset.sample
    with st.expander("Options", key="fit.options", icon=":material/tune:"):
        with st.container(horizontal=True):
            form.text("b_lives", "B-lives (% failed)", placeholder="1 10 50", width=200)
            tip = (
                "Adds the reliability, at the times under 'Reliability at', of units that have "
                "reached this age."
            )
            form.number("age", "Given age", placeholder="new", width=200, help=tip)
        with st.container(horizontal=True):
            choose_level(form)
            tip = "Rank regression repeats a report made that way, as in Weibull++ or Minitab."
            form.select("estimator", "Estimator", ESTIMATORS, width=240, help=tip)
            if form.values.estimator == LIKELIHOOD or form.values.method != RECOMMENDED:
                form.select("method", "Interval method", METHOD_LABELS, width=220)
        with st.container(horizontal=True, vertical_alignment="bottom"):
            choose_resampling(form)
            form.toggle("distances", "Anderson–Darling and Cramér–von Mises tests")
        choose_by_cause(form)
        if form.values.model == "exponential" and not sample.lower[sample.failed].any():
            tip = (
                "For Guo's moment estimators: the mean of exponential inspection times, or the "
                "end of uniform ones."
            )
            form.number(
                "inspection_scale",
                "Inspection θ₀",
                placeholder="from the data",
                width=220,
                help=tip,
            )
