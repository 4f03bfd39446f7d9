"""Saved projects: those of earlier releases, and round trips through today's format."""

from pathlib import Path

from ui.results.dataset import Dataset
from ui.state.projects import opened, saved

FOLDER = Path(__file__).parent / "fixtures" / "projects"


def fixture(name, version=1):
    return (FOLDER / f"version-{version}-{name}.json").read_bytes()


def file_of(project):
    return saved(project, Dataset.of(project))


def reopened(project):
    """The project and its dataset."""
    return opened(file_of(project))
