import streamlit as st

from ui.analyses.intervals import ANALYSIS
from ui.panels.intervals import options
from ui.panels.results import show_analysis
from ui.shell import ensure_shell
from ui.state import workspace

ensure_shell()
st.title("How sure are we?")
show_analysis(workspace(), ANALYSIS, options)
