import streamlit as st

from ui.analyses.fit import ANALYSIS
from ui.panels.fit import options
from ui.panels.results import show_analysis
from ui.shell import ensure_shell
from ui.state import workspace

ensure_shell()
st.title("How long does it last?")
show_analysis(workspace(), ANALYSIS, options)
