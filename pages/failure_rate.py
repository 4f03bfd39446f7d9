import streamlit as st

from ui.analyses.failure_rate import ANALYSIS
from ui.panels.failure_rate import options
from ui.panels.results import show_analysis
from ui.shell import ensure_shell
from ui.state import workspace

ensure_shell()
st.title("Is the failure rate steady?")
show_analysis(workspace(), ANALYSIS, options)
