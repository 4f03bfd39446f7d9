"""The widgets that set a truth and a design."""

from typing import Any

import streamlit as st

from core.batch import DEAD_ON_ARRIVAL
from core.designs.base import LABELS
from core.designs.plan import FIELDS
from core.designs.schemes import SCHEMES
from core.errors import AnalysisError
from core.models import population
from core.phrases import percent
from ui.widgets.form import Form
from ui.widgets.model_options import MODEL_LABELS
from ui.widgets.text import plain, show_note

RARE = 1e-4  # a share of lives
SCHEME_LABELS = {name: f"{name}: {meaning}" for name, meaning in SCHEMES.items()}
SCHEME_HELP = plain(
    "Or type the number withdrawn after each failure. 0*9, 20 is nine zeros and then 20, which is "
    "a test of 30 units that stops at the tenth failure."
)
WITHDRAWAL_HELP = plain("One value for every inspection, or a list such as 2*3, 0.")


def choose_truth(form: Form[Any]) -> None:
    """For a form whose schema extends TruthSettings."""
    with st.container(horizontal=True, vertical_alignment="bottom"):
        model = form.select("model", "True model", MODEL_LABELS, width=260)
        several = form.number("causes", "Causes", width=140) > 1
        if several and model == "weibull":
            form.toggle("common_shape", "Common shape")
        if several and form.values.discrete:
            form.toggle("ties_recorded", "Ties recorded")
    try:
        parameters = form.values.parameters()
    except AnalysisError:  # said where the truth is used
        return
    with st.container(horizontal=True):
        for name, value in parameters.items():
            box = {"format": "%g", "step": 0.1, "width": 150}
            form.entry(st.number_input, "values", f"{model} {name}", value, plain(name), **box)
    _warn_of_negative_lives(model, form.values.parameters())


def _warn_of_negative_lives(model: str, parameters: dict[str, float]) -> None:
    try:
        early = population(model, parameters).failed_before_start
    except AnalysisError:
        return
    if early >= RARE:
        show_note(
            f"{percent(early)} of these lives end before time 0. {DEAD_ON_ARRIVAL} A study uses "
            "their negative times as they are."
        )


def choose_design(form: Form[Any]) -> tuple[str, ...]:
    """For a form whose schema extends PlanSettings. Gives the fields that the design reads."""
    used = FIELDS[form.select("design", "Design", LABELS, width=340)]
    if "end" in used:
        form.number("end", "Longest time on test", width=180)
    if "times" in used:
        form.text("times", "Inspection times", width=260)
    return used
