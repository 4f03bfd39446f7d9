"""The widgets that choose a model and its limits, shared by the pages that fit one."""

from typing import Any

import streamlit as st

from core.distributions import DISTRIBUTIONS
from core.limits import MAX_FITTED_CAUSES
from core.models.automatic import AUTOMATIC
from core.models.choice import SHARING
from ui.results.wording import SIDE_LABELS
from ui.settings.modelling import FitSettings
from ui.state.workspace import Workspace
from ui.widgets.form import Form
from ui.widgets.text import plain

MODEL_LABELS = {name: each.label for name, each in DISTRIBUTIONS.items()}
DISCRETE_LABELS = {name: each.label for name, each in DISTRIBUTIONS.items() if each.discrete}
TIES = {"as-data": "As the data show", "recorded": "Recorded", "unrecorded": "Not recorded"}


def fit_form(space: Workspace) -> Form[FitSettings]:
    return Form(space, "fit", FitSettings)


def choose_model(form: Form[FitSettings], *, causes: bool = True) -> None:
    """One row. Discrete models are offered where the times could be counts."""
    sample = form.space.dataset.sample
    models = {"auto": AUTOMATIC["auto"]} | _family(discrete=False)
    if sample.whole_times:
        models |= {"auto-discrete": AUTOMATIC["auto-discrete"]} | _family(discrete=True)
    with st.container(horizontal=True):
        form.select("model", "Model", models, width=300)
        if causes and (sample.causes or form.values.causes != "pooled"):
            form.select("causes", "Causes", SHARING, width=320)


def choose_by_cause(form: Form[FitSettings]) -> None:
    values, causes = form.values, form.space.dataset.sample.causes
    if values.causes != "separate":
        return
    discrete = values.model == "auto-discrete" or values.model in _family(discrete=True)
    with st.container(horizontal=True):
        for cause in causes[:MAX_FITTED_CAUSES]:
            labels = {"": "As above"} | _family(discrete=discrete, by_cause=True)
            own = values.cause_models.get(cause, "")
            labels.setdefault(own, MODEL_LABELS.get(own, own))
            form.entry(
                st.selectbox,
                "cause_models",
                cause,
                "",
                plain(f"Model for {cause}"),
                options=list(labels),
                format_func=labels.get,
                width=220,
            )
        if discrete:
            tip = "Whether causes that strike in the same period would show as A+B."
            form.select("ties", "Ties between causes", TIES, width=220, help=tip)


def choose_quantities(form: Form[Any], offered: dict[str, str], otherwise: str) -> None:
    """Others get a box of their own: in the list, typing B5 would pick B50."""
    listed, others = st.columns(2)
    with listed:
        form.several("quantities", "Quantities", offered, placeholder=otherwise)
    with others:
        form.text(
            "other_quantities", "Other quantities", placeholder="B5; survival(700); hazard(700)"
        )


def choose_level(form: Form[Any]) -> None:
    form.number("level", "Confidence level (%)", width=200)
    form.select("side", "Limits", SIDE_LABELS, width=200)


def choose_resampling(form: Form[Any]) -> None:
    form.number("replicates", "Replicates", step=1000, width=160)
    form.number("seed", "Seed", width=140)


def _family(*, discrete: bool, by_cause: bool = False) -> dict[str, str]:
    return {
        name: each.label
        for name, each in DISTRIBUTIONS.items()
        if each.discrete == discrete and (each.by_cause or not by_cause)
    }
