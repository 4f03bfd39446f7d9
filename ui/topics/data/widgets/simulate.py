"""Data for teaching: simulated from a model, or a complete sample censored under a scheme."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from core.designs import censor, simulate
from core.designs.experiment import is_complete
from core.designs.schemes import SCHEMES
from core.errors import AnalysisError
from core.models import population
from core.project import Project
from core.reading import read
from core.sample import Sample
from ui.settings.experiment import OnePlanSettings, SimulateSettings
from ui.state.made_up import made_up_project
from ui.state.workspace import Workspace
from ui.widgets.experiment import (
    SCHEME_HELP,
    SCHEME_LABELS,
    WITHDRAWAL_HELP,
    choose_design,
    choose_truth,
)
from ui.widgets.form import Form
from ui.widgets.results import offer_example
from ui.widgets.text import show_error, show_info, show_note


def show_simulate(space: Workspace) -> None:
    form = Form(space, "simulate", SimulateSettings)
    choose_truth(form)
    _choose_plan(form, with_units=True)

    def make() -> Project:
        settings = form.values
        truth = population(
            settings.model, settings.parameters(), ties_recorded=settings.ties_recorded
        )
        sample = simulate(truth, settings.plan(), seed=settings.seed)
        fit = {"model": settings.model, "causes": settings.sharing}
        return _project(f"Simulated {settings.model}, seed {settings.seed}", sample, "", form, fit)

    _button(space, "Simulate", make)


def show_censor(space: Workspace) -> None:
    # After one scheme has been tried, the next starts from the complete sample again.
    whole = space.project if is_complete(space.dataset.sample) else space.uncensored
    if whole is None:
        show_info("This needs a complete sample, in which every unit has its failure time.")
        offer_example(space, "mice")
        return
    show_note(
        f"See what would have been known of {whole.source.name}, had its test been cut short."
    )
    form = Form(space, "censor", OnePlanSettings)
    _choose_plan(form, with_units=False)

    def make() -> Project:
        settings, reading = form.values, read(whole.source, whole.options)
        sample = censor(reading.sample, settings.plan(reading.sample.units), seed=settings.seed)
        fit = whole.settings.get("fit", {})
        return _project(f"{whole.source.name}, censored", sample, reading.unit, form, fit)

    _button(space, "Censor this complete sample", make, uncensored=whole)


def _choose_plan(form: Form[Any], *, with_units: bool) -> None:
    with st.container(horizontal=True):
        used = choose_design(form)
        listed = False
        if "scheme" in used:
            extra = {"accept_new_options": True, "help": SCHEME_HELP, "width": 380}
            listed = (
                form.select("scheme", "Withdrawals", SCHEME_LABELS, **extra).upper() not in SCHEMES
            )
        if with_units and not listed:
            form.number("units", "Units", width=150)
        if "failures" in used and not listed:
            form.number("failures", "Failures", width=150)
        if "withdrawals" in used:
            form.text("withdrawals", "Withdrawn at each", help=WITHDRAWAL_HELP, width=200)
        form.number("seed", "Seed", width=130)


def _project(name: str, sample: Sample, unit: str, form: Form[Any], fit: dict[str, Any]) -> Project:
    settings = {form.section: form.values.model_dump(mode="json"), "fit": fit}
    return made_up_project(name, sample, unit, settings, form.values.design)


def _button(
    space: Workspace, label: str, make: Callable[[], Project], uncensored: Project | None = None
) -> None:
    def load() -> None:
        try:
            space.open(make(), uncensored=uncensored)
        except AnalysisError as error:
            st.session_state["experiment.refusal"] = str(error)

    st.button(label, key=f"experiment.{label}", type="primary", on_click=load)
    if refusal := st.session_state.pop("experiment.refusal", None):
        show_error(refusal)
