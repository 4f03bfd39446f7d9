import streamlit as st

from ui.analyses.groups import ANALYSIS
from ui.panels.groups import options
from ui.panels.results import show_analysis
from ui.shell import ensure_shell
from ui.state import workspace

ensure_shell()
st.title("Do the groups differ?")
show_analysis(workspace(), ANALYSIS, options)
