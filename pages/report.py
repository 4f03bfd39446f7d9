import streamlit as st

from ui.panels.report import show_report
from ui.shell import ensure_shell
from ui.state import workspace

ensure_shell()
st.title("Report")
show_report(workspace())
