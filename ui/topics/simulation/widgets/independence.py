"""The options of a study of the tests of independence."""

from contextlib import suppress

import streamlit as st

from core.distributions import DISTRIBUTIONS
from core.errors import AnalysisError
from core.independence.figures import FIGURES, SIZES
from core.phrases import number
from core.studies.independence import PRESET_TITLES
from ui.topics.simulation.settings.independence import OWN, Settings, study
from ui.widgets.form import Form
from ui.widgets.text import show_note

SHARING = {"none": "No cause (independent)", "two": "The last two causes", "all": "All causes"}


def options(form: Form[Settings]) -> None:
    preset = form.select("preset", "Designs", PRESET_TITLES | {OWN: "Your own design"})
    if preset == OWN:
        _own_design(form)
    elif preset in FIGURES:
        _figure(form, preset)
    samples, resamples, seed = st.columns(3)
    with samples:
        form.number("samples", "Samples per design", step=100)
    with resamples:
        form.number("resamples", "Resamples per sample", step=200)
    with seed:
        form.number("seed", "Seed")


def _figure(form: Form[Settings], name: str) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        usual = " ".join(map(str, SIZES[FIGURES[name].causes]))
        form.text("sizes", "Sample sizes", placeholder=usual, width=320)
        if not FIGURES[name].of_gaps:
            form.toggle("with_recommended", "Add the recommended test")
    with suppress(AnalysisError):  # the page says why
        asked = study(form.values)
        show_note(
            f"{len(asked.designs):,} designs: roughly {number(asked.seconds / 60, 1)} min of one "
            "core. The thesis drew 1,000 samples for each; fewer samples or sizes are quicker."
        )


def _own_design(form: Form[Settings]) -> None:
    models = {name: model for name, model in DISTRIBUTIONS.items() if model.discrete}
    first, second, third = st.columns(3)
    with first:
        model = form.select("model", "Life of each cause", {k: v.label for k, v in models.items()})
        form.text("units", "Units", help="One or more sample sizes, apart by spaces.")
        form.number("periods", "Stop after period", placeholder="never")
    with second:
        names = [each.name for each in models[model].parameters] if model in models else []
        form.text(
            "parameters",
            f"Parameters ({', '.join(names)})",
            help="Apart by spaces: once for all causes, or once for each cause in turn.",
        )
        form.select(
            "sharing",
            "A random delay is shared by",
            SHARING,
            help="Each such design is also run with a delay per cause, which is independent.",
        )
        form.number("masked_percent", "Causes unknown (%)", step=5.0)
    with third:
        form.number("causes", "Causes")
        form.number("added", "Correction of the modified test", step=0.1)
        form.toggle("censored", "Random censoring", help="At a time like the last cause's life.")
