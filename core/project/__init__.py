"""A saved analysis: the table, how it was read, every setting, and what came of them."""

from .files import project_bytes, read_project
from .project import Project

__all__ = ["Project", "project_bytes", "read_project"]
