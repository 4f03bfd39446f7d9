import streamlit as st

from ui.panels.simulation import show_simulation
from ui.shell import ensure_shell
from ui.state import workspace

ensure_shell()
st.title("Simulation")
show_simulation(workspace())
