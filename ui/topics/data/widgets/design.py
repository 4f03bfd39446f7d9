"""The design of the open data: inferred, shown and changeable."""

import streamlit as st

from core.designs.inference import possible_designs
from core.modelling import INFERRED, design_in_use
from ui.settings.modelling import DesignSettings
from ui.state.workspace import Workspace
from ui.widgets.form import Form
from ui.widgets.text import show_note


def show_design(space: Workspace) -> None:
    form, designs = Form(space, "design", DesignSettings), possible_designs(space.dataset.sample)
    likeliest = design_in_use(space.dataset.sample, INFERRED, space.dataset.choices).value
    labels = {"inferred": f"{likeliest.label} (inferred)"}
    labels |= {name: each.label for name, each in designs.items()}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        tip = (
            "How the data were collected. Only designs that could have given these data are listed."
        )
        form.select("name", "Design", labels, width=380, help=tip)
        design = design_in_use(space.dataset.sample, form.values.name, space.dataset.choices).value
        show_note(
            f"{design.label}: {design.describe()}. It changes no estimate, but decides the "
            "recommended interval and what a bootstrap repeats."
        )
