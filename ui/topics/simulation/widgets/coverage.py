"""The options of a coverage study."""

import streamlit as st

from core.errors import AnalysisError
from core.quantities import standard_names
from core.studies.coverage_presets import PRESETS
from ui.results.wording import METHOD_LABELS
from ui.topics.simulation.settings.coverage import OWN, Settings
from ui.widgets.experiment import (
    SCHEME_HELP,
    SCHEME_LABELS,
    WITHDRAWAL_HELP,
    choose_design,
    choose_truth,
)
from ui.widgets.form import Form
from ui.widgets.model_options import choose_level, choose_quantities, choose_resampling

SEVERAL = "One or more numbers, apart by spaces."


def options(form: Form[Settings]) -> None:
    presets = {OWN: "Your own truth and designs"} | {
        n: each["title"] for n, each in PRESETS.items()
    }
    own = form.select("preset", "Designs", presets) == OWN
    if own:
        choose_truth(form)
        _designs(form)
        _measures(form)
        with st.container(horizontal=True):
            choose_level(form)
    with st.container(horizontal=True):
        form.number("samples", "Samples per design", step=500, width=180)
        choose_resampling(form)


def _designs(form: Form[Settings]) -> None:
    with st.container(horizontal=True):
        used = choose_design(form)
        form.text("units", "Units", help=SEVERAL, width=160)
        if "failures" in used:
            form.text("failures", "Failures", help=SEVERAL, width=160)
    if "scheme" in used:
        form.several(
            "schemes",
            "Withdrawal schemes to compare",
            SCHEME_LABELS,
            accept_new_options=True,
            help=SCHEME_HELP,
        )
    if "withdrawals" in used:
        form.several(
            "withdrawals",
            "Withdrawals to compare",
            {"0": "none"},
            accept_new_options=True,
            help=WITHDRAWAL_HELP,
        )


def _measures(form: Form[Settings]) -> None:
    try:
        names = standard_names(form.values.built_model(), ["1", "10", "50"], [])
    except AnalysisError:  # said where the study is built
        names = []
    choose_quantities(form, {name: name for name in names}, "The parameters")
    form.several("methods", "Interval methods", METHOD_LABELS, placeholder="None: estimates only")
