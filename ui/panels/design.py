"""The design of the open data: inferred, shown and changeable."""

import streamlit as st

from ui.analyses.modelling import DesignSettings, design_in_use, designs_of
from ui.panels.form import Form
from ui.panels.text import show_note
from ui.workspace import Workspace


def show_design(space: Workspace) -> None:
    form, designs = Form(space, "design", DesignSettings), designs_of(space.dataset)
    likeliest = next(iter(designs.values()))
    labels = {"inferred": f"{likeliest.label} (inferred)"}
    labels |= {name: each.label for name, each in designs.items()}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        tip = (
            "How the data were collected. Only designs that could have given these data are listed."
        )
        form.select("name", "Design", labels, width=380, help=tip)
        design = design_in_use(space.dataset, form.values)
        show_note(
            f"{design.label}: {design.describe()}. It changes no estimate, but decides the "
            "recommended interval and what a bootstrap repeats."
        )
