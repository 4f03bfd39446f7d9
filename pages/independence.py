import streamlit as st

from ui.analyses.independence import ANALYSIS
from ui.panels.independence import options
from ui.panels.results import show_analysis
from ui.shell import ensure_shell
from ui.state import workspace

ensure_shell()
st.title("Do the causes act alone?")
show_analysis(workspace(), ANALYSIS, options)
