"""The Data page."""

from ui.state.workspace import Workspace
from ui.topics.data.widgets import sources
from ui.topics.data.widgets.simulate import show_censor, show_simulate
from ui.topics.data.widgets.status import show_data

SOURCES = {
    "Upload": sources.show_upload,
    "Paste": sources.show_paste,
    "Type, or get a template": sources.show_templates,
    "Examples": sources.show_examples,
    "Simulate": show_simulate,
    "Censor": show_censor,
    "Projects and recent work": sources.show_projects,
}


def show(space: Workspace) -> None:
    sources.show_sources(space, SOURCES)
    show_data(space)
