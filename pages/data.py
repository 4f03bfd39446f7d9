import streamlit as st

from ui.panels.data_sources import (
    show_examples,
    show_paste,
    show_sources,
    show_templates,
    show_upload,
)
from ui.panels.data_status import show_data
from ui.panels.simulate import show_censor, show_simulate
from ui.shell import ensure_shell
from ui.state import workspace

SOURCES = {
    "Upload": show_upload,
    "Paste": show_paste,
    "Type, or get a template": show_templates,
    "Examples": show_examples,
    "Simulate": show_simulate,
    "Censor": show_censor,
}

ensure_shell()
st.title("Data")
show_sources(workspace(), SOURCES)
show_data(workspace())
